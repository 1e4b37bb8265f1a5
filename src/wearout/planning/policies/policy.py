"""What every policy gives. Each is a module in kinds/ that holds one, called `POLICY`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.names import WHOLE_ASSET
from wearout.planning.models.long_run import LongRun
from wearout.planning.models.posterior import Posterior
from wearout.planning.policies import kinds
from wearout.planning.policies.cost_curves import cost_curves, significant
from wearout.planning.policies.situation import LEAST_SAVING, Situation

Row = Mapping[str, Any]
"""An item's row of the risk register."""

RUN_TO_FAILURE, CURRENT, REQUIRED = "run-to-failure", "current", "required"
# Longer intervals, for a budget that cannot pay for the best. Beyond the last, little is saved.
_STRETCHES = (1.25, 1.6, 2.1, 3.0)


@dataclass(frozen=True)
class Option:
    """One way to treat some `items`. The other arrays have a value for each of them.

    `loss` is in failures' worth and `spend` in money, both over one horizon at long-run rates.
    `name` is for an option that the plan must find again, and `title` is the user's own for it.
    `curve` is what its cost curve shows: the best interval, those near it, and the break-even.
    """

    policy: Policy
    items: Ints
    interval: Floats
    loss: Floats
    spend: Floats
    name: str | None = None
    title: str | None = None
    curve: Mapping[str, Floats] | None = None

    def only(self, chosen: Bools | Ints) -> Option:
        items = self.items[chosen]
        interval, loss, spend = (it[chosen] for it in (self.interval, self.loss, self.spend))
        return Option(self.policy, items, interval, loss, spend, title=self.title)


class Policy(ABC):
    """`name` is its `kind` in JSON and `verb` its task in a planner's words.

    `inputs` are the facts that it needs, and `strategies` those of the strategy diagram that it
    carries out. One that `renews` the part can stand for a mandatory replacement. One that
    `repeats` has an interval, and one that `stops` the asset can share a stop with others.
    """

    name: str
    verb: str
    inputs: tuple[str, ...] = ()
    strategies: tuple[str, ...] = ()
    also_called: tuple[str, ...] = ()
    renews = repeats = stops = False

    @abstractmethod
    def options(self, situation: Situation) -> list[Option]:
        """Its ways of treating the items, whether or not they pay."""

    def what_if(self, situation: Situation, items: Ints, interval: Floats) -> Option | None:
        """These items at these intervals, or None for work that has no interval."""
        return None

    def keeps(self, situation: Situation) -> Bools:
        """The items whose current and required intervals are intervals of this work."""
        return np.zeros(len(situation.horizon), dtype=bool)

    def can_judge(self, situation: Situation) -> Bools:
        """The items for which it can tell what it is worth."""
        return np.ones(len(situation.horizon), dtype=bool) & self.has_inputs(situation)

    def stated(self, situation: Situation, items: Ints, interval: Floats) -> Option:
        """`what_if` for any items. Work that cannot be judged earns no credit."""
        loss = (situation.unmanaged_rate * situation.horizon)[items]
        unpriced = Option(self, items, interval, loss, loss)
        spend = self.job_cost(situation, unpriced) * situation.horizon[items] / interval
        known = self.can_judge(situation)[items]
        if known.any() and (judged := self.what_if(situation, items[known], interval[known])):
            loss[known], spend[known] = judged.loss, judged.spend
        return Option(self, items, interval, loss, spend)

    def longest_interval(self, situation: Situation) -> Floats:
        """Beyond this, no item's task is moved for the sake of a common interval."""
        return np.full(len(situation.horizon), np.inf)

    def job_cost(self, situation: Situation, option: Option) -> Floats:
        return situation.planned_cost[option.items]

    def job_hours(self, situation: Situation, items: Ints, logged: Floats) -> Floats:
        """Of labour. `logged` is what the log booked for renewing such a part."""
        return np.full(len(items), np.nan)

    def due_in(self, situation: Situation, option: Option) -> Floats:
        """The time to the first job: zero if it is due now, NaN if there is none."""
        return np.zeros(len(option.items))

    def fixed_spend(self, situation: Situation, option: Option) -> Floats:
        """The part of the spend that is paid however seldom the item would have failed."""
        return option.spend

    def chance_it_pays(self, situation: Situation, option: Option) -> Floats:
        """Work pays if failures left alone are frequent enough. Their rate is near lognormal."""
        items, fixed = option.items, self.fixed_spend(situation, option)
        avoided = (situation.unmanaged_rate * situation.horizon)[items] - option.loss
        gain = avoided * situation.failure_cost[items] - (option.spend - fixed)
        margin = np.log(np.maximum(gain, 1e-100) / np.maximum(fixed, 1e-100))
        doubt = situation.rate_doubt(items)
        return np.asarray(special.ndtr(margin / doubt - doubt / 2))

    def task(self, row: Row) -> str:
        """What to do, without its interval."""
        return self.verb

    def reason(self, row: Row) -> str:
        """What it adds to the account of the item's wear and costs, in whole sentences."""
        return ""

    def cautions(self, row: Row) -> list[str]:
        return []

    def has_inputs(self, situation: Situation) -> Bools:
        return np.asarray(np.isfinite([situation.facts[it] for it in self.inputs]).all(axis=0))


