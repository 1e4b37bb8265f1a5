"""Each asset's operating time: days, a working calendar, or meter readings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Floats, Ints
from wearout.core.durations import DAYS_PER_YEAR, HOURS_PER
from wearout.core.wording import counted, listed, number
from wearout.records.model import Log
from wearout.study.settings import Calendar

# Longer than any span of dates, so that every asset's readings fit on one rising axis.
_DAYS_PER_ASSET = 1e7
# A reading taken late in the day can be a day's running ahead of its date.
_SLACK_DAYS = 1.0


@dataclass(frozen=True)
class Clock:
    """`usage` is each asset's `unit` per day from now on; `readings` its meter, if it has one."""

    unit: str
    usage: Floats
    readings: pl.DataFrame | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def at(self, asset: Ints, moment: Floats) -> Floats:
        """The operating time at each moment. Only differences within an asset have meaning."""
        steady = moment * self.usage[asset]
        if self.readings is None:
            return steady
        owner, day, reading, rate = (
            self.readings[name].to_numpy() for name in ("asset", "at", "reading", "rate")
        )
        after = np.searchsorted(
            owner * _DAYS_PER_ASSET + day, asset * _DAYS_PER_ASSET + moment, side="right"
        )
        previous = np.maximum(after - 1, 0)
        nearest = np.where(owner[previous] == asset, previous, np.minimum(after, len(day) - 1))
        elapsed = moment - day[nearest]
        pace = np.where(elapsed < 0, self.readings["mean_rate"].to_numpy()[nearest], rate[nearest])
        return np.where(owner[nearest] == asset, reading[nearest] + elapsed * pace, steady)


def clock_for(log: Log, calendar: Calendar | None, until: float) -> Clock:
    """The clock that the study's calendars, and its readings up to `until`, give."""
    if log.undated_unit is not None:
        return Clock(log.undated_unit, _undated_usage(log, log.undated_unit, calendar))
    hours = _hours_per_day(log.assets, calendar)
    if len(log.meters):
        readings = _readings(log.meters.filter(pl.col("at") <= until), log.meter_unit)
        if len(readings):
            return _metered(log, readings, hours)
    if np.isnan(hours).all():
        return Clock("days", np.ones(len(hours)))
    note = "Ages and intervals are running hours, by the working calendar"
    if calendar is not None:
        note += f" of {calendar.days_per_week:g} days × {calendar.hours_per_day:g} hours"
    notes = [f"{note}, spread evenly over the week."]
    if without := log.assets["asset"].filter(np.isnan(hours)).to_list():
        notes.append(f"With no calendar given, these run round the clock: {listed(without)}.")
    return Clock("hours", np.nan_to_num(hours, nan=24), notes=tuple(notes))


def _hours_per_day(assets: pl.DataFrame, calendar: Calendar | None) -> Floats:
    """Running hours per calendar day, NaN for an asset with no calendar."""
    if calendar is None and not assets["days_per_week"].count() + assets["hours_per_day"].count():
        return np.full(len(assets), np.nan)
    usual = calendar or Calendar()
    days, hours = pl.col("days_per_week"), pl.col("hours_per_day")
    weekly = days.fill_null(usual.days_per_week) * hours.fill_null(usual.hours_per_day)
    known = days.is_not_null() | hours.is_not_null() | (calendar is not None)
    return assets.select(pl.when(known).then(weekly / 7)).to_series().to_numpy()


def _undated_usage(log: Log, unit: str, calendar: Calendar | None) -> Floats:
    stated = log.assets["usage"].to_numpy()
    if unit not in HOURS_PER:
        return stated
    # An operating day is a day of work, however many hours it has.
    assets = log.assets.with_columns(hours_per_day=24.0) if HOURS_PER[unit] >= 24 else log.assets
    hours = np.nan_to_num(_hours_per_day(assets, calendar), nan=24)
    return np.where(np.isnan(stated), hours / HOURS_PER[unit], stated)


def _readings(meters: pl.DataFrame, unit: str) -> pl.DataFrame:
    """Readings that only rise. A step that no meter can take is filled in at the mean rate."""
    reading, asset = pl.col("reading"), pl.col("asset")
    before, after = reading.shift(1).over(asset), reading.shift(-1).over(asset)
    slip = ((before <= after) & ((reading < before) | (reading > after))).fill_null(False)
    gain, days = pl.col("gain"), pl.col("days")
    most = (days + _SLACK_DAYS) * 24 / HOURS_PER[unit] if unit in HOURS_PER else float("inf")
    sound = pl.col("sound")
    rate = pl.col("mean_rate")
    recent = pl.col("at") > pl.col("at").max().over(asset) - DAYS_PER_YEAR
    recent_rate = (gain * recent).sum().over(asset) / (days * recent).sum().over(asset)
    return (
        meters.with_columns(slips=slip.sum().over(asset))
        .filter(~slip)
        .with_columns(gain=reading.diff().over(asset), days=pl.col("at").diff().over(asset))
        .with_columns(sound=gain.is_between(0, most))
        .with_columns(mean_rate=(gain * sound).sum().over(asset) / (days * sound).sum().over(asset))
        .filter(rate.fill_nan(0) > 0)
        .with_columns(gain=pl.when(sound).then(gain).otherwise(days * rate).fill_null(0))
        .with_columns(
            reading=gain.cum_sum().over(asset),
            usage=pl.when(recent_rate > 0).then(recent_rate).otherwise(rate),
            faults=pl.col("slips") + (~sound).sum().over(asset),
        )
        .with_columns(rate=(gain / days).shift(-1).over(asset).fill_null(pl.col("usage")))
    )


def _metered(log: Log, readings: pl.DataFrame, hours: Floats) -> Clock:
    unit, names = log.meter_unit, log.assets["asset"]
    meters = readings.unique("asset", maintain_order=True)
    usage = log.assets["usage"].to_numpy().copy()
    if unit in HOURS_PER:
        usage = np.where(np.isnan(usage), hours / HOURS_PER[unit], usage)
    usage[meters["asset"].to_numpy()] = meters["usage"].to_numpy()
    warnings = []
    typical = float(np.median(meters["usage"].to_numpy()))
    if unknown := names.filter(np.isnan(usage)).to_list():
        warnings.append(
            f"There are no usable meter readings for {listed(unknown)}, so the others' median of"
            f" {number(typical)} {unit} a day is assumed. Add two readings for each."
        )
    if len(faulty := meters.filter(pl.col("faults") > 0)):
        warnings.append(
            f"The meters of {listed(names.gather(faulty['asset']).to_list())} run backwards or"
            f" faster than time at {counted(int(faulty['faults'].sum()), 'reading')}. These are"
            " taken for slips or new meters, and bridged at the asset's usual rate."
        )
    note = (
        f"Ages and intervals are {unit} on the meter, interpolated between readings. From the last"
        " reading on, each asset runs as much as in the year before it."
    )
    return Clock(unit, np.nan_to_num(usage, nan=typical), readings, (note,), tuple(warnings))
