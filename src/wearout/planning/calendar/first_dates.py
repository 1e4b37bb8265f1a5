"""Each task's first date: overdue work spread out, stops shared, and the weeks levelled."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.calendar.grouping import consecutive_groups
from wearout.planning.calendar.ladder import divides
from wearout.planning.calendar.levelling import Series, level
from wearout.planning.calendar.limits import Limits
from wearout.planning.calendar.tasks import job_counts, repeated
from wearout.planning.policies.situation import LEAST_SAVING

# The share of its interval by which a job may be late: the usual "10% rule" of PM compliance.
ON_TIME = 0.1
# Even to save a stop. Beyond this, the cost of waiting grows faster than its square.
_LATEST_FOR_A_STOP = 0.25
# Overdue work keeps this close to its turn.
_OVERDUE_PLAY_DAYS = 7
_FEWEST_TURNS = 5
# These bound the work on a line with hundreds of tasks.
_MOST_ANCHORS, _MOST_GROUPED = 12, 60
_SHIFT_WEEKS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])
# A week within a quarter of the average, or of under a day's work or five jobs, is level enough.
_LEVEL, _LIGHT_HOURS, _LIGHT_JOBS = 1.25, 8.0, 5.0


@dataclass(frozen=True)
class Window:
    """Each task's own first day, how far it may move, and what a day's move costs, squared."""

    due: Floats
    earliest: Floats
    latest: Floats
    strain: Floats


def first_dates(tasks: pl.DataFrame, limits: Limits, *, frugal: bool) -> Ints:
    """`frugal` brings no job forward if that would add one to the horizon."""
    place = tasks["place"].rank("dense").to_numpy().astype(np.int64) - 1
    window = _windows(tasks, _caught_up(tasks, limits), frugal)
    first, in_step = _in_step(tasks, place, window)
    series = np.where(in_step, place, len(tasks) + np.arange(len(tasks)))
    _group_the_rest(tasks, place, window, first, series, ~in_step)
    return _levelled(tasks, limits, window, first.astype(np.int64), series)


def _caught_up(tasks: pl.DataFrame, limits: Limits) -> Floats:
    """Overdue tasks take turns by risk. Those of one place share a turn: all of them where a stop
    costs money, and otherwise so few that no day gets a large part of the backlog.
    """
    waiting = ((tasks["due"] < 1) & ~tasks["pinned"]).fill_null(False)
    at_once = max(int(waiting.sum()) // _FEWEST_TURNS, 1)
    lot = (pl.col("risk").rank("ordinal", descending=True).over("place", "stops") - 1) // at_once
    lots = tasks.filter(waiting).with_columns(lot=lot * (pl.col("stop_cost") == 0))
    same = "place", "stops", "lot"
    turn = (
        lots.select(pl.struct(-pl.col("risk").max().over(same), *same).rank("dense") - 1)
        .to_series()
        .to_numpy()
    )
    count = int(turn.max(initial=0)) + 1
    span = min(limits.catch_up, limits.days / 4, 7 * count)
    # None waits longer than its own interval.
    spans = lots.select(pl.col("every").min().over(same).clip(0, span).fill_null(span)).to_series()
    due = tasks["due"].to_numpy() + 1e-9
    due[waiting.to_numpy()] = 1 + (turn + 0.5 * (count > 1)) / count * spans.to_numpy()
    return np.asarray(np.maximum(np.floor(np.fmin(due, tasks["deadline"].to_numpy() + 1e-9)), 1))


def _windows(tasks: pl.DataFrame, due: Floats, frugal: bool) -> Window:
    """A move is made once, and may cost what it saves in stops or 2% of the task's cost."""
    every, until, cycle, strain, stop_cost, deadline = (
        tasks[name].to_numpy()
        for name in ("every", "until", "cycle_cost", "strain", "stop_cost", "deadline")
    )
    length = np.where(np.isnan(every), _OVERDUE_PLAY_DAYS / ON_TIME, every)
    allowance = np.maximum(LEAST_SAVING * cycle, stop_cost) * np.fmax(until / every, 1)
    share = np.sqrt(allowance / (strain * cycle))
    early = length * np.minimum(share, np.where(stop_cost > 0, 1, 0.5))
    late = length * np.minimum(share, np.where(stop_cost > 0, _LATEST_FOR_A_STOP, ON_TIME))
    overdue = tasks["due"].to_numpy() < 1
    early = np.where(overdue & (stop_cost == 0), np.minimum(early, _OVERDUE_PLAY_DAYS), early)
    late = np.where(overdue, np.minimum(late, _OVERDUE_PLAY_DAYS), late)
    earliest, latest = np.ceil(due - early), np.floor(np.fmin(due + late, deadline))
    jobs = job_counts(due, every, until)
    # Money is not saved by nudging a task's only job over the edge of the horizon.
    latest = np.where(jobs > 0, np.minimum(latest, np.floor(until)), latest)
    if frugal:
        earliest = np.fmax(earliest, np.ceil(np.floor(until) + 1 - jobs * every))
    held = tasks["pinned"].to_numpy() | tasks["needs_shutdown"].to_numpy()
    earliest, latest = (np.where(held, due, it) for it in (earliest, latest))
    return Window(
        due, np.clip(earliest, 1, due), np.maximum(latest, due), strain * cycle / length**2
    )


