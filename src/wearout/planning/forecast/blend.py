"""The plan's forecast: each item's model, blended with its recent rate as the log's past advises.

Real failures cluster and rates drift. So both forecasts are replayed from earlier dates in the same
log, and their record there sets the memory, the scatter and the weight of each.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.threads import side_by_side
from wearout.planning.forecast.memory import Memory, learn_memory
from wearout.planning.forecast.newcomers import drawn_to_siblings
from wearout.planning.forecast.replay import Replay, replay
from wearout.planning.models.counts import Blend, Counts, NegativeBinomial, at_rate, no_failures
from wearout.planning.models.prior import Prior, pool_kinds
from wearout.planning.models.repair_ageing import RepairAgeing, find_repair_ageing
from wearout.planning.models.selection import Models, fit_models
from wearout.planning.models.timelines import Timelines
from wearout.planning.models.trend_tests import find_trends

# The model's possible weights, and their prior. A single part's model is trusted until the replay
# speaks against it. A group of parts has no one life, so its model must earn its weight.
_WEIGHTS = np.array([0.01, 0.25, 0.5, 0.75, 0.99])
_PART_PRIOR, _GROUP_PRIOR = np.array([0.04, 0.02, 0.02, 0.04, 0.88]), np.full(5, 0.2)
# Other pools of its kind advise a pool with the force of at most this many forecasts.
_BORROWED_FORECASTS = 100
# Models are dear to fit, so only the latest dates of a large replay are forecast again with them:
# those that reach this many forecasts. Their models are also the most like today's.
_MOST_REFITTED = 500
_POINTS_PER_ITEM = 1000  # about as many as a fit works through
# A model that expects this many failures, beyond this multiple of the recent rate's, is set aside.
_WILD_COUNT, _WILD_MULTIPLE = 3, 20


@dataclass(frozen=True)
class Forecast:
    """`models` are the change-outs'. Repairs go at their recent rate, and `counts` adds the two.

    A `newcomer` has been seen too briefly for its own high rate to be believed.
    """

    timelines: Timelines
    models: Models
    memory: Memory
    change_outs: Blend
    repairs: Blend
    counts: Blend
    newcomer: Bools

    @cached_property
    def repair_trend(self) -> Ints:
        """1 for an item whose repairs are speeding up, -1 if slowing down, else 0."""
        mended, trend = _mended(self.timelines), np.zeros(len(self.timelines), dtype=np.int64)
        if mended.any():
            trend[mended] = find_trends(self.timelines.repairs.only(mended))[0]
        return trend

    @cached_property
    def repair_ageing(self) -> RepairAgeing | None:
        return find_repair_ageing(self.timelines) if _mended(self.timelines).any() else None


def forecast(timelines: Timelines, horizon: Floats, prior: Prior) -> Forecast:
    main = timelines.change_outs

    def by_model() -> tuple[Models, Counts]:
        models = fit_models(main, prior)
        return models, models.counts(horizon)

    def of_late() -> tuple[Memory, Floats, NegativeBinomial]:
        memory, weight = _advice(timelines, horizon, prior)
        return memory, weight, memory.counts(timelines, horizon, timelines.change_out)

    size = len(timelines.item) + _POINTS_PER_ITEM * len(timelines)
    (models, modelled), (memory, weight, recent) = side_by_side(by_model, of_late, size)
    change_outs, newcomer = drawn_to_siblings(
        within_reason(Blend(weight, modelled, recent)), main, horizon
    )
    repairs, counts = no_failures(len(timelines)), change_outs
    if (mended := _mended(timelines)).any():
        own = at_rate(memory.counts(timelines, horizon, ~timelines.change_out))[mended]
        own, drawn = drawn_to_siblings(own, timelines.repairs.only(mended), horizon[mended])
        newcomer[mended] |= drawn
        repairs = repairs.overlaid(mended, own)
        counts = change_outs.overlaid(mended, change_outs[mended].plus(own))
    return Forecast(timelines, models, memory, change_outs, repairs, counts, newcomer)


def within_reason(counts: Blend) -> Blend:
    """A model fitted to a life or two can give some weight to lives of seconds, and so any mean."""
    wild = ~(counts.model.mean <= _WILD_COUNT + _WILD_MULTIPLE * counts.recent.mean)
    return counts.overlaid(wild, at_rate(counts.recent)[wild]) if wild.any() else counts


def _mended(timelines: Timelines) -> Bools:
    return timelines.in_pool(timelines.total(~timelines.change_out)) > 0


def _advice(timelines: Timelines, horizon: Floats, prior: Prior) -> tuple[Memory, Floats]:
    """What the log's own past advises: the memory, and each item's weight on its model."""
    memory = Memory()
    belief = np.log(np.where(timelines.single[:, None], _PART_PRIOR, _GROUP_PRIOR))
    if (past := replay(timelines, horizon)) is not None:
        memory = learn_memory(past, float(timelines.observed.max()), float(np.median(horizon)))
        kinds = pool_kinds(timelines.kind, timelines.pool)
        belief += _weights_evidence(past, memory, prior, kinds)[timelines.pool]
    return memory, special.softmax(belief, axis=1) @ _WEIGHTS


def _weights_evidence(past: Replay, memory: Memory, prior: Prior, kinds: Ints) -> Floats:
    """Pools × weights: the log-likelihood of each blend in the replay."""
    pools = len(kinds)
    past = past.only(past.date <= past.date[:_MOST_REFITTED][-1])
    blends = Blend(
        _WEIGHTS[:, None],
        fit_models(past.known.change_outs, prior).counts(past.horizon),
        memory.counts(past.known, past.horizon, past.known.change_out),
    )
    own = np.array(
        [np.bincount(past.pool, row, pools) for row in blends.log_chance_of(past.change_outs)]
    )
    forecasts, alike = np.bincount(past.pool, minlength=pools), kinds == np.unique(kinds)[:, None]
    others = forecasts @ alike.T @ alike - forecasts
    borrowed = (own @ alike.T @ alike - own) / np.maximum(others / _BORROWED_FORECASTS, 1)
    return np.asarray(own + borrowed).T
