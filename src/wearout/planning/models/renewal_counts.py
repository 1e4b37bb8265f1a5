"""The failures ahead of a part of a given age, by conditioning on its first failure."""

from __future__ import annotations

import numpy as np

from wearout.core.arrays import Floats
from wearout.planning.models.counts import Moments
from wearout.planning.models.long_run import mean_cycle
from wearout.planning.models.posterior import Posterior
from wearout.planning.models.quadrature import uniform_points
from wearout.planning.models.renewal import failures_from_new

_ROOTS, _WEIGHTS = uniform_points(5)


def renewal_counts(
    posterior: Posterior, age: Floats, horizon: Floats, interval: Floats | None = None
) -> Moments:
    """Chance, mean and variance of failures, for parts replaced on failure or at `interval`."""
    first_run = horizon if interval is None else np.clip(interval - age, 0, horizon)
    used = posterior.hazard(age)
    hazard = np.maximum(posterior.hazard(age + first_run) - used, 0)
    # A part far beyond its life fails at once, though rounding loses the difference.
    hazard[(used > 1e10) & (first_run > 0)[:, None]] = 1e3
    first_fails = -np.expm1(-hazard)
    after = _AfterRenewal(posterior, interval)
    mean, square = np.zeros((2, *hazard.shape))
    for root, weight in zip(_ROOTS, _WEIGHTS, strict=True):
        reached = np.log(np.maximum(used - np.log1p(-root * first_fails), 1e-300))
        failure_age = np.exp(posterior.log_scale + reached / posterior.shape)
        left = np.clip((age + horizon)[:, None] - failure_age, 0, horizon[:, None])
        further, variance = after.failures(left)
        mean += weight * first_fails * (1 + further)
        square += weight * first_fails * ((1 + further) ** 2 + variance)
    planned: Floats | float = 0.0
    if interval is not None:
        left = horizon - first_run
        further, variance = after.failures(left[:, None])
        mean += (1 - first_fails) * further
        square += (1 - first_fails) * (further**2 + variance)
        whole, rest = np.divmod(left, interval)
        hazard = hazard + whole[:, None] * posterior.hazard(interval) + posterior.hazard(rest)
        planned = (whole + (left > 0)) * posterior.reliability(interval)
    expected, odds = posterior.mean(mean), posterior.early_odds
    # Each renewal brings a geometric number of early failures.
    early = odds * (expected + planned)
    variance = (1 + odds) ** 2 * (posterior.mean(square) - expected**2) + early * (1 + odds)
    chance = posterior.mean(-np.expm1(-hazard - (np.log1p(odds) * planned)[:, None]))
    return np.minimum(chance, np.minimum(expected + early, 1)), expected + early, variance


class _AfterRenewal:
    """Counts from a new part: exact within one interval, at the long-run rate across several."""

    def __init__(self, posterior: Posterior, interval: Floats | None) -> None:
        self._posterior, self._interval = posterior, interval
        if interval is not None:
            self._first = failures_from_new(
                posterior.shape, interval[:, None] / posterior.mean_life
            )
            self._rate = -np.expm1(-posterior.hazard(interval)) / mean_cycle(posterior, interval)

    def failures(self, time: Floats) -> tuple[Floats, Floats]:
        shape, mean_life = self._posterior.shape, self._posterior.mean_life
        if self._interval is None:
            return failures_from_new(shape, time / mean_life)
        interval = self._interval[:, None]
        whole, rest = np.divmod(time, interval)
        mean, variance = failures_from_new(shape, rest / mean_life)
        per_interval = np.maximum(self._first[0], 1e-300)
        # Each failure shifts the later replacements, so the intervals blur into a steady rate.
        in_step = np.exp(-whole * self._posterior.hazard(self._interval))
        steady = per_interval + self._rate * (time - interval)
        mean = in_step * (whole * per_interval + mean) + (1 - in_step) * steady
        return mean, np.where(whole > 0, mean * self._first[1] / per_interval, variance)
