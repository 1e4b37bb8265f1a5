"""Durations that carry their own unit: 1:30, 1h 30min, 6 months."""

from __future__ import annotations

import re
import unicodedata

from wearout.core.durations import HOURS_PER, Duration
from wearout.tables.words import unit_named

_NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,15})?"
_CLOCK = re.compile(
    r"(?:([0-9]{1,6}) ?(?:d|days?),? )?"
    r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?"
)
# A spreadsheet's time of more than a day, saved as a date.
_SPREADSHEET = re.compile(r"(1899-12-3[01]|1900-01-[0-3][0-9])[ t](.+)")
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d]+)\.?,? ?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def written_duration(text: str) -> Duration | None:
    """None for a bare number, and for anything that could be read in two ways."""
    text = unicodedata.normalize("NFKC", text).lower()
    if found := _SPREADSHEET.fullmatch(text):
        text = f"{found[1][-2:] if found[1].startswith('1900') else 0}d {found[2]}"
    if found := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
        return Duration(days * 24 + hours + minutes / 60 + seconds / 3600, "hours")
    text = re.sub(r"(?<=[0-9]h) ?([0-5][0-9])$", r"\1min", text)
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(_THOUSANDS.fullmatch(it) for it, _ in parts):
        return None
    # Alone, 6m could be minutes or months.
    short = {"s": "seconds", "j": "days"} | ({"m": "minutes"} if _has_clock_unit(parts) else {})
    units = [short.get(word) or unit_named(word) or "" for _, word in parts]
    if not set(units) <= HOURS_PER.keys() or len(set(units)) < len(units):
        return None
    amounts = [float(amount.replace(",", ".")) for amount, _ in parts]
    total = sum(Duration(*part).to(units[0]) for part in zip(amounts, units, strict=True))
    return Duration(total, units[0])


def _has_clock_unit(parts: list[tuple[str, str]]) -> bool:
    return any(word == "s" or unit_named(word) in ("hours", "seconds") for _, word in parts)
