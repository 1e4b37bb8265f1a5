"""The replacement interval that a plant keeps today, where its log shows one."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.models.risk_intervals import RiskIntervals
from wearout.planning.models.timelines import Timelines

_FEWEST_REPLACEMENTS = 3  # two at one age may be chance
_FEWEST_IN_POOL = 6
_SLACK = 1.25  # a scheduled job slips by up to a quarter of its interval
_LAPSED = 1.5  # twice the slack


def current_intervals(timelines: Timelines, lives: RiskIntervals) -> Floats:
    """The study's interval, or else the age at which parts are regularly replaced, or NaN."""
    typical, regular = _habit(lives, lives.item, len(timelines), _FEWEST_REPLACEMENTS)
    # A long-lived part is replaced too seldom to show a habit alone, but its siblings can.
    pool = timelines.pool
    ages, kept = _habit(lives, pool[lives.item], pool.max() + 1, _FEWEST_IN_POOL)
    usual, shared = ages[pool], kept[pool]
    on_time, overrun = _kept_to(lives, lives.item, usual)
    follows = ~regular & shared & (on_time > 0) & (overrun == 0)
    typical, regular = np.where(follows, usual, typical), regular | follows
    regular &= ~has_lapsed(lives.exit[lives.running], typical) & ~timelines.mixed
    shown = np.where(regular, typical, np.nan)
    return np.where(np.isnan(timelines.set_interval), shown, timelines.set_interval)


def changed_on_condition(timelines: Timelines, lives: RiskIntervals, interval: Floats) -> Bools:
    """Items whose planned change-outs mark the end of a life, and are no blind cut of it.

    A plant does not pay a failure's price for a sound part, at no set age, unless it is worn.
    """
    pool = timelines.pool
    _, regular = _habit(lives, pool[lives.item], pool.max() + 1, 2)
    # In a large pool, a few items look regular by chance.
    timed = timelines.in_pool(np.isfinite(interval)) / np.bincount(pool)[pool]
    unscheduled = ~regular[pool] & (timed < 0.5) & np.isnan(timelines.set_interval)
    return timelines.single & timelines.planned_alike & unscheduled


def _habit(lives: RiskIntervals, group: Ints, count: int, fewest: int) -> tuple[Floats, Bools]:
    """Each group's median age at planned replacement, and whether it keeps to that age."""
    planned = lives.planned & lives.known & (lives.exit > 0)
    if not planned.any():
        return np.full(count, np.nan), np.zeros(count, dtype=bool)
    typical = group_medians(lives.exit[planned], group[planned], count)
    on_time, overrun = _kept_to(lives, group, typical)
    often = on_time >= np.maximum(fewest, 0.6 * np.bincount(group, planned))
    return typical, often & (overrun <= on_time / 4)


def _kept_to(lives: RiskIntervals, group: Ints, age: Floats) -> tuple[Ints, Ints]:
    """Each group's planned replacements at about its `age`, and its lives that ran well past it."""
    relative = lives.exit / age[group]
    on_time = lives.planned & lives.known & (relative * _SLACK >= 1) & (relative <= _SLACK)
    return np.bincount(group, on_time), np.bincount(group, relative > _SLACK)


def has_lapsed(age: Floats, interval: Floats) -> Bools:
    """Whether a part is so far past its interval that nobody can be keeping to it."""
    return age > _LAPSED * interval


def group_medians(values: Floats, group: Ints, count: int) -> Floats:
    frame = pl.DataFrame({"group": group, "value": values}).group_by("group").median()
    medians = np.full(count, np.nan)
    medians[frame["group"].to_numpy()] = frame["value"].to_numpy()
    return medians
