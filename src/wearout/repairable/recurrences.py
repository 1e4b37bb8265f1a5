"""The failure times of many machines at once, held flat so that no method loops over machines."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wearout.core.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Recurrences:
    """Failures sorted by group and time, each with `0 < time <= end[group]`.

    `times` and `group` have one entry per failure; `end` and `failure_terminated` one per group.
    A failure-terminated record stops at its last failure, and any other at a set time.
    """

    times: Floats
    group: Ints
    end: Floats
    failure_terminated: Bools

    @cached_property
    def failures(self) -> Ints:
        return np.bincount(self.group, minlength=len(self.end))

    @cached_property
    def position(self) -> Ints:
        """Each failure's place within its group, from 0."""
        return np.arange(len(self.times)) - self._first[self.group]

    @property
    def _first(self) -> Ints:
        return np.cumsum(self.failures) - self.failures

    @cached_property
    def gaps(self) -> Floats:
        """The time to each failure from the one before, or from the start."""
        gaps, first = np.diff(self.times, prepend=0.0), self._first[self.failures > 0]
        gaps[first] = self.times[first]
        return gaps

    @cached_property
    def free_failures(self) -> Ints:
        """Failures whose timing is evidence: one that closes the record could lie nowhere else."""
        return self.failures - self.failure_terminated

    @cached_property
    def is_free(self) -> Bools:
        free = np.ones(len(self.times), dtype=bool)
        free[(self._first + self.free_failures)[self.free_failures < self.failures]] = False
        return free

    @cached_property
    def log_ratio_sum(self) -> Floats:
        """Σ ln(end / time), all that the failure times say about a power law's shape."""
        return self.total(np.log(self.end[self.group] / self.times))

    def total(self, values: Floats) -> Floats:
        """The sum within each group of one value per failure."""
        totals, some = np.zeros(len(self.end)), self.failures > 0
        totals[some] = np.add.reduceat(values, self._first[some], dtype=np.float64)
        return totals


def recurrences(times: ArrayLike, group: ArrayLike, end: ArrayLike) -> Recurrences:
    """Gather failures given in any order. An `end` of NaN stops at the group's last failure.

    Failures after the end are left out. So is one at time zero, which only starts the clock.
    """
    all_times, groups = np.asarray(times, np.float64), np.asarray(group, np.int64)
    ends = np.array(end, np.float64, ndmin=1)
    kept = (all_times > 0) & ~(all_times > ends[groups])
    all_times, groups = all_times[kept], groups[kept]
    next_group = np.diff(groups)
    if np.any((next_group < 0) | ((next_group == 0) & (np.diff(all_times) < 0))):
        order = np.lexsort((all_times, groups))
        all_times, groups = all_times[order], groups[order]
    last_failure = np.zeros(len(ends))
    last = np.flatnonzero(np.diff(groups, append=-1))
    last_failure[groups[last]] = all_times[last]
    open_ended = np.isnan(ends)
    return Recurrences(
        all_times, groups, np.where(open_ended, last_failure, ends), open_ended & (last_failure > 0)
    )


def ratio(numerator: Floats | Ints | float, denominator: Floats | Ints) -> Floats:
    """A quotient that is NaN wherever the denominator is not above zero."""
    quotient: Floats = numerator / np.where(denominator > 0, denominator, np.nan)
    return quotient
