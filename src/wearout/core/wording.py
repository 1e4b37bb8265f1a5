"""Numbers as a planner would write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

MISSING = "–"
NO_PART = "no part named"


def number(value: float | None, digits: int = 3) -> str:
    """`digits` significant figures, keeping every digit before the decimal point."""
    if value is not None and 1e-4 <= (size := abs(value)) < 1e13:
        decimals = digits - 1 - math.floor(math.log10(size))
        return f"{value:,.{decimals}f}".rstrip("0").rstrip(".") if decimals > 0 else f"{value:,.0f}"
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value:.{digits}g}" if value else "0"


def rough(value: float | None, digits: int = 3) -> float | None:
    """An estimate does not deserve six figures."""
    return None if value is None else float(f"{value:.{digits}g}")


def alike(values: Sequence[float | None], digits: int = 3, *, rough: bool = False) -> list[str]:
    """A row or column of figures, all to the place that gives the largest `digits` figures.

    The smallest gets two, within reason. Only `rough` ones, such as forecasts, end in zeros.
    """
    known = [it if it is not None and math.isfinite(it) else None for it in values]
    powers = [math.floor(math.log10(abs(it))) for it in known if it] or [0]
    place = min(max(powers) - digits + 1, max(min(powers) - 1, max(powers) - digits))
    if all(it is None or it == round(it) for it in known):
        place = max(place, 0)
    place = max(place if rough else min(place, 0), -6)
    return [MISSING if it is None else f"{round(it, -place):z,.{max(-place, 0)}f}" for it in known]


def amount(value: float | None, unit: str, digits: int = 3) -> str:
    text = number(value, digits)
    return text if text == MISSING else f"{text} {singular(unit) if value == 1 else unit}".rstrip()


def between(low: float | None, high: float | None, digits: int = 3) -> str:
    ends = number(low, digits), number(high, digits)
    return MISSING if MISSING in ends else " to ".join(ends)


def bounded(value: float | None, low: float | None, high: float | None, digits: int = 3) -> str:
    """`2.1 (1.4 to 3)`, or the value alone where it has no bounds."""
    return f"{number(value, digits)} ({between(low, high, digits)})".removesuffix(f" ({MISSING})")


def money(value: float | None, currency: str = "") -> str:
    text = number(value)
    return text if text == MISSING or not currency else f"{currency} {text}"


def percent(share: float | None) -> str:
    """Never rounds a chance up to certainty or down to impossibility."""
    if share is None or math.isnan(share):
        return MISSING
    if 0.995 <= share < 1:
        return ">99%"
    if 0 < share < 0.001:
        return "<0.1%"
    return f"{share:.1%}" if 0 < share < 0.01 else f"{share:.0%}"


def exact_percent(share: float) -> str:
    """A share that the user chose, with every digit: 97.5%."""
    return f"{share * 100:.10g}%"


def fine_percent(share: float | None) -> str:
    """Availabilities differ in their last nines, which a rounded percentage would hide."""
    if share is None or not share > 0.01:
        return percent(share)
    return f"{share:.{1 if share < 0.99 else 2 if share < 0.999 else 4}%}"


def chance(probability: float | None) -> str:
    """A model's probability, which is never certainty, whatever it rounds to in arithmetic."""
    return percent(probability if probability is None else min(max(probability, 1e-9), 1 - 1e-9))


def fraction(probability: float | None) -> str:
    """A probability to four figures, never rounded up to certainty."""
    short_of_one = probability is not None and 0.99995 <= probability < 1 - 1e-12
    return ">0.9999" if short_of_one else number(probability, 4)


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else number(p, 2)


def p_stated(p: float | None) -> str:
    """`p = 0.031` or `p < 0.001`, for a sentence."""
    return f"p = {p_value(p)}".replace("= <", "< ")


def singular(unit: str) -> str:
    return unit.removesuffix("s")


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, cut short after `most` names."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shortened(text: str, most: int = 60) -> str:
    """A user's text on one line, cut short if it is long."""
    line = " ".join(text.split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def opening(text: str, most: int) -> str:
    """As many whole sentences as fit in `most` characters, and at least the first."""
    ends = [
        it.end()
        for it in re.finditer(r"[.?](?= [A-Z0-9])|$", text)
        if text.count('"', 0, it.end()) % 2 == 0
    ]
    return text[: max((it for it in ends if it <= most), default=ends[0] if ends else None)]


def quoted(text: str, most: int = 60) -> str:
    return f'"{shortened(text, most)}"'
