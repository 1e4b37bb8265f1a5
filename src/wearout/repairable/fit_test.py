"""Do the failure times follow a power law at all? The Cramér-von Mises test."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from wearout.core.arrays import Floats
from wearout.repairable.power_law import fit_power_law
from wearout.repairable.recurrences import Recurrences, ratio, recurrences

# The statistic's distribution depends only on the number of failures, and ever less on that.
_SIMULATED_SIZES = np.array([3, 4, 5, 6, 8, 12, 25])
_SIMULATED_RECORDS = 20_000


@dataclass(frozen=True)
class FitTest:
    """One entry per group. A small `p_value` rejects the power law; NaN is too few failures."""

    statistic: Floats
    p_value: Floats


def cramer_von_mises(history: Recurrences) -> FitTest:
    """The p-values come from a seeded simulation, and are good to about 0.01."""
    statistic = _statistic(history)
    size_class = np.searchsorted(_SIMULATED_SIZES, history.free_failures, side="right") - 1
    testable = (size_class >= 0) & ~np.isnan(statistic)
    p_value = np.full(len(statistic), np.nan)
    for index in np.unique(size_class[testable]):
        members = testable & (size_class == index)
        simulated = _simulated_statistics(int(_SIMULATED_SIZES[index]))
        as_large = len(simulated) - np.searchsorted(simulated, statistic[members])
        p_value[members] = (as_large + 1) / (len(simulated) + 1)
    return FitTest(statistic, p_value)


def _statistic(history: Recurrences) -> Floats:
    beta, group = fit_power_law(history, unbiased=True).beta, history.group
    fitted = np.exp(beta[group] * np.log(history.times / history.end[group]))
    observed = ratio(2 * history.position + 1, 2 * history.free_failures[group])
    squares = history.total((fitted - observed) ** 2 * history.is_free)
    return ratio(1 / 12, history.free_failures) + squares


@cache
def _simulated_statistics(size: int) -> Floats:
    times = np.sort(np.random.default_rng(size).random((_SIMULATED_RECORDS, size)))
    group = np.repeat(np.arange(_SIMULATED_RECORDS), size)
    return np.sort(_statistic(recurrences(times.ravel(), group, np.ones(_SIMULATED_RECORDS))))
