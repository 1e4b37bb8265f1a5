"""Points and sums for integrals. SciPy's rules would import its linear algebra, which is slow."""

from __future__ import annotations

import numpy as np
from scipy import special

from wearout.core.arrays import Floats


def uniform_points(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre points between 0 and 1, and their weights."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def normal_points(count: int) -> tuple[Floats, Floats]:
    """Gauss-Hermite points as cumulative probabilities, to serve any bell-like distribution."""
    points, weights = np.polynomial.hermite_e.hermegauss(count)
    return special.ndtr(points), weights / weights.sum()


def log_sum_exp(values: Floats, axis: int | tuple[int, int]) -> Floats:
    """For finite values, in a fifth of the time of SciPy's."""
    peak = values.max(axis=axis, keepdims=True)
    # Terms this small add nothing, and their underflow is slow.
    shares = np.exp(np.maximum(values - peak, -60))
    return np.asarray(np.log(shares.sum(axis=axis)) + peak.squeeze(axis))
