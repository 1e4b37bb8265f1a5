"""Numbers as a planner would write them."""

from __future__ import annotations

import math
from collections.abc import Sequence

MISSING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """`digits` significant figures, keeping every digit before the decimal point."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e13:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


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


def chance(probability: float | None) -> str:
    """A model's probability, which is never certainty, whatever it rounds to in arithmetic."""
    return percent(probability if probability is None else min(max(probability, 1e-9), 1 - 1e-9))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, cut short after `most` names."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(text: str, most: int = 60) -> str:
    """A user's text on one line, cut short if it is long."""
    line = " ".join(text.split())
    return f'"{line if len(line) <= most else line[: most - 1] + "…"}"'
