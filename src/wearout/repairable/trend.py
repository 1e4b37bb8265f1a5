"""Are failures coming closer together, or further apart? Three two-sided tests."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.repairable.recurrences import Recurrences, ratio

# With fewer gaps their spread is too uncertain to divide by.
_FEWEST_GAPS = 3
_ROUNDING_SPREAD = 1e-9


@dataclass(frozen=True)
class TrendTest:
    """One entry per group. `p_value` is NaN where there are too few failures to test."""

    statistic: Floats
    p_value: Floats
    worsening: Bools


def mil_hdbk_189(history: Recurrences) -> TrendTest:
    """The exact test of a constant rate against a power law."""
    return _chi_square_test(history.log_ratio_sum, history.free_failures)


def pooled_mil_hdbk_189(history: Recurrences) -> TrendTest:
    """One test of a trend shared by all groups, each of which may have its own rate."""
    return _chi_square_test(
        history.log_ratio_sum.sum(keepdims=True), history.free_failures.sum(keepdims=True)
    )


def laplace(history: Recurrences) -> TrendTest:
    """Tests a constant rate by how far the mean failure time lies from mid-record."""
    return _normal_test(_laplace_score(history))


def lewis_robinson(history: Recurrences) -> TrendTest:
    """Tests like gaps of any distribution, so clustered failures do not pass for a trend."""
    return _normal_test(ratio(_laplace_score(history), gap_variation(history)))


def pooled_lewis_robinson(history: Recurrences) -> TrendTest:
    """One test for all groups. No group's gaps are taken to be more regular than random ones."""
    weight = np.sqrt(history.free_failures)
    spread = np.sqrt(((weight * np.fmax(gap_variation(history), 1)) ** 2).sum(keepdims=True))
    return _normal_test(ratio(np.nansum(weight * _laplace_score(history)), spread))


def gap_variation(history: Recurrences) -> Floats:
    """The gaps' standard deviation over their mean, or zero where it cannot be told."""
    mean_gap = ratio(history.total(history.gaps), history.failures)
    squares = history.total((history.gaps / mean_gap[history.group] - 1) ** 2)
    variation = np.sqrt(ratio(squares, history.failures - 1))
    testable = (history.failures >= _FEWEST_GAPS) & (variation > _ROUNDING_SPREAD)
    return np.where(testable, variation, 0.0)


def _laplace_score(history: Recurrences) -> Floats:
    from_middle = history.times / history.end[history.group] - 0.5
    return ratio(history.total(from_middle * history.is_free), np.sqrt(history.free_failures / 12))


def _normal_test(score: Floats) -> TrendTest:
    return TrendTest(score, 2 * special.ndtr(-np.abs(score)), score > 0)


def _chi_square_test(log_ratio_sum: Floats, free_failures: Ints) -> TrendTest:
    testable_sum = np.where(log_ratio_sum > 0, log_ratio_sum, np.nan)
    below = special.gammainc(free_failures, testable_sum)
    above = special.gammaincc(free_failures, testable_sum)
    return TrendTest(2 * testable_sum, 2 * np.minimum(below, above), below < above)
