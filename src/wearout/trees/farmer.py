"""The Farmer curve: how probable a loss of each size or more is."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from wearout.trees.event_tree import Scenario


@dataclass(frozen=True)
class TolerableLine:
    """A loss of `cost` is tolerable at `probability`; ten times more at 10^-slope of that."""

    cost: float
    probability: float
    slope: float = 1.0

    def at(self, cost: float) -> float:
        exponent = math.log(self.probability) + self.slope * (math.log(self.cost) - math.log(cost))
        return math.exp(min(exponent, 0.0))


@dataclass(frozen=True)
class FarmerPoint:
    """`probability` is that of losing `cost` or more. `tolerable` is None without a line."""

    cost: float
    probability: float
    tolerable: bool | None


def farmer_curve(
    scenarios: Iterable[Scenario], line: TolerableLine | None = None
) -> tuple[FarmerPoint, ...]:
    by_cost: dict[float, float] = {}
    for scenario in scenarios:
        if scenario.cost and scenario.probability:
            by_cost[scenario.cost] = by_cost.get(scenario.cost, 0.0) + scenario.probability
    points, exceedance = [], 0.0
    for cost in sorted(by_cost, reverse=True):
        exceedance = min(exceedance + by_cost[cost], 1.0)
        tolerable = None if line is None else exceedance <= line.at(cost) * (1 + 1e-9)
        points.append(FarmerPoint(cost, exceedance, tolerable))
    return tuple(reversed(points))
