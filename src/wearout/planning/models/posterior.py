"""The posterior of each item's cumulative hazard, rate × age^shape, as weighted points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.threads import each_in_threads
from wearout.planning.models.quadrature import normal_points

SMALLEST_SHAPE, LARGEST_SHAPE = 0.25, 16.0  # beyond any life seen in practice
_LARGEST_LOG_HAZARD = 60.0  # certain failure, well short of overflow
_POINTS_IN_BLOCK = 40_000
_PER_ITEM = ("shape", "log_scale", "early_share", "repairs")


@dataclass(frozen=True)
class Posterior:
    """Quadrature points of the posterior: items × points, with one row of weights for all.

    An `early_share` of each item's new parts fail at once. The points describe the rest.
    `repairs`, if given, holds a weight, a power and a log scale for each item: those expected by
    an age are weight × (age / scale)^power, in failures' worth.
    """

    shape: Floats
    log_scale: Floats
    weight: Floats
    early_share: Floats = field(default_factory=lambda: np.zeros(1))
    repairs: Floats | None = None

    def __len__(self) -> int:
        return len(self.shape)

    def __getitem__(self, chosen: Bools | Ints | slice) -> Posterior:
        own = {key: it[chosen] for key in _PER_ITEM if (it := getattr(self, key)) is not None}
        return Posterior(weight=self.weight, **own)

    def mean(self, per_point: Floats) -> Floats:
        return per_point @ self.weight

    def variance(self, per_point: Floats) -> Floats:
        return self.mean((per_point - self.mean(per_point)[:, None]) ** 2)

    def log_hazard(self, age: Floats) -> Floats:
        """The log of the cumulative hazard at each item's `age`, per point."""
        log_age = np.log(np.maximum(age, 1e-300))[:, None]
        return np.minimum(self.shape * (log_age - self.log_scale), _LARGEST_LOG_HAZARD)

    def hazard(self, age: Floats) -> Floats:
        return np.exp(self.log_hazard(age))

    @cached_property
    def log_shape(self) -> Floats:
        return np.log(self.shape)

    @cached_property
    def mean_life(self) -> Floats:
        return np.asarray(np.exp(self.log_scale + special.gammaln(1 + 1 / self.shape)))

    @property
    def early_odds(self) -> Floats:
        """The early failures that each renewal brings, before a part is in that lasts."""
        return self.early_share / (1 - self.early_share)

    @property
    def scale(self) -> Floats:
        return np.exp(self.mean(self.log_scale))

    def reliability(self, age: Floats) -> Floats:
        return self.mean(np.exp(-self.hazard(age)))

    def age_at(self, reliability: Floats) -> Floats:
        """The age that a new part reaches with this probability, doubt about the model included."""
        log_ages = self.log_scale + np.log(-np.log(reliability))[:, None] / self.shape
        low, high = log_ages.min(axis=1), log_ages.max(axis=1)
        for _ in range(50):
            middle = (low + high) / 2
            safe = self.reliability(np.exp(middle)) >= reliability
            low, high = np.where(safe, middle, low), np.where(safe, high, middle)
        return np.asarray(np.exp(low))

    def in_blocks(self, work: Callable[[Ints], None], chosen: Bools) -> None:
        """Work on the chosen items' numbers, in lots whose points fit the processor's cache."""
        items, points = np.flatnonzero(chosen), len(self.weight)
        size = _POINTS_IN_BLOCK // max(points, 16)
        blocks = [items[start : start + size] for start in range(0, len(items), size)]
        each_in_threads(work, blocks, len(items) * points)


def log_gamma_quantiles(gamma_shape: Floats, count: int) -> Floats:
    """Logs of a unit gamma's quantiles at `normal_points(count)`, on a new last axis."""
    axis, table = _log_gamma_table(count)
    log_shape = np.log(gamma_shape)
    standard = np.stack([np.interp(log_shape, axis, column) for column in table.T], axis=-1)
    return np.asarray(log_shape[..., None] + standard / np.sqrt(gamma_shape)[..., None])


@cache
def _log_gamma_table(count: int) -> tuple[Floats, Floats]:
    axis = np.linspace(np.log(0.1), np.log(1e6), 600)
    shapes = np.exp(axis)[:, None]
    quantiles = special.gammaincinv(shapes, normal_points(count)[0])
    return axis, np.log(quantiles / shapes) * np.sqrt(shapes)
