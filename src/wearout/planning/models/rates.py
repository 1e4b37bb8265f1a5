"""Failure rates that take no account of age: over the whole record."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats
from wearout.planning.models.counts import NegativeBinomial
from wearout.planning.models.timelines import Timelines


@dataclass(frozen=True)
class Rate:
    """Failures per unit of time, and how many failures' worth of evidence stands behind it."""

    value: Floats
    evidence: Floats

    def counts(
        self, horizon: Floats, drift: float = 0.0, clustering: float = 0.0
    ) -> NegativeBinomial:
        """`drift` is the rate's squared relative scatter; `clustering` adds repeat failures."""
        mean = self.value * horizon
        return NegativeBinomial(mean, mean * (1 + clustering + mean * (1 / self.evidence + drift)))


def long_run_rate(
    timelines: Timelines,
    failures: Floats | None = None,
    likeness: float = 1,
    share: Floats | float = 1,
) -> Rate:
    """Each item's rate, drawn toward its pool's by the weight of `likeness` failures.

    `failures` are each item's, where not all count in full. The pool's rate is cut to a `share`.
    """
    failures = timelines.total(timelines.counted) if failures is None else failures
    plant = (failures.sum() + 0.5) / max(timelines.observed.sum(), 1e-300)
    pool_failures = timelines.in_pool(failures)
    pool_time = timelines.in_pool(timelines.observed)
    # Half a failure keeps an empty record above zero; the time that comes with it keeps a record
    # of a few days from topping the plan.
    typical = np.maximum(plant, (pool_failures - 1) / np.maximum(pool_time, 1e-300))
    pool_rate = share * (pool_failures + 0.5) / (pool_time + 0.5 / typical)
    value = (failures + likeness) / (timelines.observed + likeness / pool_rate)
    return Rate(value, failures + np.minimum(pool_failures - failures + 0.5, likeness))


def rarity(timelines: Timelines, failures: Floats) -> Floats:
    """The share of its pool's rate that is left once the assets with no such failure are counted.

    They may lack the part, or have been lucky. Where rates are exponential across a pool, the
    failures after each item's first have the mean of all, seen or not. So they give the rate,
    which can be no less than if every asset of the class had the part.
    """
    repeats = timelines.in_pool(np.maximum(failures - 1, 0))
    of_asset = np.zeros(timelines.asset.max() + 1)
    np.maximum.at(of_asset, timelines.asset, timelines.observed)
    each = of_asset[timelines.asset] / np.bincount(timelines.asset)[timelines.asset]
    fleet_time = np.maximum(np.bincount(timelines.fleet, each)[timelines.fleet], 1e-300)
    having = np.minimum(timelines.in_pool(timelines.observed), fleet_time) / fleet_time
    return np.maximum((repeats + 0.5) / (timelines.in_pool(failures) + 0.5), having)
