"""Between durations on the calendar and time on each item's clock."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Floats
from wearout.core.days import dates_of, day_of
from wearout.core.durations import HOURS_PER, Duration
from wearout.core.errors import InputError
from wearout.histories.model import Histories
from wearout.records.model import Plant


def span(duration: Duration, study: Plant, histories: Histories) -> Floats:
    """`duration` in the time unit of each item."""
    count = len(histories.items)
    amounts = np.full(count, duration.amount)
    return spans(amounts, pl.repeat(duration.unit, count, eager=True), study, histories)


def spans(amounts: Floats, units: pl.Series, study: Plant, histories: Histories) -> Floats:
    """One duration per item, each with its own unit. A null unit is the time unit itself."""
    if not units.count():
        return amounts
    time_unit = histories.time_unit
    hours = (
        amounts * units.replace_strict(HOURS_PER, default=None, return_dtype=pl.Float64).to_numpy()
    )
    converted = hours / 24 * histories.items["usage"].to_numpy()
    if time_unit in HOURS_PER:
        running = units.is_in(["hours", "minutes"]).fill_null(False).to_numpy()
        converted = np.where(running, hours / _hours_in(time_unit, study), converted)
    converted = np.where(units.is_null().to_numpy(), amounts, converted)
    if (unknown := np.isnan(converted) & ~np.isnan(amounts)).any():
        asset = histories.items["asset"].filter(unknown)[0]
        raise InputError(
            f"counts {time_unit} and has no dates, so how many {time_unit} {asset} runs in a day"
            " is unknown",
            'Add an assets table with the columns "Asset" and "Usage per day".',
            file=study.file,
        )
    return converted


def _hours_in(time_unit: str, study: Plant) -> float:
    """Running hours in one time unit: an operating day lasts as long as the working day."""
    calendar = study.settings.calendar
    if calendar is not None and time_unit == "days":
        return calendar.hours_per_day
    return HOURS_PER[time_unit]


def date_after(amounts: Floats, study: Plant, histories: Histories) -> pl.Series:
    """The date on which each item will have run `amounts` more. Null in a log without dates."""
    today = np.nan if histories.as_of is None else day_of(histories.as_of)
    # Rounding must not turn a whole number of days into the day before.
    return dates_of(today + amounts / histories.items["usage"].to_numpy() + 1e-9)
