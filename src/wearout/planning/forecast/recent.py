"""Each item's rate of late, whatever its age."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from wearout.core.arrays import Bools, Floats
from wearout.planning.models.rates import Rate, long_run_rate, rarity
from wearout.planning.models.timelines import Timelines

# An asset's activity is drawn toward its usual level with the weight of this many failures.
_ASSET_STEADINESS = 4.0


@dataclass(frozen=True)
class Tuning:
    """How the recent rate is taken.

    Old failures fade by half in `half_life`, in the histories' time unit. An item's own usual rate
    has the weight of `steadiness` failures, and its pool's that of `likeness`. An item is in the
    log because it failed, and its luckier siblings are not. So its first failure counts for
    `entry_discount` less, and its pool's rate may take in the `silent_assets`.
    """

    half_life: float = np.inf
    steadiness: float = 4.0
    entry_discount: float = 0.0
    likeness: float = 1.0
    silent_assets: bool = False


def recent_rates(timelines: Timelines, stream: Bools) -> Callable[[Tuning], Rate]:
    """Of the failures among the events in `stream`. The events are summed once for all tunings."""
    item, asset = timelines.item, timelines.asset
    ago, first = (
        timelines.observed[item] - timelines.time,
        np.flatnonzero(np.diff(item, prepend=-1)),
    )
    entries = first[np.isnan(timelines.start_age)[item[first]]]
    # The stream's failures come first and all failures last. Often they are the same.
    every = timelines.counted
    streams = [every] if stream.all() else [every & stream, every]

    @cache
    def sums(half_life: float) -> tuple[Floats, Floats]:
        """Streams × items: the faded failures, and the part that brought each item into the log."""
        worth = np.exp2(-ago / half_life)
        of_entry = np.zeros((len(streams), len(timelines)))
        of_entry[:, item[entries]] = [it[entries] * worth[entries] for it in streams]
        return np.array([timelines.total(it * worth) for it in streams]), of_entry

    def failures(half_life: float, discount: float) -> Floats:
        whole, of_entry = sums(half_life)
        return whole - discount * of_entry

    @cache
    def long_runs(discount: float, likeness: float, silent: bool) -> list[Rate]:
        return [
            long_run_rate(timelines, it, likeness, rarity(timelines, it) if silent else 1)
            for it in failures(np.inf, discount)
        ]

    def rate(tuning: Tuning) -> Rate:
        """An item's usual rate is its long-run rate, scaled by how busy its asset is of late."""
        usual = long_runs(tuning.entry_discount, tuning.likeness, tuning.silent_assets)
        if np.isinf(tuning.half_life):
            return usual[0]
        faded, fading = (
            failures(tuning.half_life, tuning.entry_discount),
            np.log(2) / tuning.half_life,
        )
        time = -np.expm1(-fading * timelines.observed) / fading
        seen, due = (
            np.bincount(asset, each)[asset] + _ASSET_STEADINESS
            for each in (faded[-1], usual[-1].value * time)
        )
        evidence = faded[0] + tuning.steadiness
        value = evidence / (time + tuning.steadiness / (usual[0].value * seen / due))
        return Rate(value, np.minimum(evidence, usual[0].evidence))

    return rate
