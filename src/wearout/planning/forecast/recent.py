"""Each item's rate of late, whatever its age."""

from __future__ import annotations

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


class RecentRates:
    """Of the failures among the events in `stream`. The events are summed once for all tunings."""

    def __init__(self, timelines: Timelines, stream: Bools) -> None:
        self._timelines, item = timelines, timelines.item
        self._counted = timelines.counted
        self._own = None if stream.all() else stream
        self._ago = timelines.observed[item] - timelines.time
        first = np.flatnonzero(np.diff(item, prepend=-1))
        self._entries = first[np.isnan(timelines.start_age)[item[first]]]
        self._faded, self._long_run = cache(self._faded_sums), cache(self._long_run_rates)

    def __call__(self, tuning: Tuning) -> Rate:
        """An item's usual rate is its long-run rate, scaled by how busy its asset is of late."""
        long_run, overall = self._long_run(
            tuning.entry_discount, tuning.likeness, tuning.silent_assets
        )
        if np.isinf(tuning.half_life):
            return long_run
        asset, fading = self._timelines.asset, np.log(2) / tuning.half_life
        own, every = self._failures(tuning.half_life, tuning.entry_discount)
        time = -np.expm1(-fading * self._timelines.observed) / fading
        seen, due = (
            np.bincount(asset, each)[asset] + _ASSET_STEADINESS
            for each in (every, overall.value * time)
        )
        evidence = own + tuning.steadiness
        value = evidence / (time + tuning.steadiness / (long_run.value * seen / due))
        return Rate(value, np.minimum(evidence, long_run.evidence))

    def _long_run_rates(self, discount: float, likeness: float, silent: bool) -> tuple[Rate, Rate]:
        timelines = self._timelines
        own, overall = (
            long_run_rate(timelines, it, likeness, rarity(timelines, it) if silent else 1)
            for it in self._failures(np.inf, discount)
        )
        return own, overall

    def _failures(self, half_life: float, discount: float) -> Floats:
        """Each item's failures in the stream, and then all of them."""
        whole, of_entry = self._faded(half_life)
        return whole - discount * of_entry

    def _faded_sums(self, half_life: float) -> tuple[Floats, Floats]:
        timelines, entries = self._timelines, self._entries
        every = self._counted * np.exp2(-self._ago / half_life)
        streams = [every] if self._own is None else [every * self._own, every]
        of_entry = np.zeros((len(streams), len(timelines)))
        of_entry[:, timelines.item[entries]] = [it[entries] for it in streams]
        return np.array([timelines.total(it) for it in streams])[[0, -1]], of_entry[[0, -1]]
