"""Weibull maximum likelihood for many groups at once, by Halley's method on the profile.

Groups of like size are laid side by side as the columns of a block that fits the processor's
cache, so every sum is a vector addition and no Python loop runs per group.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.core.arrays import Bools, Floats, Ints
from wearout.life.status import Status

_BLOCK_CELLS = 70_000
_MOST_PADDING = 1.3
_MOST_STEPS = 100
# Halley's last step cubes this error.
_LAST_STEP = 1e-3
# Log times closer than this differ by rounding alone.
_TIED = 1e-11
_SMALLEST_SHAPE = 1e-3
_SPREAD_PER_DEVIATION = np.sqrt(6) / np.pi


@dataclass(frozen=True)
class WeibullBatch:
    """One entry per group. The estimates are NaN wherever `status` is not `Status.FITTED`."""

    status: Ints
    failures: Floats
    shape: Floats
    scale: Floats
    log_likelihood: Floats
    log_shape_variance: Floats
    log_scale_variance: Floats
    log_covariance: Floats

    @property
    def fitted(self) -> Bools:
        return np.asarray(self.status == Status.FITTED)

    @property
    def shape_error(self) -> Floats:
        return self.shape * np.sqrt(self.log_shape_variance)

    @property
    def scale_error(self) -> Floats:
        return self.scale * np.sqrt(self.log_scale_variance)


@dataclass(frozen=True)
class _Rows:
    times: Floats
    failed: Bools
    count: Floats | None
    entry: Floats | None

    def take(self, index: Any) -> _Rows:
        return self._each(lambda column: column[index])

    def folded(self, height: int) -> _Rows:
        return self._each(lambda column: column.reshape(-1, height).T)

    def _each(self, change: Callable[[Any], Any]) -> _Rows:
        count, entry = (None if each is None else change(each) for each in (self.count, self.entry))
        return _Rows(change(self.times), change(self.failed), count, entry)


def fit_weibull_batch(
    times: ArrayLike,
    failed: ArrayLike,
    group: ArrayLike | None = None,
    groups: int | None = None,
    *,
    count: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> WeibullBatch:
    """Fit each group's lives. Rows may come in any order; `group` numbers them from 0.

    `entry` is the age at which a unit came under observation. A group that has no estimate
    gets a status that says why, and never disturbs the others.
    """
    rows = _Rows(
        np.asarray(times, np.float64),
        np.asarray(failed, np.bool_),
        None if count is None else np.asarray(count, np.float64),
        None if entry is None else np.asarray(entry, np.float64),
    )
    member = np.zeros(len(rows.times), np.int64) if group is None else np.asarray(group, np.int64)
    if groups is None:
        groups = int(member.max(initial=0 if group is None else -1)) + 1
    rows, member, invalid = _informative(rows, member)
    rows, edges = _grouped(rows, member, groups)
    status = np.full(groups, Status.NO_FAILURES, np.int64)
    failures = np.zeros(groups)
    estimates = np.empty((6, groups))
    with np.errstate(all="ignore"):
        for chosen, block in _blocks(rows, edges):
            status[chosen], failures[chosen], found = _fit_block(block)
            for column, values in zip(estimates, found, strict=True):
                column[chosen] = values
    status[invalid] = Status.INVALID
    estimates[:, np.flatnonzero(status)] = np.nan
    return WeibullBatch(status, failures, *estimates)


def sorted_runs(labels: Ints) -> Ints | None:
    """Where each run of equal labels starts, or None if the labels are not in rising order."""
    starts = np.append(0, np.flatnonzero(labels[1:] != labels[:-1]) + 1)[: len(labels)]
    firsts = labels[starts]
    return starts if np.all(firsts[1:] > firsts[:-1]) else None


def _grouped(rows: _Rows, member: Ints, groups: int) -> tuple[_Rows, Ints]:
    """The rows in order of group, where each group starts, and where the last one ends."""
    starts = sorted_runs(member)
    if starts is None:
        rows = rows.take(np.argsort(member.astype(np.min_scalar_type(groups)), kind="stable"))
    elif len(starts) == groups:
        return rows, np.append(starts, len(member))
    return rows, np.append(0, np.cumsum(np.bincount(member, minlength=groups)))


def _informative(rows: _Rows, member: Ints) -> tuple[_Rows, Ints, Ints]:
    """The rows that bear on the likelihood, and the groups that hold an impossible row."""
    times = rows.times
    plain = rows.count is None and rows.entry is None
    if plain and times.min(initial=1) > 0 and times.max(initial=1) < np.inf:
        return rows, member, member[:0]
    entry = 0.0 if rows.entry is None else rows.entry
    count = 1.0 if rows.count is None else rows.count
    possible = np.isfinite(times) & (times >= entry) & ~(rows.failed & (times == 0))
    possible &= (entry >= 0) & (count >= 0) & np.isfinite(count)
    kept = possible & (rows.failed | (times > entry)) & (count > 0)
    return rows.take(kept), member[kept], member[~possible]


def _blocks(rows: _Rows, edges: Ints) -> Iterator[tuple[Ints | slice, _Rows]]:
    """Groups of like size, a column each. Short columns are padded with rows that count 0."""
    sizes = np.diff(edges)
    by_size = np.argsort(sizes, kind="stable")
    ascending = sizes[by_size]
    first = int(np.searchsorted(ascending, 1))
    while first < len(sizes):
        alike = int(np.searchsorted(ascending, int(ascending[first] * _MOST_PADDING) + 2))
        last = min(alike, first + max(1, _BLOCK_CELLS // int(ascending[alike - 1])))
        chosen, height = by_size[first:last], int(ascending[last - 1])
        start = edges[chosen[0]]
        if ascending[first] == height and chosen[-1] - chosen[0] == len(chosen) - 1:
            adjacent = rows.take(slice(start, start + height * len(chosen)))
            yield slice(chosen[0], chosen[-1] + 1), adjacent.folded(height)
        else:
            depth = np.arange(height)[:, None]
            block = rows.take(edges[chosen] + np.minimum(depth, sizes[chosen] - 1))
            count = np.where(depth < sizes[chosen], 1.0 if block.count is None else block.count, 0)
            yield chosen, _Rows(block.times, block.failed, count, block.entry)
        first = last


def _fit_block(block: _Rows) -> tuple[Ints, Floats, tuple[Floats, ...]]:
    # Measured from each group's longest time, no power of a time can overflow in any unit.
    logs = np.log(block.times, order="C")
    longest = logs.max(axis=0)
    logs -= longest
    failures, failure_mean, failure_variance = _failure_moments(block, logs)
    status = np.where(failure_mean < -_TIED, Status.FITTED.value, Status.NO_SPREAD.value)
    status[failures == 0] = Status.NO_FAILURES

    weight = block.count
    if block.entry is not None:
        # The exposure before entry is taken away again: a row of negative weight.
        weight = np.ones_like(logs) if weight is None else weight
        late = block.entry > 0
        logs = np.vstack([logs, np.where(late, np.log(block.entry) - longest, 0.0)])
        weight = np.vstack([weight, -weight * late])

    start = np.fmax(_SPREAD_PER_DEVIATION * np.sqrt(failure_variance), -0.3 * failure_mean)
    start[status != Status.FITTED.value] = np.nan
    # Late entry's negative weights cancel, and need every digit.
    if block.entry is None:
        start = _nearer(logs, weight, failure_mean, start)
    spread, log_total, mean, curvature = _solve(logs, weight, failure_mean, start)

    shape = 1 / spread
    location = (log_total - np.log(failures)) * spread
    scale = np.exp(location + longest)
    shape_variance = 1 / (failures * curvature)
    lever = mean - location
    usable = (scale > 0) & (scale < np.inf) & (shape_variance > 0) & (shape > _SMALLEST_SHAPE)
    status[~usable & (status == Status.FITTED.value)] = Status.NO_MAXIMUM
    mean_log_density = np.log(shape) + shape * (failure_mean - location) - failure_mean - longest
    found = (
        shape,
        scale,
        failures * (mean_log_density - 1),
        shape_variance,
        spread**2 / failures + lever**2 * shape_variance,
        lever * shape_variance,
    )
    return status, failures, found


def _failure_moments(block: _Rows, logs: Floats) -> tuple[Floats, Floats, Floats]:
    """The number of failures, and the mean and variance of their log times."""
    failing = np.ascontiguousarray(block.failed).astype(np.float64)
    if block.count is not None:
        failing *= block.count
    failures = failing.sum(axis=0)
    mean = np.einsum("ij,ij->j", failing, logs) / failures
    return failures, mean, np.einsum("ij,ij,ij->j", failing, logs, logs) / failures - mean * mean


def _solve(logs: Floats, weight: Floats | None, failure_mean: Floats, spread: Floats) -> Floats:
    """Find where spread = tilted mean - failure mean, for spread = 1 / shape.

    The tilted mean weighs each log time by time ** shape. The difference of the two sides
    rises with the spread, so there is one root at most. Returns four rows: the spread, the log
    of the total weight, the tilted mean and the slope of the difference. NaN marks no root.
    """
    found = np.full((4, len(spread)), np.nan)
    columns = np.arange(len(spread))
    low, high = np.zeros(len(spread)), np.full(len(spread), np.inf)
    for _ in range(_MOST_STEPS):
        step, (total, mean, variance, skew) = _halley_step(logs, weight, failure_mean, spread)
        stepped = spread + step
        moving = np.abs(step) > _LAST_STEP * spread
        still_moving = np.count_nonzero(moving)
        if 2 * still_moving <= len(columns):
            # Taylor's series carries the moments over the last step, and saves a pass.
            change = 1 / stepped - 1 / spread
            answers = (
                stepped,
                np.log(total) + change * (mean + change * (variance / 2 + change * skew / 6)),
                mean + change * (variance + change * skew / 2),
                1 + (variance + change * skew) / (stepped * stepped),
            )
            for row, values in zip(found, answers, strict=True):
                row[columns if len(columns) < len(row) else ...] = values
            if not still_moving:
                return found
            kept = np.flatnonzero(moving)
            logs, weight = logs.take(kept, 1), None if weight is None else weight.take(kept, 1)
            columns, moving, failure_mean = columns[kept], moving[kept], failure_mean[kept]
            low, high, spread, stepped = low[kept], high[kept], spread[kept], stepped[kept]
        rising = stepped > spread
        low, high = np.where(rising, spread, low), np.where(rising, high, spread)
        astray = moving & ((stepped <= low) | (stepped >= high))
        spread = np.where(astray, (low + high) / 2, stepped) if astray.any() else stepped
    found[:, columns[moving]] = np.nan
    return found


def _nearer(logs: Floats, weight: Floats | None, failure_mean: Floats, spread: Floats) -> Floats:
    """A better start, by one step in single precision, which costs half as much."""
    rough: Any = partial(np.asarray, dtype=np.float32)
    weight = None if weight is None else rough(weight)
    step, _ = _halley_step(rough(logs), weight, rough(failure_mean), rough(spread))
    return np.fmin(np.fmax(spread + step, spread / 4), spread * 4)


def _halley_step(
    logs: Floats, weight: Floats | None, failure_mean: Floats, spread: Floats
) -> tuple[Floats, tuple[Floats, ...]]:
    """The change in the spread, and the tilted moments that gave it."""
    shape = 1 / spread
    _, mean, variance, skew = moments = _tilted_moments(logs, weight, shape)
    squared = shape * shape
    slope = 1 + variance * squared
    step = (mean - failure_mean - spread) / slope
    half_bend = (-0.5 * skew * shape - variance) * (shape * squared)
    return step / np.minimum(np.maximum(1 + step * half_bend / slope, 0.5), 2.0), moments


def _tilted_moments(logs: Floats, weight: Floats | None, shape: Floats) -> tuple[Floats, ...]:
    """The total weight, and the first three cumulants of log time, weighted by time ** shape."""
    tilt = logs * shape
    np.exp(tilt, out=tilt)
    if weight is not None:
        tilt *= weight
    total = tilt.sum(axis=0)
    tilt *= logs
    mean = tilt.sum(axis=0) / total
    square = np.einsum("ij,ij->j", tilt, logs) / total
    cube = np.einsum("ij,ij,ij->j", tilt, logs, logs) / total
    variance = square - mean * mean
    return total, mean, variance, cube - mean * (square + 2 * variance)
