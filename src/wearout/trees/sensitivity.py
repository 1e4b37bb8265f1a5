"""How wrong each number of a decision may be before the choice changes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np

from wearout.core.arrays import Floats
from wearout.trees.decision import Branch, Quantity

_STEPS = np.linspace(0.0, 1.0, 257)
# Each pass narrows the crossing 256-fold.
_PASSES = 6
_DECADES_SEARCHED = 12
_ROUNDING = 1e-12


@dataclass(frozen=True)
class BreakEven:
    """Above `value` if `rising`, or else below it, `choice` is the cheapest option."""

    value: float
    rising: bool
    choice: str


@dataclass(frozen=True)
class Sensitivity:
    """The advantage is what the choice saves over the best other option; below zero it loses."""

    quantity: Quantity
    break_even: tuple[BreakEven, ...]
    low: float
    high: float
    advantage_at_low: float
    advantage_at_high: float


def sensitivities(decision: Branch, swing: float) -> tuple[Sensitivity, ...]:
    """Vary one quantity at a time. The largest effect of ± `swing` comes first."""
    if len(decision.options) < 2:
        return ()
    found = [_Variation(decision, each).sensitivity(swing) for each in decision.quantities]
    found.sort(key=lambda each: -abs(each.advantage_at_high - each.advantage_at_low))
    return tuple(found)


class _Variation:
    def __init__(self, decision: Branch, quantity: Quantity) -> None:
        self.quantity, self.chosen = quantity, decision.best
        others = [each for each in decision.options if each is not self.chosen]
        fixed = [each for each in others if quantity not in each.quantities]
        self.rivals = [each for each in others if quantity in each.quantities]
        if fixed:
            self.rivals.append(min(fixed, key=lambda each: each.expected_cost))
        self.scale = max(quantity.value, *(each.expected_cost for each in decision.options)) or 1.0

    def sensitivity(self, swing: float) -> Sensitivity:
        value = self.quantity.value
        low, high = value * (1 - swing), value * (1 + swing)
        if self.quantity.kind == "probability":
            high, upward = min(high, 1.0), value + (1 - value) * _STEPS
        else:
            reach = np.logspace(-_DECADES_SEARCHED, _DECADES_SEARCHED, _STEPS.size)
            upward = value + np.append(0.0, self.scale * reach)
        crossings = (self._crossing(values) for values in (value * (1 - _STEPS), upward))
        chosen, rival = self._costs(np.array([low, high]))
        at_low, at_high = (rival - chosen).tolist()
        return Sensitivity(
            self.quantity, tuple(filter(None, crossings)), low, high, at_low, at_high
        )

    def _cost(self, option: Branch, values: Floats) -> Floats:
        return np.zeros_like(values) + option.expected_cost_if(self.quantity, values)

    def _costs(self, values: Floats) -> tuple[Floats, Floats]:
        rival = reduce(np.minimum, (self._cost(each, values) for each in self.rivals))
        return self._cost(self.chosen, values), rival

    def _crossing(self, values: Floats) -> BreakEven | None:
        """The first change of choice along `values`, which start at the typed value."""
        rising = bool(values[-1] > values[0])
        for _ in range(_PASSES):
            chosen, rival = self._costs(values)
            beaten = np.flatnonzero(rival[1:] < chosen[1:] * (1 - _ROUNDING))
            if not beaten.size:
                return None
            before, after = values[beaten[0]], values[beaten[0] + 1]
            values = np.linspace(before, after, _STEPS.size)
        winner = min(self.rivals, key=lambda each: self._cost(each, values[-1:])[0])
        return BreakEven(float(before), rising, winner.name)
