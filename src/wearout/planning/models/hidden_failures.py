"""Protective and standby devices, whose failures stay hidden until a test or a demand.

The probability of failure on demand (PFD) is the mean share of time in which too few of a group's
devices work. For one device it is 1 − (1 − e^−x) / x, near x / 2, with x = rate × test interval.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.models.quadrature import uniform_points

_ROOTS, _WEIGHTS = uniform_points(12)
# Intervals are sought between these multiples of a device's mean life.
_SHORTEST, _LONGEST = 1e-7, 3.0


@dataclass(frozen=True)
class Devices:
    """Groups that work while `needed` of their `count` like devices do, each failing at `rate`.

    `common_cause` is the share of failures that take all the devices at once (the beta factor). A
    test finds the `coverage` share of failures, and the rest wait for a `full_test`. Where tests
    are `staggered`, each takes one device in turn.
    """

    rate: Floats
    count: Floats
    needed: Floats
    common_cause: Floats
    coverage: Floats
    full_test: Floats
    staggered: Bools

    def __getitem__(self, chosen: Bools | Ints) -> Devices:
        return Devices(**{name: values[chosen] for name, values in vars(self).items()})

    def failure_on_demand(self, interval: Floats) -> Floats:
        """The mean over the time between tests, and over the tests between two full ones."""
        tests = np.where(self.coverage < 1, np.maximum(self.full_test / interval, 1), 1)
        since_test = _ROOTS[:, None] * interval
        # Two points with the mean and variance of the number of tests since the full one.
        spread = np.sqrt((tests**2 - 1) / 12)
        at = (np.maximum((tests - 1) / 2 + side * spread, 0) for side in (-1, 1))
        return np.asarray(sum(_WEIGHTS @ self._down(since_test, interval, it) for it in at) / 2)

    def _down(self, since_test: Floats, interval: Floats, tests: Floats) -> Floats:
        turns = np.where(self.staggered, self.count, 1)

        def failed(rate: Floats, age: Floats, every: Floats) -> Floats:
            missed = np.log1p((1 - self.coverage) * np.expm1(-rate * interval * every))
            return -np.expm1(missed * tests / every - rate * age)

        most = int(self.count.max(initial=1))
        by_number_failed = np.zeros((most + 1, *since_test.shape))
        by_number_failed[0] = 1
        for device in range(most):
            age = since_test + device * interval * self.staggered
            chance = failed(self.rate * (1 - self.common_cause), age, turns) * (device < self.count)
            by_number_failed += chance * (np.roll(by_number_failed, 1, axis=0) - by_number_failed)
        too_many = np.arange(most + 1)[:, None, None] > self.count - self.needed
        together = failed(self.rate * self.common_cause, since_test, np.ones_like(turns))
        return np.asarray(together + (1 - together) * (by_number_failed * too_many).sum(axis=0))

    @property
    def mean_life(self) -> Floats:
        """Of the group left untested: the sum of the waits for each failure, or a common one."""
        life, reached = np.zeros(len(self.rate)), np.ones(len(self.rate))
        for lost in range(int(self.count.max(initial=1))):
            alone = np.maximum(self.count - lost, 1) * self.rate * (1 - self.common_cause)
            either = alone + self.rate * self.common_cause
            life += reached / either * (self.count - lost >= self.needed)
            reached *= alone / either
        return life

    def untested(self, demand_rate: Floats) -> Floats:
        """The PFD where only a demand shows a failure: each is followed by a wait for one."""
        return 1 / (1 + demand_rate * self.mean_life)

    def least_failure_on_demand(self) -> Floats:
        """What remains however often they are tested, of the faults that the tests miss."""
        return self.failure_on_demand(_SHORTEST / self.rate)

    def longest_interval(self, tolerable: Floats) -> Floats:
        """At which the PFD is tolerable, by bisection."""
        low, high = _SHORTEST / self.rate, _LONGEST / self.rate
        for _ in range(36):
            middle = np.sqrt(low * high)
            safe = self.failure_on_demand(middle) <= tolerable
            low, high = np.where(safe, middle, low), np.where(safe, high, middle)
        return low

    def cheapest_interval(self, test_cost: Floats, loss_rate: Floats) -> Floats:
        """With the least test_cost / T + loss_rate × PFD, by a grid that closes in on it.

        `loss_rate` is the rate of demands times the cost of failing one.
        """
        best, reach = np.sqrt(_SHORTEST * _LONGEST) / self.rate, np.log(_LONGEST / _SHORTEST) / 2
        for _ in range(8):
            tried = np.minimum(
                best * np.exp(np.linspace(-reach, reach, 13))[:, None], _LONGEST / self.rate
            )
            cost = np.array(
                [test_cost / it + loss_rate * self.failure_on_demand(it) for it in tried]
            )
            best, reach = tried[cost.argmin(axis=0), np.arange(len(best))], reach / 6
        return np.asarray(best)
