"""How long old failures should count, as a log's own past advises.

A few machines cannot settle that. So the tunings are averaged, each by how well it forecast.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats
from wearout.planning.forecast.recent import Tuning, recent_rates
from wearout.planning.forecast.replay import Replay
from wearout.planning.models.counts import NegativeBinomial
from wearout.planning.models.timelines import Timelines

# The values tried, with half-lives as shares of the record's length. The first is the plain one.
_HALF_LIVES = (np.inf, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
_STEADINESS = (4.0, 1.0, 16.0)
_POOLING: dict[str, tuple[Any, ...]] = {
    "entry_discount": (0.0, 0.4),
    "likeness": (1.0, 3.0),
    "silent_assets": (False, True),
}
_DRIFTS, _CLUSTERINGS = (0.0, 0.05, 0.12, 0.25, 0.5, 1.0), (0.0, 0.15, 0.4, 1.0)
_SWEEPS = 2
# What fading, drift, clustering or a discount must each gain in log-likelihood to be believed.
_PENALTY = 1.5
# A memory shorter than this share of the horizon knows only of next month, not of all of it.
_SHORTEST_MEMORY = 0.25
# Each earlier date of the replay counts for this much of the one after it.
_DATE_WEIGHT = 0.9
# A plant's items move together, so its replay is worth no more than this much log-likelihood.
_MOST_EVIDENCE = 200
_LEAST_WEIGHT = 0.01


@dataclass(frozen=True)
class Memory:
    """Tunings with their weights. `drift` and `clustering` widen the count."""

    tunings: dict[Tuning, float] = field(default_factory=lambda: {Tuning(): 1.0})
    drift: float = 0.0
    clustering: float = 0.0

    @property
    def half_life(self) -> float:
        """The median of the tunings'."""
        ordered = sorted(self.tunings, key=lambda it: it.half_life)
        return ordered[np.cumsum([self.tunings[it] for it in ordered]).searchsorted(0.5)].half_life

    def counts(self, timelines: Timelines, horizon: Floats, stream: Bools) -> NegativeBinomial:
        """Of the failures among the events in `stream`, with the mixture's mean and variance."""
        rates, (mean, square) = recent_rates(timelines, stream), np.zeros((2, len(timelines)))
        for tuning, weight in self.tunings.items():
            counts = rates(tuning).counts(horizon, self.drift, self.clustering)
            mean += weight * counts.mean
            square += weight * (counts.variance + counts.mean**2)
        return NegativeBinomial(mean, square - mean**2)


def learn_memory(replay: Replay, span: float, horizon: float) -> Memory:
    """One setting at a time is set to its best, and then those near the best are averaged."""
    rate = cache(recent_rates(replay.known, np.ones(len(replay.known.item), dtype=bool)))
    date_weight = _DATE_WEIGHT ** (replay.date - replay.date[0])

    @cache
    def score(tuning: Tuning, drift: float, clustering: float) -> float:
        counts = rate(tuning).counts(replay.horizon, drift, clustering)
        departures = np.count_nonzero(
            [drift, clustering, tuning.entry_discount, 1 / tuning.half_life]
        )
        return float(counts.log_chance_of(replay.failures) @ date_weight - _PENALTY * departures)

    shortest = _SHORTEST_MEMORY * min(horizon, span / 4)
    half_lives = tuple(dict.fromkeys(max(share * span, shortest) for share in _HALF_LIVES))
    choices: dict[str, tuple[Any, ...]] = {
        "half_life": half_lives,
        "steadiness": _STEADINESS,
        **_POOLING,
    }
    best, drift, clustering = Tuning(), 0.0, 0.0
    for _ in range(_SWEEPS):
        drift = max(_DRIFTS, key=lambda it: score(best, it, clustering))
        for name, values in choices.items():
            tried = (replace(best, **{name: it}) for it in values)
            best = max(tried, key=lambda it: score(it, drift, clustering))
        clustering = max(_CLUSTERINGS, key=lambda it: score(best, drift, it))

    temper = max(1, -score(best, drift, clustering) / _MOST_EVIDENCE)

    def belief(scores: list[float]) -> Floats:
        return np.asarray(special.softmax(np.array(scores) / temper))

    drift = float(belief([score(best, it, clustering) for it in _DRIFTS]) @ _DRIFTS)
    clustering = float(belief([score(best, drift, it) for it in _CLUSTERINGS]) @ _CLUSTERINGS)
    tunings = [replace(best, half_life=np.inf)] + [
        replace(best, half_life=half_life, steadiness=steadiness)
        for half_life in half_lives[1:]
        for steadiness in _STEADINESS
    ]
    weights = belief([score(it, drift, clustering) for it in tunings])
    weights = np.where(weights > _LEAST_WEIGHT, weights, 0)
    kept = {it: float(own / weights.sum()) for it, own in zip(tunings, weights, strict=True) if own}
    return Memory(kept, drift, clustering)
