"""Durations as they are typed in flags and settings: 90d, 6mo, 1y, 600h."""

from __future__ import annotations

import re
from dataclasses import dataclass

from wearout.core.errors import InputError

DAYS_PER_YEAR = 365.25
HOURS_PER = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 7 * 24.0,
    "months": DAYS_PER_YEAR * 2,
    "years": DAYS_PER_YEAR * 24,
}
_SPELLINGS = {
    "minutes": ("min", "mins", "minute"),
    "hours": ("h", "hr", "hrs", "hour"),
    "days": ("d", "day"),
    "weeks": ("w", "wk", "wks", "week"),
    "months": ("mo", "mos", "month"),
    "years": ("y", "yr", "yrs", "year"),
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words)}
_PATTERN = re.compile(r"([0-9]{1,12}(?:\.[0-9]+)?|\.[0-9]+)\s*([a-z]+)")


@dataclass(frozen=True)
class Duration:
    """An amount of time and its unit. Hours are running hours where a calendar is given."""

    amount: float
    unit: str

    def to(self, unit: str) -> float:
        """The amount in another unit, at 24 hours a day."""
        return self.amount * HOURS_PER[self.unit] / HOURS_PER[unit]

    def __str__(self) -> str:
        return f"{self.amount:g} {self.unit[:-1] if self.amount == 1 else self.unit}"


def parse_duration(text: str, name: str) -> Duration:
    """Read `text`, which was given for the flag or setting called `name`."""
    match = _PATTERN.fullmatch(str(text).strip().lower())
    if not match or match[2] not in _UNIT_OF or float(match[1]) <= 0:
        raise InputError(
            f'{name} is "{text}", which is not a duration',
            "Write a number above zero and a unit, such as 90d, 6mo, 1y or 600h.",
        )
    return Duration(float(match[1]), _UNIT_OF[match[2]])
