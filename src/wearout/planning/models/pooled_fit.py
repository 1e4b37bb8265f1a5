"""The joint posterior of a pool's one shape and its items' scales, for all pools at once.

It is worked out at a few shapes, and carried between them by local polynomials.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.threads import each_in_threads
from wearout.planning.models import frailty
from wearout.planning.models.likelihood import LOG_SHAPES, Likelihood, summed
from wearout.planning.models.lookup import between_knots, resampling
from wearout.planning.models.posterior import (
    Posterior,
    log_gamma_quantiles,
)
from wearout.planning.models.prior import Prior
from wearout.planning.models.quadrature import log_sum_exp, normal_points
from wearout.planning.models.rates import Rate

_CELLS = 480  # puts a cell boundary at shape 1
_EDGES = np.linspace(LOG_SHAPES[0], LOG_SHAPES[-1], _CELLS + 1)
_CENTRES = (_EDGES[1:] + _EDGES[:-1]) / 2
_SHAPE_POINTS, _RATE_POINTS = 7, 5  # enough to hold a long-run cost within 0.3%
# In a large plant, fewer points do as well where this many failures stand behind nearly all items.
_FEW_POINTS, _MANY_ITEMS, _SURE_OF_SHAPE, _SURE_OF_RATE = 3, 2000, 100, 8
_MOST_TIMES_SHOWN = 20  # the rate that an item has shown
_MISFIT_ODDS = 50  # per member, so that about one sound pool in fifty loses an item
_ITEMS_AT_ONCE = 1500  # whose quadrature points fit the processor's cache
_ALL = slice(None)
_SHAPE_LEVELS = np.array([0.05, 0.5, 0.95])


@dataclass(frozen=True)
class PooledFit:
    """Per item, but for `shape_cdf`, which has a row per pool over the edges of the shape grid.

    Given the shape, an item's rate (with ages in its `unit`) is gamma distributed; the gamma's
    parameters are held at the knots. Without `pool_failures` it all means nothing.
    """

    pool: Ints
    pool_failures: Floats
    unit: Floats
    random_chance: Floats
    shape_cdf: Floats
    log_gamma_shape: Floats
    log_gamma_rate: Floats
    no_wear: Floats | float = 1.0

    @property
    def wear_out_chance(self) -> Floats:
        """The chance that failures are not purely random, and the shape is above `no_wear`."""
        cell, share = np.divmod(np.interp(np.log(self.no_wear), _EDGES[:-1], np.arange(_CELLS)), 1)
        low, high = (self.shape_cdf[self.pool, cell.astype(np.int64) + step] for step in (0, 1))
        below = low + share * (high - low)
        return np.asarray(np.clip(1 - below, 0, 1) * (1 - self.random_chance))

    def shape_quantiles(self, levels: Floats, items: Ints | slice = _ALL) -> Floats:
        """Items × levels."""
        pools, of_item = np.unique(self.pool[items], return_inverse=True)
        cdf, rows = self.shape_cdf[pools], np.arange(len(pools))[:, None]
        # Adding the row number sorts all the rows as one, so that one search serves them.
        found = np.searchsorted((cdf + rows).ravel(), levels + rows)
        upper = np.clip(found - rows * (_CELLS + 1), 1, _CELLS)
        low, high = cdf[rows, upper - 1], cdf[rows, upper]
        share = (levels - low) / np.maximum(high - low, 1e-300)
        shapes = np.exp(_EDGES[upper - 1] + share * (_EDGES[1] - _EDGES[0]))
        return np.asarray(shapes[of_item])

    def estimates(self) -> dict[str, Floats]:
        """The shape with its 90% bounds, and how much stands behind it."""
        low, shape, high = self.shape_quantiles(_SHAPE_LEVELS).T
        siblings, lives = np.bincount(self.pool)[self.pool] - 1, self.pool_failures.astype(int)
        bounded = {"shape": shape, "shape_low": low, "shape_high": high}
        return bounded | {"siblings": siblings, "lives": lives}

    def is_sure(self, items: Ints) -> bool:
        """Whether these items are many, and nearly all have a well known shape."""
        failures = self.pool_failures[items]
        return len(items) >= _MANY_ITEMS and bool(np.quantile(failures, 0.05) >= _SURE_OF_SHAPE)

    def thinned(self, share: Floats) -> PooledFit:
        """The same shapes, with this share of each item's hazard."""
        return replace(self, log_gamma_rate=self.log_gamma_rate - np.log(share)[:, None])

    def rate_given(self, shapes: Floats, items: Ints | slice = _ALL) -> tuple[Floats, Floats]:
        """The gamma's shape, and the log of its rate parameter in the ages' own unit."""
        log_shapes = np.log(shapes)
        gamma_shape = np.exp(between_knots(LOG_SHAPES, self.log_gamma_shape[items], log_shapes))
        log_rate = between_knots(LOG_SHAPES, self.log_gamma_rate[items], log_shapes)
        return gamma_shape, log_rate + shapes * np.log(self.unit[items])[:, None]

    def posterior(self, trusted: Bools, fallback: Rate, shape: Floats | float = 1) -> Posterior:
        """Quadrature points. Items not `trusted` fail at the `fallback` rate, with this `shape`."""
        sure = self.is_sure(np.flatnonzero(trusted))
        levels, shape_weight = normal_points(_FEW_POINTS if sure else _SHAPE_POINTS)
        shapes = self.shape_quantiles(levels)
        gamma_shape, log_gamma_rate = self.rate_given(shapes)
        shapes[~trusted] = 1
        gamma_shape[~trusted] = fallback.evidence[~trusted, None]
        log_gamma_rate[~trusted] = np.log(fallback.evidence / fallback.value)[~trusted, None]
        sure = sure and bool(np.quantile(gamma_shape, 0.05) >= _SURE_OF_RATE)
        rate_points = _FEW_POINTS if sure else _RATE_POINTS
        log_rates = log_gamma_quantiles(gamma_shape, rate_points) - log_gamma_rate[..., None]
        log_scale = (-log_rates / shapes[..., None]).reshape(len(shapes), -1)
        # At a low shape the scale is a high power of the rate, whose tail would give any count.
        least = -np.log(_MOST_TIMES_SHOWN * fallback.value)[:, None] - special.gammaln(
            1 + 1 / shapes
        )
        log_scale = np.maximum(
            log_scale, np.repeat(np.where(shapes < 1, least, -np.inf), rate_points, axis=1)
        )
        given = np.where(trusted, 1, shape)[:, None]
        shapes, log_scale = shapes * given, log_scale - special.gammaln(1 + 1 / given)
        return Posterior(
            np.repeat(shapes, rate_points, axis=1),
            np.minimum(log_scale, 60 - np.log(fallback.value)[:, None]),
            np.outer(shape_weight, normal_points(rate_points)[1]).ravel(),
            np.zeros(len(shapes)),
        )


