"""At one shape, integrate out the rates of a pool's items.

A gamma frailty model: item i has cumulative hazard rateᵢ × age^shape, and the rates of a pool are
gamma distributed, with an unknown frailty shape and level (the gamma's rate parameter). The rates
integrate out in closed form, the frailty shape on a grid, and the level by quadrature at its mode.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Floats, Ints
from wearout.planning.models.quadrature import log_sum_exp

# From rates within 6% of each other to rates that differ a hundredfold.
FRAILTY_SHAPES = np.array([300.0, 30.0, 10.0, 4.5, 2.2, 1.2, 0.65, 0.35])
FRAILTY_PRIOR = np.array([0.2, 0.15, 0.15, 0.15, 0.125, 0.1, 0.075, 0.05])

# Evenly spaced under sinh, which follows the exponential tails of a pool with few failures.
_STEPS = np.linspace(-1.75, 1.75, 11)
_OFFSETS = 2.5 * np.sinh(_STEPS)
_LOG_WIDTHS = np.log(2.5 * np.cosh(_STEPS) * (_STEPS[1] - _STEPS[0]))
# With this many items and failures in a pool the level is all but normal: Gauss-Hermite serves.
_LARGE_POOL = 100
_NORMAL_OFFSETS = np.sqrt(3) * np.array([-1.0, 0, 1])
_NORMAL_LOG_WIDTHS = np.log(np.sqrt(2 * np.pi) * np.array([1, 4, 1]) / 6) + _NORMAL_OFFSETS**2 / 2


@dataclass(frozen=True)
class Rates:
    """Each pool's log evidence, and the gamma nearest to the posterior of each item's rate."""

    log_evidence: Floats
    gamma_shape: Floats
    log_gamma_rate: Floats


def together(failures: Floats, exposure: Floats, pool: Ints) -> Rates:
    """Items sorted by `pool` (0, 1, 2, …), each pool with a failure. Exposure is Σ age^shape."""
    large = np.minimum(np.bincount(pool), np.bincount(pool, failures)) >= _LARGE_POOL
    rates = Rates(np.empty(len(large)), *np.empty((2, len(pool))))
    for pools, rule in (
        (large, (_NORMAL_OFFSETS, _NORMAL_LOG_WIDTHS)),
        (~large, (_OFFSETS, _LOG_WIDTHS)),
    ):
        if pools.any():
            items = pools[pool]
            own = _together(
                failures[items], exposure[items], (np.cumsum(pools) - 1)[pool[items]], *rule
            )
            rates.log_evidence[pools] = own.log_evidence
            rates.gamma_shape[items], rates.log_gamma_rate[items] = (
                own.gamma_shape,
                own.log_gamma_rate,
            )
    return rates


def _together(
    failures: Floats, exposure: Floats, pool: Ints, offsets: Floats, log_widths: Floats
) -> Rates:
    starts = np.flatnonzero(np.diff(pool, prepend=-1))
    sizes = np.diff(starts, append=len(pool))
    frailty = FRAILTY_SHAPES[:, None]
    updated = frailty + failures
    mode, width = _level_mode(failures, exposure, sizes, starts)
    # The special functions are dear, and items share few numbers of failures.
    counts, of_item = np.unique(failures, return_inverse=True)
    log_gamma = special.gammaln(frailty + counts) - special.gammaln(frailty)
    constant = np.add.reduceat(log_gamma.take(of_item, axis=1), starts, axis=1)
    constant += np.log(FRAILTY_PRIOR)[:, None] + np.log(width)

    log_level = mode + width * offsets[:, None, None]
    gamma_rate = np.repeat(np.exp(log_level), sizes, axis=2) + exposure
    log_gamma_rate = np.log(gamma_rate)
    log_weight = (
        frailty * sizes * log_level
        - np.add.reduceat(updated * log_gamma_rate, starts, axis=2)
        + constant
        + log_widths[:, None, None]
    )
    log_evidence = log_sum_exp(log_weight, axis=(0, 1))
    weight = np.exp(log_weight - log_evidence)
    per_item = np.repeat(weight, sizes, axis=2)
    mean = (updated * (per_item / gamma_rate).sum(axis=0)).sum(axis=0)
    digamma = special.digamma(frailty + counts).take(of_item, axis=1)
    mean_log = (np.repeat(weight.sum(axis=0), sizes, axis=1) * digamma).sum(axis=0)
    mean_log -= np.einsum("abi,abi->i", per_item, log_gamma_rate)
    gamma_shape = _gamma_shape(np.log(mean) - mean_log)
    return Rates(log_evidence, gamma_shape, np.log(gamma_shape / mean))


def _level_mode(
    failures: Floats, exposure: Floats, sizes: Ints, starts: Ints
) -> tuple[Floats, Floats]:
    """The mode and width of the log level's posterior (it is log-concave), by frailty and pool."""
    frailty = FRAILTY_SHAPES[:, None]
    updated = frailty + failures
    total_failures = np.add.reduceat(failures, starts)
    mode = np.log(frailty * np.add.reduceat(exposure, starts) / total_failures)
    low, high = np.full_like(mode, -np.inf), np.full_like(mode, np.inf)
    for attempt in range(40):
        share = exposure / (np.repeat(np.exp(mode), sizes, axis=1) + exposure)
        expected = updated * share
        slope = np.add.reduceat(expected, starts, axis=1) - total_failures
        curvature = np.add.reduceat(expected * (1 - share), starts, axis=1) + 1e-12
        width = np.minimum(curvature**-0.5, 4.0)
        if np.all(np.abs(slope) * width < 0.2):
            break
        low, high = np.where(slope > 0, mode, low), np.where(slope > 0, high, mode)
        reach = 2.0 + attempt
        proposed = mode + np.clip(slope / curvature, -reach, reach)
        overshot = (proposed < low) | (proposed > high)
        mode = np.where(overshot, (low + high) / 2, proposed)
    return mode, width


def _gamma_shape(log_gap: Floats) -> Floats:
    """The shape at which log(mean) − mean(log) is `log_gap`: Minka's start, and one step."""
    gap = np.clip(log_gap, 1e-8, 6.0)
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    return np.asarray(shape * (np.log(shape) - special.digamma(shape)) / gap)
