"""The likelihood of a cumulative hazard rate × age^shape, at each of a few shapes.

At one shape it is density × rate^count × exp(−rate × exposure), so a gamma prior on the rate is
conjugate. A Weibull life and a power-law process share this form.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.threads import each_in_threads
from wearout.planning.models.posterior import LARGEST_SHAPE, SMALLEST_SHAPE
from wearout.planning.models.risk_intervals import RiskIntervals

LOG_SHAPES = np.linspace(np.log(SMALLEST_SHAPE), np.log(LARGEST_SHAPE), 16)
SHAPES = np.exp(LOG_SHAPES)[:, None]
# Beyond this many widths, the midpoint of a life's cell serves for the cell, to 1 part in 10,000.
_COARSE_CELLS = 20


@dataclass(frozen=True)
class Likelihood:
    """Shapes × items, with ages in each item's `unit`. `failures` is per item."""

    unit: Floats
    failures: Floats
    count: Floats
    exposure: Floats
    log_density: Floats

    def __add__(self, other: Likelihood) -> Likelihood:
        return Likelihood(self.unit, *(a + b for a, b in zip(self._sums, other._sums, strict=True)))

    def where(self, chosen: Bools, other: Likelihood) -> Likelihood:
        pairs = zip(self._sums, other._sums, strict=True)
        return Likelihood(self.unit, *(np.where(chosen, *pair) for pair in pairs))

    @property
    def _sums(self) -> tuple[Floats, ...]:
        return self.failures, self.count, self.exposure, self.log_density

    def merged(self, group: Ints) -> Likelihood:
        """Each group as one item with one rate. Its members must share a unit."""
        size = int(group.max()) + 1
        unit = np.ones(size)
        unit[group] = self.unit
        return Likelihood(unit, *(summed(values, group, size) for values in self._sums))

    def gamma(self) -> tuple[Floats, Floats]:
        """The shape and log rate parameter of each lone item's rate, flat in its logarithm."""
        return np.where(self.count > 0, self.count, 0.5), np.log(np.maximum(self.exposure, 1e-300))

    def log_evidence(self) -> Floats:
        """With the rate integrated out, under a prior that is flat in the log of the scale."""
        count, log_exposure = self.gamma()
        evidence = self.log_density + special.gammaln(count) - count * log_exposure
        return np.where(self.failures > 0, evidence - LOG_SHAPES[:, None], 0)


def summed(values: Floats, group: Ints, size: int) -> Floats:
    """Sums by group, along the last axis."""
    sums = [np.bincount(group, row, size) for row in np.atleast_2d(values)]
    return np.array(sums, dtype=np.float64).reshape(*values.shape[:-1], size)


def pool_units(pool: Ints, *intervals: RiskIntervals) -> Floats:
    """For each item, the greatest age in its pool, so that no power of an age overflows."""
    greatest = np.zeros(pool.max() + 1)
    for some in intervals:
        np.maximum.at(greatest, pool[some.item], some.exit)
    return np.where(greatest > 0, greatest, 1.0)[pool]


def likelihood(intervals: RiskIntervals, unit: Floats) -> Likelihood:
    """Of left-truncated, right-censored ages. A failure in a coarse cell lies anywhere in it."""
    size, item, failed = len(unit), intervals.item, intervals.failed
    log_exit = np.log(intervals.exit / unit[item])
    failures = summed(failed.astype(np.float64), item, size)
    log_ages = summed(log_exit * failed, item, size)
    log_density = failures * LOG_SHAPES[:, None] + (SHAPES - 1) * log_ages
    exposure = np.zeros_like(log_density)
    starts = np.flatnonzero(np.diff(item, prepend=-1))
    # Subtracting the entry's power loses digits only where it is near the exit's.
    near = np.flatnonzero(intervals.entry > intervals.exit / 2)
    log_entry_share = np.log(intervals.entry[near] / intervals.exit[near])
    entry_item, entry, times = _runs(
        item, np.where(intervals.entry > intervals.exit / 2, 0, intervals.entry)
    )
    log_entry = np.log(entry / unit[entry_item])
    half = intervals.width / 2 / intervals.exit
    coarse = np.flatnonzero(failed & (half > 0.5 / _COARSE_CELLS) & (half < 1))
    half, coarse_item = half[coarse], item[coarse]
    log_upper, log_lower = np.log1p(half), np.log1p(-half)

    def add_up(knot: int) -> None:
        shape = SHAPES[knot, 0]
        powers = shape * log_exit
        np.exp(powers, out=powers)
        # The actuarial rule: the whole cell's hazard for the failure, and half of it as exposure.
        upper, lower = np.exp(shape * log_upper), np.exp(shape * log_lower)
        log_density[knot] += summed(np.log((upper - lower) / (2 * half * shape)), coarse_item, size)
        beyond_midpoint = powers[coarse] * ((upper + lower) / 2 - 1)
        powers[near] *= -np.expm1(shape * log_entry_share)
        powers[coarse] += beyond_midpoint
        exposure[knot, item[starts]] = np.add.reduceat(powers, starts)
        exposure[knot] -= summed(times * np.exp(shape * log_entry), entry_item, size)

    each_in_threads(add_up, range(len(SHAPES) if len(item) else 0), len(item))
    return Likelihood(
        unit, failures, failures * np.ones_like(SHAPES), np.maximum(exposure, 0), log_density
    )


def _runs(item: Ints, entry: Floats) -> tuple[Ints, Floats, Ints]:
    """Each run of one item's equal entries above zero, and its length. Most enter at half a day."""
    first = np.flatnonzero((np.diff(item, prepend=-1) != 0) | (np.diff(entry, prepend=-1) != 0))
    late = entry[first] > 0
    return item[first][late], entry[first][late], np.diff(first, append=len(item))[late]
