"""A part that is renewed at each change-out, and whose life is Weibull but for early failures."""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import partial
from typing import ClassVar

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.models.counts import Moments
from wearout.planning.models.early_failures import find_early_failures
from wearout.planning.models.first_lives import from_equilibrium, likely_age, were_new
from wearout.planning.models.likelihood import likelihood, pool_units
from wearout.planning.models.pooled_fit import PooledFit, fit_pools
from wearout.planning.models.practice import changed_on_condition, current_intervals, has_lapsed
from wearout.planning.models.prior import Prior
from wearout.planning.models.rates import Rate
from wearout.planning.models.renewal_counts import renewal_counts
from wearout.planning.models.risk_intervals import RiskIntervals, risk_intervals
from wearout.planning.models.timelines import Timelines

FEWEST_LIVES = 2  # one life says nothing of a shape; a first stretch counts as half of one
_POOL_WEIGHT = 4  # in renewals: an item's own few lives must not make its lives look regular
_FEW_PLANNED = 0.25  # for each life that ran to its end
# Below this shape failures come in bursts, and the Weibull's mean rests on lives too short to be
# seen. Such an item is worked with at this shape, and at the rate that it has shown.
_BURSTY_SHAPE = 0.6
_AGE_LEVELS = (1 / 6, 1 / 2, 5 / 6)