def _in_step(tasks: pl.DataFrame, place: Ints, window: Window) -> tuple[Floats, Bools]:
    """Tasks join the stops of their place's most frequent task, timed to gather the most."""
    every, stop_cost = tasks["every"].to_numpy(), tasks["stop_cost"].to_numpy()
    repeats = np.isfinite(every)
    order = np.lexsort((window.due, np.where(repeats, every, np.inf), place))
    starts = np.searchsorted(place[order], np.arange(place.max() + 1))
    sizes = np.bincount(place)
    first, joined = window.due.copy(), np.zeros(len(place), dtype=bool)
    best = np.zeros(len(starts))
    worth = np.maximum(stop_cost, LEAST_SAVING * tasks["cycle_cost"].to_numpy())
    worth = worth * np.fmax(tasks["until"].to_numpy() / every, 1)
    for candidate in range(min(sizes.max(), _MOST_ANCHORS)):
        leader = order[starts + candidate * sizes // min(sizes.max(), _MOST_ANCHORS)][place]
        for base in every[order[starts]][place], every[leader]:
            nests = divides(base, every) | (~repeats & np.isfinite(base))
            anchor = window.due[leader]
            before = anchor + np.floor((window.due - anchor) / base) * base
            day = np.full(len(place), np.nan)
            for option in np.floor(before + 1e-9), np.floor(before + base + 1e-9):
                fits = nests & (option >= window.earliest) & (option <= window.latest)
                nearer = ~(np.abs(day - window.due) <= np.abs(option - window.due))
                day = np.where(fits & nearer, option, day)
            joins = np.isfinite(day)
            gain = np.where(joins, worth - window.strain * (day - window.due) ** 2, 0)
            # Someone has to be first: only the others save a stop.
            saved = np.bincount(place, gain) - _largest(place, np.where(joins, worth, 0))
            better = saved > best + 1e-9
            best = np.where(better, saved, best)
            first = np.where(better[place], np.where(joins, day, window.due), first)
            joined = np.where(better[place], joins, joined)
    return first, joined


def _largest(group: Ints, values: Floats) -> Floats:
    largest = np.zeros(group.max() + 1)
    np.maximum.at(largest, group, values)
    return largest


def _group_the_rest(
    tasks: pl.DataFrame, place: Ints, window: Window, first: Floats, series: Ints, apart: Bools
) -> None:
    """Where a stop costs money, the first jobs that are in step with nothing are grouped."""
    stop_cost = tasks["stop_cost"].to_numpy()
    rest = np.flatnonzero(apart & (stop_cost > 0) & (window.due <= tasks["until"].to_numpy()))
    rest = rest[np.lexsort((window.due[rest], place[rest]))]
    for own in np.split(rest, np.flatnonzero(np.diff(place[rest])) + 1):
        if len(own) > 1:
            meet = _Meeting(window, own)
            for jobs, day in consecutive_groups(len(own), stop_cost[own].max(), meet)[0]:
                first[own[jobs]], series[own[jobs]] = day, series[own[jobs.start]]


class _Meeting:
    """With costs that grow as the square of a move, the best day is a weighted mean."""

    def __init__(self, window: Window, tasks: Ints) -> None:
        self.earliest, self.latest = window.earliest[tasks].tolist(), window.latest[tasks].tolist()
        moments = window.strain[tasks] * window.due[tasks] ** np.arange(3)[:, None]
        self.sums = np.pad(moments.cumsum(axis=1), ((0, 0), (1, 0))).tolist()

    def __call__(self, start: int, end: int) -> tuple[float, float]:
        earliest, latest = max(self.earliest[start:end]), min(self.latest[start:end])
        if earliest > latest or end - start > _MOST_GROUPED:
            return math.nan, math.inf
        weight, first, second = (sums[end] - sums[start] for sums in self.sums)
        day = min(max(round(first / max(weight, 1e-300)), earliest), latest)
        return day, weight * day**2 - 2 * first * day + second


def _levelled(
    tasks: pl.DataFrame, limits: Limits, window: Window, first: Ints, series: Ints
) -> Ints:
    """Tasks that share stops move together, by whole weeks. Without hours, jobs are counted."""
    assert limits.origin is not None
    until, every = tasks["until"].to_numpy(), tasks["every"].to_numpy()
    task, day = repeated(first, every, until, np.datetime64(limits.origin))
    timed = tasks["hours"].is_not_null().any()
    load = tasks["hours"].fill_null(0).to_numpy() if timed else np.ones(len(tasks))
    crafts = tasks["craft"].fill_null("").rank("dense").to_numpy().astype(np.int64) - 1
    margin = _SHIFT_WEEKS.max()
    weeks = limits.days // 7 + 2 + 2 * margin
    slot = crafts[task] * weeks + limits.week(day) + margin
    jobs = (
        pl.DataFrame({"series": series[task], "slot": slot, "load": load[task]})
        .filter(pl.col("load") > 0)
        .group_by("series", "slot")
        .agg(pl.sum("load"))
        .sort("series", "slot")
    )
    if jobs.is_empty():
        return first
    owner, slot, size = (column.to_numpy() for column in jobs)
    mean = np.bincount(slot // weeks, size) / max(limits.days / 7, 1)
    size = size / np.maximum(_LEVEL * mean, _LIGHT_HOURS if timed else _LIGHT_JOBS)[slot // weeks]
    slots = (crafts.max() + 1) * weeks
    if np.bincount(slot, size).max() <= 1:
        return first
    shifted = first[:, None] + 7 * _SHIFT_WEEKS
    barred = np.zeros((series.max() + 1, len(_SHIFT_WEEKS)), dtype=bool)
    outside = (shifted < window.earliest[:, None]) | (shifted > window.latest[:, None])
    np.logical_or.at(barred, series, outside)
    moves = (~barred).sum(axis=1)[owner] > 1
    fixed = np.bincount(slot[~moves], size[~moves], slots).astype(float)
    owners, starts = np.unique(owner[moves], return_index=True)
    slot, size, edges = slot[moves], size[moves], [*starts.tolist(), int(moves.sum())]
    shifts = [_SHIFT_WEEKS[allowed] for allowed in ~barred[owners]]
    moving = [
        Series(by[:, None] + slot[start:end], size[start:end])
        for by, (start, end) in zip(shifts, pairwise(edges), strict=True)
    ]
    offsets = level(moving, fixed, enough=1)
    shift = np.zeros(len(barred), dtype=np.int64)
    shift[owners] = [each[offset] for each, offset in zip(shifts, offsets, strict=True)]
    return first + 7 * shift[series]
