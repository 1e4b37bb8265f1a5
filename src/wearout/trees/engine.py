"""Exact solutions by binary decision diagram. The only module that knows relibmss.

The functions yield their results, so that the probability is kept when the cut sets run into a
limit. This module is also loaded by the solver's own process: keep its imports light.
"""

from __future__ import annotations

import contextlib
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import relibmss

from wearout.trees import cut_sets
from wearout.trees.logic import Condition, Gate, Logic

_FIRST_NODE_BUDGET = 2_000_000
_BUDGET_GROWTH = 4
_OPERATORS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


@dataclass(frozen=True)
class Exact:
    """Each gate's probability that was asked for, and each event's Birnbaum importance."""

    probabilities: dict[str, float]
    birnbaum: dict[str, float]


def fault_tree(
    logic: Logic, top: str, also: Sequence[str], listed: int
) -> Iterator[Exact | cut_sets.CutSets | None]:
    """The probabilities of `top` and `also`; then the cut sets, or None if not coherent."""
    _, nodes = _build(logic, [top])
    chances = dict(logic.events)
    slopes = nodes[top].bmeas(chances)
    yield Exact(
        {name: _probability(nodes[name], chances) for name in (top, *also)},
        {name: slopes.get(name, 0.0) for name in logic.events},
    )
    family = nodes[top].minpath()
    yield None if family is None else cut_sets.summarise(_plain(family), chances, listed)


def probabilities(logic: Logic, cases: Sequence[Sequence[Condition]]) -> Iterator[list[float]]:
    """For each case, the probability that any of its conditions holds."""
    manager, nodes = _build(logic, [name for case in cases for each in case for name, _ in each])
    chances = dict(logic.events)

    def holds(condition: Condition) -> Any:
        return manager.And(
            [nodes[name] if happens else manager.Not(nodes[name]) for name, happens in condition]
        )

    yield [_probability(manager.Or([holds(each) for each in case]), chances) for case in cases]


def _probability(node: Any, chances: dict[str, float]) -> float:
    return min(float(node.prob(chances)), 1.0)


class _OverBudgetError(Exception):
    pass


def _build(logic: Logic, roots: Sequence[str]) -> tuple[Any, dict[str, Any]]:
    """The diagram of every gate under `roots`.

    The order of the variables decides between milliseconds and hours, and no rule is best for
    every tree. So the rules take turns, under a budget of nodes that grows each round.
    """
    uses = Counter(source for gate in logic.gates.values() for source in gate.inputs)
    rules: list[Callable[[str], tuple[int, ...]]] = [
        lambda name: (-uses[name], name in logic.gates),
        lambda name: (name in logic.events, -uses[name]),
        lambda name: (name in logic.gates,),
    ]
    budget = _FIRST_NODE_BUDGET
    while True:
        for rule in rules:
            with contextlib.suppress(_OverBudgetError):
                return _build_in_order(logic, logic.under(roots, rule), budget)
        budget *= _BUDGET_GROWTH


def _build_in_order(logic: Logic, names: list[str], budget: int) -> tuple[Any, dict[str, Any]]:
    manager = relibmss.BDD()
    # relibmss puts the variable declared last at the root.
    nodes = {name: manager.defvar(name) for name in reversed(names) if name in logic.events}
    for name in names:
        if name in logic.gates:
            gate = logic.gates[name]
            nodes[name] = _combine(manager, gate, [nodes[each] for each in gate.inputs], budget)
    return manager, nodes


def _combine(manager: Any, gate: Gate, inputs: list[Any], budget: int) -> Any:
    def affordable(node: Any) -> Any:
        if manager.info()["nodes"] > budget:
            raise _OverBudgetError
        return node

    if gate.kind == "not":
        return manager.Not(inputs[0])
    # Working up from the leaves adds to the top of the diagram instead of rebuilding it.
    inputs.sort(key=lambda node: node.get_level() or 0)
    if gate.kind == "at_least":
        return affordable(manager.kofn(gate.at_least, inputs[::-1]))
    result = manager.const(gate.kind == "and")
    for node in inputs:
        result = affordable(_OPERATORS[gate.kind](result, node))
    return result


def _plain(family: Any) -> list[cut_sets.Node]:
    """A relibmss family of sets as plain values. Its own count wraps round at 2⁶⁴."""
    nodes: list[cut_sets.Node] = []
    position: dict[int, int] = {}
    pending = [(family, family.get_children())]
    while pending:
        node, children = pending[-1]
        waiting = next((each for each in children or () if each.get_id() not in position), None)
        if waiting is not None:
            pending.append((waiting, waiting.get_children()))
            continue
        pending.pop()
        position[node.get_id()] = len(nodes)
        if children is None:
            nodes.append(bool(node.count()))
        else:
            lacking, holding = (position[each.get_id()] for each in children)
            nodes.append((node.get_label(), lacking, holding))
    return nodes
