"""Event trees, and cause-consequence diagrams: event trees that a fault tree sets off."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from wearout.core import progress
from wearout.core.errors import InputError
from wearout.core.wording import listed
from wearout.trees import engine
from wearout.trees.limits import Limits, run_within
from wearout.trees.logic import Condition, Logic

SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Cost:
    """`lost_output` is money for each hour down."""

    repair: float = 0.0
    downtime_hours: float = 0.0
    lost_output: float = 0.0
    other: float = 0.0

    @property
    def downtime(self) -> float:
        return self.downtime_hours * self.lost_output

    @property
    def total(self) -> float:
        return self.repair + self.downtime + self.other


@dataclass(frozen=True)
class Path:
    """One way through an event tree: its (question, answer) pairs, and where it ends.

    Its probability is `factor` times that of `condition`.
    """

    sequence: str
    answers: tuple[tuple[str, str], ...] = ()
    condition: Condition = ()
    factor: float = 1.0


@dataclass(frozen=True)
class EventTree:
    """With no `initiator` (an event or gate), the tree is taken to have been set off."""

    name: str
    paths: tuple[Path, ...]
    initiator: str | None = None
    costs: Mapping[str, Cost] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    """`conditional` is the probability once the initiating event has happened."""

    name: str
    probability: float
    conditional: float
    cost: float | None

    @property
    def expected_cost(self) -> float | None:
        return None if self.cost is None else self.probability * self.cost


@dataclass(frozen=True)
class Diagram:
    """A solved event tree. `path_conditionals` runs beside `tree.paths`."""

    tree: EventTree
    initiating_probability: float
    scenarios: tuple[Scenario, ...]
    path_conditionals: tuple[float, ...]

    @cached_property
    def complete(self) -> bool:
        """The paths share out all the probability, and no more."""
        return abs(math.fsum(self.path_conditionals) - 1) <= SUM_TOLERANCE

    @property
    def consequence(self) -> float | None:
        """The expected cost given that the initiating event happens."""
        if not self.tree.costs:
            return None
        return math.fsum(each.conditional * (each.cost or 0) for each in self.scenarios)

    @property
    def expected_cost(self) -> float | None:
        consequence = self.consequence
        return None if consequence is None else self.initiating_probability * consequence


def solve_event_tree(tree: EventTree, logic: Logic, limits: Limits) -> Diagram:
    progress.step("Solving an event tree")
    asked = list(dict.fromkeys(name for path in tree.paths for name, _ in path.condition))
    start: Condition = () if tree.initiator is None else ((tree.initiator, True),)
    causes = logic.part(name for name, _ in start)
    # Branches that share no event with the cause are solved apart from it, which still gives
    # a consequence when the cause has probability zero.
    shared = not causes.events.keys().isdisjoint(logic.part(asked).events)
    given = start if shared else ()
    paths_of: dict[str, list[int]] = {}
    for position, path in enumerate(tree.paths):
        paths_of.setdefault(path.sequence, []).append(position)
    conditions = [given + path.condition for path in tree.paths]
    cases = [[start], *([each] for each in conditions)]
    cases += [[conditions[position] for position in group] for group in paths_of.values()]
    needed = logic.part([*(name for name, _ in start), *asked])
    run = run_within(limits, engine.probabilities, needed, cases)
    initiating, *joint = run.first(f'event tree "{tree.name}"')
    if shared and initiating == 0:
        raise InputError(
            f'"{tree.initiator}" cannot happen, so what follows it in "{tree.name}" is undefined',
            "Give its causes a probability above zero.",
        )
    chances = [min(each / initiating, 1.0) for each in joint] if shared else joint
    of_paths = [path.factor * chance for path, chance in zip(tree.paths, chances, strict=False)]
    scenarios = []
    for (name, group), union in zip(paths_of.items(), chances[len(of_paths) :], strict=True):
        # Paths set apart by logic alone may overlap; a typed branch probability excludes the rest.
        logical = all(tree.paths[position].factor == 1 for position in group)
        chance = union if logical else math.fsum(of_paths[position] for position in group)
        cost = tree.costs[name].total if tree.costs else None
        scenarios.append(Scenario(name, initiating * chance, chance, cost))
    return Diagram(tree, initiating, tuple(scenarios), tuple(of_paths))


def complete_shares(shares: Sequence[float | None], owner: str) -> list[float]:
    """The probabilities of exclusive branches. One may be None, and takes the rest."""
    total = math.fsum(share for share in shares if share is not None)
    if (missing := shares.count(None)) > 1:
        raise InputError(
            f"{missing} branches of {owner} have no probability",
            "Give each a probability; one may be left out to take the rest.",
        )
    if total > 1 + SUM_TOLERANCE or (not missing and total < 1 - SUM_TOLERANCE):
        raise InputError(
            f"the branches of {owner} sum to {total:.7g}, not 1",
            "Correct their probabilities, so that exactly one of them happens.",
        )
    return [max(1 - total, 0.0) if share is None else share for share in shares]


def paths_from_answers(scenarios: Mapping[str, Mapping[str, bool]], owner: str) -> tuple[Path, ...]:
    """Arrange scenarios, each a yes or no to some events, as a tree with no gap or overlap."""
    paths = []
    pending: list[tuple[Condition, list[str]]] = [((), list(scenarios))]
    while pending:
        so_far, names = pending.pop()
        answers = tuple((event, "yes" if happens else "no") for event, happens in so_far)
        if not names:
            case = listed([f'"{event}" {answer}' for event, answer in answers], most=len(answers))
            raise InputError(
                f"the branches of {owner} do not sum to 1: no scenario covers {case}",
                "Add that scenario.",
            )
        asked = dict(so_far)
        unasked = [event for event in scenarios[names[0]] if event not in asked]
        question = next((e for e in unasked if all(e in scenarios[n] for n in names)), None)
        if question is not None:
            for happens in (True, False):
                group = [name for name in names if scenarios[name][question] == happens]
                pending.append(((*so_far, (question, happens)), group))
        elif len(names) == 1:
            paths.append(Path(names[0], answers, so_far))
        else:
            raise _overlap_error({name: scenarios[name] for name in names}, owner)
    return tuple(paths)


def _overlap_error(scenarios: Mapping[str, Mapping[str, bool]], owner: str) -> InputError:
    for (first, answers), (second, others) in itertools.combinations(scenarios.items(), 2):
        if all(others.get(event, happens) == happens for event, happens in answers.items()):
            return InputError(
                f'scenarios "{first}" and "{second}" of {owner} can both happen',
                "Name an event under yes in one and under no in the other.",
            )
    return InputError(
        f"scenarios {listed(list(scenarios))} of {owner} do not branch on one event",
        "Split one of them, so that they all answer the same question first.",
    )