class WeibullLife:
    """`posterior` follows `fit` where the pool has lives enough, and `fallback` elsewhere.

    A part that has not been renewed on record is at least `least_age` old. Its `age` is then the
    likeliest, or NaN without a life model, unless it is among those that `were_new` at first.
    """

    name: ClassVar[str] = "weibull"

    def __init__(self, timelines: Timelines, prior: Prior, fallback: Rate, trending: Bools) -> None:
        stretches = risk_intervals(timelines)
        self.least_age = stretches.exit[stretches.running]
        self.age_known = stretches.known[stretches.running]
        self.current_interval = current_intervals(timelines, stretches)
        # A trending item's gaps are not alike, so they must not shape its siblings' model.
        pool = np.where(trending, -1 - np.arange(len(timelines)), timelines.pool)
        pooled = replace(timelines, pool=np.unique(pool, return_inverse=True)[1])

        self.on_condition = changed_on_condition(pooled, stretches, self.current_interval)
        self.fit, whole_lives = self._fit(
            pooled, stretches, prior.among(timelines.kind, pooled.pool)
        )

        self._fitted = np.bincount(self.fit.pool, whole_lives)[self.fit.pool] >= FEWEST_LIVES
        self.applies = self._fitted & ~trending
        self.weight = self.applies.astype(np.float64)
        shape = self.fit.estimates()["shape"]
        bursty = self._fitted & (shape < _BURSTY_SHAPE)
        self._scale = (posterior := self.fit.posterior(self._fitted, fallback)).scale
        if bursty.any():
            posterior = self.fit.posterior(
                self._fitted & ~bursty, fallback, np.where(bursty, _BURSTY_SHAPE, 1)
            )
        self._blind = timelines.blind * ~bursty
        self.posterior = replace(posterior, early_share=self.early.share * (self._fitted & ~bursty))
        self._guessed = ~self.age_known & self.applies & ~self.were_new
        self.age = np.where(self.age_known | self.applies, self.least_age, np.nan)
        self.age[self._guessed] = self._age_at(np.flatnonzero(self._guessed), 0.5)

    def _fit(
        self, timelines: Timelines, stretches: RiskIntervals, prior: Prior
    ) -> tuple[PooledFit, Floats]:
        """The fit, and each item's worth of whole lives. Sets `early`, `lives` and `were_new`."""
        pool = timelines.pool
        failed = timelines.in_pool(timelines.total(timelines.counted))
        planned = np.bincount(stretches.item, stretches.planned, len(pool))
        caught = timelines.in_pool(planned * self.on_condition)
        worn = stretches.planned & self.on_condition[stretches.item]
        stretches = replace(stretches, failed=stretches.failed | worn)
        # By the elementary renewal theorem, whatever the shape.
        time = np.maximum(timelines.in_pool(timelines.observed), 1e-100)
        mean_life = time / np.maximum(failed + caught, 0.5)

        lives = stretches[stretches.known].beyond(timelines.blind)
        self.early = find_early_failures(lives, pool, _usual_life(timelines), prior)
        self.lives = lives.beyond(self.early.window) if self.early.window.any() else lives
        first = stretches[~stretches.known & timelines.complete[stretches.item]].informative()
        unit = pool_units(pool, self.lives, first)
        later = likelihood(self.lives, unit)

        # Planned replacement keeps a part out of the equilibrium of its failures.
        left_alone = timelines.in_pool(planned) - caught <= _FEW_PLANNED * (failed + caught)
        free = first[left_alone[first.item]]
        as_old = from_equilibrium(free, unit, mean_life / (1 - self.early.share))
        self.were_new = were_new(later, as_old, likelihood(free, unit), timelines, prior)
        opening = likelihood(first.beyond(self.early.window), unit).where(self.were_new, as_old)

        ends = fit_pools(later + opening, pool, prior, timelines.kind)
        # Late booking thins the shortest lives, which lifts a shape by up to delay / life.
        ends = replace(ends, no_wear=1 + timelines.blur / mean_life)
        # Koziol and Green's model: a fixed share of the lives that end are caught before they fail.
        fit = ends.thinned((failed + 0.5) / (failed + 0.5 + caught))
        return fit, later.failures + opening.failures / np.where(self.were_new, 1, 2)

    def _age_at(self, items: Ints, level: float) -> Floats:
        least = self.least_age[items]
        age = likely_age(self.posterior[items], least, level)
        return np.fmin(age, np.maximum(self.current_interval[items], least))

    def moments(self, horizon: Floats) -> Moments:
        chance, mean, square = moments = np.zeros((3, len(horizon)))
        interval = self.current_interval
        replaced = np.isfinite(interval) & ~has_lapsed(self.least_age, interval)

        def count(timed: bool, guessed: bool, at: Ints) -> None:
            posterior, due = self.posterior[at], interval[at] if timed else None
            ages = [self._age_at(at, it) for it in _AGE_LEVELS] if guessed else [self.age[at]]
            by_age = np.array([renewal_counts(posterior, it, horizon[at], due) for it in ages])
            by_age[:, 2] += by_age[:, 1] ** 2
            moments[:, at] = by_age.mean(axis=0)

        for timed, guessed in itertools.product((False, True), repeat=2):
            alike = self.applies & (replaced == timed) & (self._guessed == guessed)
            self.posterior.in_blocks(partial(count, timed, guessed), alike)
        # A life too short to show joins the stoppage before it, and is not counted.
        seen = np.maximum(self.posterior.reliability(self._blind / 2), 1e-9)
        variance = seen**2 * (square - mean**2) + seen * (1 - seen) * mean
        return np.minimum(chance, seen * mean), seen * mean, variance

    def estimates(self) -> dict[str, Floats]:
        columns, posterior = self.fit.estimates(), self.posterior
        for key in ("shape", "shape_low", "shape_high"):
            columns[key] = np.where(self._fitted, columns[key], np.nan)
        has_early = self.early.share > 0
        of_life = {
            "scale": self._scale,
            "mean_life": np.exp(posterior.mean(np.log(posterior.mean_life))),
            "wear_out_chance": self.fit.wear_out_chance,
            "early_share": np.where(has_early, self.early.share, np.nan),
            "early_window": np.where(has_early, self.early.window, np.nan),
        }
        columns |= {"gap_shape": columns["shape"], "gap_shape_high": columns["shape_high"]}
        return columns | {key: np.where(self.applies, it, np.nan) for key, it in of_life.items()}


def _usual_life(timelines: Timelines) -> Floats:
    """Each item's time between renewals, drawn toward its pool's, and no longer than a record."""
    renewals, time = timelines.total(timelines.time > 0), timelines.in_pool(timelines.observed)
    of_pool = time / timelines.in_pool(np.maximum(renewals, 1))
    own = (timelines.observed + _POOL_WEIGHT * of_pool) / (np.maximum(renewals, 1) + _POOL_WEIGHT)
    return np.asarray(np.maximum(own, 1e-100))
