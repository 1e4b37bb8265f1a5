"""The Crow-AMSAA model: a machine expects λ·t^β failures by time t."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats
from wearout.repairable.recurrences import Recurrences, ratio


@dataclass(frozen=True)
class PowerLaw:
    """One curve per group, passing through `failures` at `end`. NaN where there is no fit.

    It is held by that point and not by λ, which overflows for a steep curve in a small unit.
    """

    beta: Floats
    failures: Floats
    end: Floats

    @property
    def lambda_(self) -> Floats:
        return self.expected_failures(1.0)

    def expected_failures(self, time: Floats | float) -> Floats:
        with np.errstate(over="ignore"):
            return self.failures * np.exp(self.beta * _log(ratio(time, self.end)))

    def intensity(self, time: Floats | float) -> Floats:
        """Failures per unit of time, at a time above zero."""
        return self.beta * self.expected_failures(time) / time

    @property
    def instantaneous_mtbf(self) -> Floats:
        return ratio(self.end, self.beta * self.failures)

    @property
    def cumulative_mtbf(self) -> Floats:
        return ratio(self.end, self.failures)

    @property
    def next_failure(self) -> Floats:
        """When the curve reaches one more failure: ((n + 1) / λ)^(1/β)."""
        return self.time_of(self.failures + 1)

    def time_of(self, failures: Floats) -> Floats:
        """When the curve reaches this many failures."""
        with np.errstate(over="ignore"):
            return self.end * np.exp(_log(ratio(failures, self.failures)) / self.beta)


def fit_power_law(history: Recurrences, *, unbiased: bool = False) -> PowerLaw:
    """Maximum likelihood for each group. `unbiased` removes β's upward bias in a short record."""
    count = history.free_failures - 1 if unbiased else history.failures
    beta = ratio(np.where(count > 0, count, np.nan), history.log_ratio_sum)
    return PowerLaw(beta, history.failures.astype(np.float64), history.end)


def _log(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(values)
