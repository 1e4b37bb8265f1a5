"""A fault tree's exact probability, minimal cut sets and importance measures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from wearout.core import progress
from wearout.trees import engine
from wearout.trees.cut_sets import CutSets
from wearout.trees.limits import Limits, run_within
from wearout.trees.logic import Logic

_GATES_WITH_PROBABILITY = 60
# Below this share of the top probability, a difference is only rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Importance:
    """How much the top event's probability P owes to one event.

    `birnbaum` is P if the event happens less P if it does not. `criticality` is the share of P
    that goes when the event is prevented. The two worths are the factors by which P rises when
    it is certain and falls when it is prevented. None stands for a division by zero.
    """

    event: str
    probability: float
    birnbaum: float
    criticality: float | None
    risk_achievement_worth: float | None
    risk_reduction_worth: float | None


@dataclass(frozen=True)
class FaultTree:
    """`probabilities` holds the events and the gates nearest the top."""

    top: str
    logic: Logic
    probabilities: Mapping[str, float]
    importance: tuple[Importance, ...]
    cut_sets: CutSets | None
    why_no_cut_sets: str

    @property
    def probability(self) -> float:
        return self.probabilities[self.top]


def solve_fault_tree(logic: Logic, top: str, limits: Limits, listed: int = 20) -> FaultTree:
    progress.step("Solving a fault tree")
    logic = logic.part([top])
    run = run_within(limits, engine.fault_tree, logic, top, _gates_nearest(logic, top), listed)
    exact: engine.Exact = run.first(f'fault tree "{top}"')
    importance = [
        _importance(name, chance, exact.birnbaum[name], exact.probabilities[top])
        for name, chance in logic.events.items()
    ]
    importance.sort(key=lambda each: (-round(each.criticality or 0, 12), each.event))
    cut_sets, reason = None, run.stopped
    if len(run.results) > 1:
        cut_sets = run.results[1]
        reason = (
            "" if cut_sets else "through a NOT or XOR gate, a failure can prevent the top event"
        )
    probabilities = {**logic.events, **exact.probabilities}
    return FaultTree(top, logic, probabilities, tuple(importance), cut_sets, reason)


def _gates_nearest(logic: Logic, top: str) -> list[str]:
    nearest = [top] if top in logic.gates else []
    for name in nearest:
        for source in logic.gates[name].inputs:
            if len(nearest) == _GATES_WITH_PROBABILITY:
                return nearest
            if source in logic.gates and source not in nearest:
                nearest.append(source)
    return nearest


def _importance(event: str, chance: float, birnbaum: float, top: float) -> Importance:
    if top == 0:
        return Importance(event, chance, birnbaum, None, None, None)
    criticality = min(chance * birnbaum / top, 1.0)
    achievement = max(1 + (1 - chance) * birnbaum / top, 0.0)
    reduction = 1 / (1 - criticality) if 1 - criticality > _ROUNDING else None
    return Importance(event, chance, birnbaum, criticality, achievement, reduction)