class OneOff(Policy):
    """Must pay for itself within the horizon, as it is paid for from that horizon's budget."""

    def options(self, situation: Situation) -> list[Option]:
        items = np.flatnonzero(self.has_inputs(situation))
        cost, effect = (situation.facts[fact][items] for fact in self.inputs)
        return [self.once(situation, items, cost, effect)]

    def once(self, situation: Situation, items: Ints, cost: Floats, effect: Floats) -> Option:
        loss = (situation.unmanaged_rate * situation.horizon)[items] * (1 - effect)
        return Option(self, items, np.full(len(items), np.nan), loss, cost)

    def job_cost(self, situation: Situation, option: Option) -> Floats:
        return option.spend


class Restoration(Policy):
    """Work that makes an item as good as new when it reaches an age."""

    strategies = ("fixed-time", "major-overhaul")
    repeats = stops = True

    def job_hours(self, situation: Situation, items: Ints, logged: Floats) -> Floats:
        stated = situation.facts["job_hours"][items]
        return np.where(np.isnan(stated), logged, stated)

    def priced(
        self, situation: Situation, items: Ints, interval: Floats, failures: Floats, jobs: Floats
    ) -> Option:
        horizon, job_cost = situation.horizon[items], situation.planned_cost[items]
        return Option(self, items, interval, failures * horizon, jobs * horizon * job_cost)

    def along_curves(
        self, situation: Situation, candidates: Bools, posterior: Posterior, rates: LongRun
    ) -> list[Option]:
        """Each candidate at its best interval, and at longer ones."""
        ceiling, items = situation.unmanaged_rate * (1 - LEAST_SAVING), np.flatnonzero(candidates)
        table = np.empty((1 + len(_STRETCHES), 3, len(candidates)))
        low, high, break_even = np.empty((3, len(candidates)))

        def draw(block: Ints) -> None:
            curves = cost_curves(posterior[block], rates, situation.cost_ratio[block])
            best = curves.best(situation.time_unit)
            low[block], high[block] = curves.near_best()
            break_even[block] = curves.break_even_ratio(ceiling[block])
            longer = [significant(best * stretch, 2) for stretch in _STRETCHES]
            for row, age in zip(table, [best, *longer], strict=True):
                row[:, block] = age, curves.at(curves.failures, age), curves.at(curves.tasks, age)

        posterior.in_blocks(draw, candidates)
        first, *others = (self.priced(situation, items, *row[:, items]) for row in table)
        curve = {"best": table[0, 0], "low": low, "high": high, "break_even_ratio": break_even}
        return [replace(first, curve={key: it[items] for key, it in curve.items()}), *others]


def is_mended(row: Row) -> bool:
    """Whether an item's failures are put right with no new part."""
    return bool(row["mostly_repaired"] or row["component"] == WHOLE_ASSET)


@cache
def all_policies() -> Mapping[str, Policy]:
    modules = (import_module(f"{kinds.__name__}.{it.name}") for it in iter_modules(kinds.__path__))
    return {module.POLICY.name: module.POLICY for module in modules}
