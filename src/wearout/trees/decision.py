"""Decision trees, rolled back to the least mean risk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal

import numpy as np

from wearout.core.arrays import Floats
from wearout.trees.event_tree import complete_shares

_TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number that could be wrong. One object used on several branches varies on all at once."""

    name: str
    kind: Literal["probability", "cost"]
    value: float


@dataclass(frozen=True, eq=False)
class Branch:
    """A branch and all that follows it: a choice of `options`, chance `outcomes`, or nothing.

    Its cost is paid once on entering it. One outcome with no probability takes the rest.
    """

    name: str
    cost: Quantity | None = None
    probability: Quantity | None = None
    options: tuple[Branch, ...] = ()
    outcomes: tuple[Branch, ...] = ()

    @cached_property
    def shares(self) -> list[float]:
        """The probability of each outcome."""
        given = [each.probability.value if each.probability else None for each in self.outcomes]
        return complete_shares(given, f'"{self.name}"') if given else []

    @cached_property
    def expected_cost(self) -> float:
        return float(self._roll_back([each.expected_cost for each in self.following], self.shares))

    @property
    def following(self) -> tuple[Branch, ...]:
        return self.options or self.outcomes

    @property
    def best(self) -> Branch:
        """The cheapest option; of equals, the first."""
        least = min(each.expected_cost for each in self.options)
        return next(each for each in self.options if is_tie(each.expected_cost, least))

    @cached_property
    def quantities(self) -> dict[Quantity, None]:
        """Everything that `expected_cost` depends on, in order."""
        found = dict.fromkeys([self.cost] if self.cost else [])
        chances = [each.probability for each in self.outcomes if each.probability]
        found |= dict.fromkeys(chances)
        for each in self.following:
            found |= each.quantities
        return found

    def expected_cost_if(self, quantity: Quantity, values: Floats) -> Floats | float:
        """The expected cost at each of `values` of one quantity, later choices made afresh."""
        if quantity not in self.quantities:
            return self.expected_cost
        return self._roll_back(
            [each.expected_cost_if(quantity, values) for each in self.following],
            self._shares_if(quantity, values),
            values if self.cost is quantity else None,
        )

    def _roll_back(
        self,
        costs: Sequence[Floats | float],
        shares: Sequence[Floats | float],
        own_cost: Floats | None = None,
    ) -> Floats | float:
        paid = own_cost if own_cost is not None else self.cost.value if self.cost else 0.0
        if self.options:
            least: Floats | float = reduce(np.minimum, costs)
            return paid + least
        return paid + sum(share * cost for share, cost in zip(shares, costs, strict=True))

    def _shares_if(self, quantity: Quantity, values: Floats) -> Sequence[Floats | float]:
        """As one outcome's probability moves, the others keep their proportions."""
        varied = [each.probability is quantity for each in self.outcomes]
        if not any(varied) or len(varied) == 1:
            return self.shares
        rest = sum(share for share, moves in zip(self.shares, varied, strict=True) if not moves)
        return [
            values if moves else (1 - values) * (share / rest if rest else 1 / (len(varied) - 1))
            for share, moves in zip(self.shares, varied, strict=True)
        ]


def is_tie(cost: float, other: float) -> bool:
    return abs(cost - other) <= _TIE * max(abs(cost), abs(other))


def later_choices(branch: Branch, trail: tuple[str, ...] = ()) -> list[tuple[tuple[str, ...], str]]:
    """Each choice that the best strategy may meet past `branch`: the way there, and the pick."""
    trail = (*trail, branch.name)
    if branch.options:
        return [(trail, branch.best.name), *later_choices(branch.best, trail)]
    return [choice for each in branch.outcomes for choice in later_choices(each, trail)]
