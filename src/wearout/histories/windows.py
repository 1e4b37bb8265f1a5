"""When each asset was observed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.days import END_OF_DAY, date_of
from wearout.core.doubts import Doubt, Gravity
from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.wording import listed
from wearout.records.model import Log
from wearout.records.silences import holes, silence_chance

_FEWEST_GAPS = 3
_SHORTEST_SILENCE_DAYS = 60
_IMPROBABLE = 0.001
# A silence of years needs less evidence: a machine is more often scrapped than cured.
_LONG_SILENCE_DAYS = 3 * DAYS_PER_YEAR
_IMPROBABLE_WHEN_LONG = 0.01
_PLAUSIBLE = 0.05
_AS_OF = "--as-of DATE"


@dataclass(frozen=True)
class Windows:
    """One value per asset. `start` is NaN for an asset that was not yet there."""

    start: Floats
    end: Floats
    new_at_start: Bools
    in_service: Bools
    last_day: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Records:
    """Each asset's first and last record, and the gaps between its days with records.

    `days` are those on which any asset has one.
    """

    first: Floats
    last: Floats
    gaps: Floats
    installed: Floats
    days: Floats


def _records(log: Log, orders: pl.DataFrame) -> _Records:
    asset, at, count = orders["asset"].to_numpy(), orders["at"].to_numpy(), len(log.assets)
    whole = (orders["installed"] & orders["item"].is_null()).arg_true().to_numpy()

    def least(owner: Ints, values: Floats) -> Floats:
        found = np.full(count, np.inf)
        np.minimum.at(found, owner, values)
        return np.where(found < np.inf, found, np.nan)

    moments, moment = _distinct_days(at) if log.dated else np.unique(at, return_inverse=True)
    pairs = asset * len(moments)
    pairs += moment
    pairs.sort()
    pairs = pairs[np.append(True, pairs[1:] != pairs[:-1])]
    spans = np.diff(np.searchsorted(pairs, np.arange(count + 1) * len(moments)))
    gaps = np.where(spans > 0, spans - 1, np.nan)
    return _Records(
        least(asset, at), -least(asset, -at), gaps, least(asset[whole], at[whole]), moments
    )


def _distinct_days(at: Floats) -> tuple[Floats, Ints]:
    """As `np.unique` of the whole days, with its inverse, and with no sorting."""
    day = np.floor(at).astype(np.int64)
    first = day.min()
    day -= first
    used = np.bincount(day) > 0
    return (np.flatnonzero(used) + first).astype(np.float64), (np.cumsum(used) - 1)[day]


def _names(log: Log, which: Bools, days: Floats | None = None) -> str:
    names = log.assets["asset"].filter(which).to_list()
    if days is not None:
        names = [f"{name} ({date_of(day)})" for name, day in zip(names, days[which], strict=True)]
    return listed(names, 4)


def undated_windows(log: Log) -> Windows:
    records = _records(log, log.orders)
    chance = silence_chance(records.first, records.gaps, records.last - records.first)
    joined_late = (records.gaps >= _FEWEST_GAPS) & (chance < _IMPROBABLE)
    notes = [
        f"The log has no dates. Each asset is observed from new, at 0 {log.undated_unit}, to its"
        " own last record."
    ]
    if joined_late.any():
        notes.append(
            f"The first record of {_names(log, joined_late)} comes far too late for that, so"
            " observation starts there."
        )
    start = np.where(joined_late | np.isnan(records.first), records.first, 0.0)
    return Windows(start, records.last, ~joined_late, np.ones(len(start), bool), notes=tuple(notes))


def dated_windows(log: Log, orders: pl.DataFrame, as_of: float | None) -> Windows:
    """Windows from `orders`, which hold nothing later than the day `as_of`."""
    records = _records(log, orders)
    moments, days = orders["at"].to_numpy(), records.days
    last_day = days[-1] if as_of is None else as_of
    timed = bool((moments != np.floor(moments)).any())
    log_end = last_day + END_OF_DAY * timed
    start, new_at_start = _openings(log, records, days, last_day)

    retired = log.assets["retired"].to_numpy()
    is_retired = retired <= last_day
    end = np.where(is_retired, np.fmax(retired, records.last), log_end)
    log_holes = holes(days)
    last_sign = np.fmax(records.last, _last_readings(log, log_end))
    silent = _silent(records, last_sign, last_day, log_holes) & np.isnan(retired)
    gone = silent & (last_day - last_sign - _within(log_holes, last_sign, last_day) > DAYS_PER_YEAR)

    notes, warnings = [], _hole_warnings(log_holes, last_day - days[0])
    if as_of is None:
        end = np.where(silent, last_sign, end)
        is_retired |= gone
        notes.append(
            Doubt(
                f"Observation ends with the log, on {date_of(last_day)}.",
                "Another date can be set.",
                _AS_OF,
            )
        )
        if gone.any():
            warnings.append(
                Doubt(
                    "Presumed retired, as their orders stopped over a year before the log ends:"
                    f" {_names(log, gone, last_sign)}.",
                    "If still running, give the date on which observation ends.",
                    _AS_OF,
                )
            )
        if (quiet := silent & ~gone).any():
            warnings.append(
                Doubt(
                    "Observed only to their last order, as none has come for unusually long:"
                    f" {_names(log, quiet, last_sign)}.",
                    "If that time had no failures, give the date on which observation ends.",
                    _AS_OF,
                )
            )
    elif silent.any():
        warnings.append(
            Doubt(
                f"Counted as running without failure until {date_of(as_of)}, though no order"
                f" has come for unusually long: {_names(log, silent, last_sign)}.",
                "If one was retired, give the date in the assets table; if the log ends sooner,"
                " end observation earlier.",
                _AS_OF,
            )
        )
    return Windows(start, end, new_at_start, ~is_retired, last_day, tuple(notes), tuple(warnings))


def _openings(log: Log, records: _Records, days: Floats, last_day: float) -> tuple[Floats, Bools]:
    """A window opens at the in-service date if the log covers it, and else at the first record."""
    in_service = log.assets["in_service"].to_numpy()
    # The log began some time before its first record: as long as its rate of records allows.
    lead_in = silence_chance(days[0] - in_service, len(days) - 1, days[-1] - days[0])
    covered = (in_service <= last_day) & (lead_in > _PLAUSIBLE)
    start = np.where(covered, np.fmin(in_service, records.first), records.first)
    unrecorded = np.isnan(start) & ~(in_service > last_day) & log.assets["listed"].to_numpy()
    installed = np.floor(records.installed) == np.floor(start)
    return np.where(unrecorded, days[0], start), covered | installed


def _last_readings(log: Log, until: float) -> Floats:
    """The last day on which each asset's meter had moved."""
    last = np.full(len(log.assets), np.nan)
    if len(log.meters):
        moved = pl.col("reading").diff().over("asset") > 0
        found = log.meters.filter(moved, pl.col("at") <= until).group_by("asset").agg(pl.max("at"))
        last[found["asset"].to_numpy()] = found["at"].to_numpy()
    return last