def fit_pools(items: Likelihood, pool: Ints, prior: Prior, kind: Ints | None = None) -> PooledFit:
    """`pool` has a value per item. An item that plainly does not fit its pool leaves it.

    Items of one `kind` teach each other what shapes are usual in this plant.
    """
    pool = _without_misfits(pool, items.log_evidence(), prior)
    merged, prior = items.merged(pool), prior if kind is None else prior.among(kind, pool)
    evidence = merged.log_evidence()
    gamma_shape, log_gamma_rate = (values[:, pool] for values in merged.gamma())
    shared = np.flatnonzero((np.bincount(pool) > 1)[pool] & (merged.failures > 0)[pool])
    shared = shared[np.argsort(pool[shared], kind="stable")]
    pools, renumbered = np.unique(pool[shared], return_inverse=True)

    def share_rates(knots: Ints) -> None:
        """At several shapes at once, as if each had pools of its own."""
        knot, apart = knots[:, None], renumbered + len(pools) * np.arange(len(knots))[:, None]
        rates = frailty.together(
            items.count[knot, shared].ravel(), items.exposure[knot, shared].ravel(), apart.ravel()
        )
        log_evidence = rates.log_evidence.reshape(len(knots), -1) - LOG_SHAPES[knot]
        evidence[knot, pools] = merged.log_density[knot, pools] + log_evidence
        gamma_shape[knot, shared] = rates.gamma_shape.reshape(len(knots), -1)
        log_gamma_rate[knot, shared] = rates.log_gamma_rate.reshape(len(knots), -1)

    if size := len(shared) * len(LOG_SHAPES):
        lots = min(math.ceil(size / _ITEMS_AT_ONCE), len(LOG_SHAPES))
        each_in_threads(share_rates, np.array_split(np.arange(len(LOG_SHAPES)), lots), size)

    in_cells = evidence.T @ resampling(LOG_SHAPES, _CENTRES)
    cdf = np.pad(np.cumsum(prior.updated(in_cells, _CENTRES), axis=1), ((0, 0), (1, 0)))
    return PooledFit(
        pool,
        merged.failures[pool],
        items.unit,
        prior.chance_of_random(in_cells, _CENTRES, merged.failures.sum())[pool],
        cdf / cdf[:, -1:],
        np.log(gamma_shape).T,
        log_gamma_rate.T,
    )


def _without_misfits(pool: Ints, evidence: Floats, prior: Prior) -> Ints:
    """Give a pool of its own to each item whose lives plainly have another shape than its peers'.

    The test is the Bayes factor for sharing, against odds that grow with the size of the pool.
    """
    cells = _CENTRES[::8]
    own = evidence.T @ resampling(LOG_SHAPES, cells)
    log_prior = prior.log_mass(cells)
    apart = log_sum_exp(own + log_prior, axis=1)
    pool = pool.copy()
    suspect: Bools = np.bincount(pool)[pool] > 1
    while suspect.any():
        members = np.unique(pool[suspect], return_inverse=True)[1]
        whole = summed(own[suspect].T, members, members.max() + 1).T[members] + log_prior
        peers = log_sum_exp(whole - own[suspect], axis=1)
        against = apart[suspect] + peers - log_sum_exp(whole, axis=1)
        worst = np.zeros(members.max() + 1)
        np.maximum.at(worst, members, against)
        # One gross misfit makes its peers look odd too, so the worst leave first.
        limit = np.maximum(np.log(_MISFIT_ODDS * np.bincount(members)), worst / 2)
        leaving = np.flatnonzero(suspect)[against > limit[members]]
        left = pool[leaving]
        pool[leaving] = pool.max() + 1 + np.arange(len(leaving))
        suspect = np.isin(pool, left)
    return np.unique(pool, return_inverse=True)[1]