def _within(log_holes: list[tuple[float, float]], start: Floats, end: Floats | float) -> Floats:
    inside = np.zeros(len(start))
    for opens, closes in log_holes:
        inside += np.maximum(np.minimum(end, closes) - np.maximum(start, opens), 0)
    return inside


def _silent(
    records: _Records, last_sign: Floats, last_day: float, log_holes: list[tuple[float, float]]
) -> Bools:
    silence = last_day - last_sign
    span = last_sign - records.first - _within(log_holes, records.first, last_sign)
    limit = np.where(silence > _LONG_SILENCE_DAYS, _IMPROBABLE_WHEN_LONG, _IMPROBABLE)
    improbable = silence_chance(silence, records.gaps, span) < limit
    return improbable & (silence > _SHORTEST_SILENCE_DAYS) & (records.gaps >= _FEWEST_GAPS)


def _hole_warnings(log_holes: list[tuple[float, float]], span: float) -> list[Doubt]:
    if not log_holes:
        return []
    spans = [f"between {date_of(opens)} and {date_of(closes)}" for opens, closes in log_holes]
    much = sum(closes - opens for opens, closes in log_holes) > span / 4
    finding = (
        f"The log has no records at all {', or '.join(spans[:3])}. That time counts as running"
        " without failure: if the export leaves it out, rates are too low."
    )
    remedy = "Export the missing period, or leave out the rows before it."
    return [Doubt(finding, remedy, gravity=Gravity.WHOLE if much else Gravity.PART)]
