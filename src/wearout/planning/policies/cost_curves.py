"""Cost against interval for many items at once, and the intervals worth naming on each curve."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout.core.arrays import Floats, Ints
from wearout.planning.models.long_run import LongRun, overhaul
from wearout.planning.models.lookup import resampling
from wearout.planning.models.posterior import Posterior

# A planner may move an interval this far from the least cost without a second thought.
NEAR_BEST = 0.05
# A tenth of the least saving that is worth a change.
_ROUNDING_MAY_COST = 0.002
# Rates are worked out at the knots, and interpolated to the points.
_KNOTS, _POINTS = np.linspace(0, 1, 22), np.linspace(0, 1, 316)
_CALENDAR_STEPS = {"days": (365, 91, 30, 7, 1), "weeks": (52, 13, 4, 1), "months": (12, 3, 1)}


@dataclass(frozen=True)
class Curves:
    """Items × intervals. Failures and tasks are per unit of time; cost is in failures' worth.

    An item's intervals rise from `log_first` by even steps in the logarithm.
    """

    log_first: Floats
    log_step: Floats
    failures: Floats
    tasks: Floats
    cost: Floats

    def _interval(self, position: Floats | Ints | int) -> Floats:
        return np.exp(self.log_first + self.log_step * position)

    @cached_property
    def _cheapest(self) -> Ints:
        return np.asarray(self.cost.argmin(axis=1))

    @property
    def _least_cost(self) -> Floats:
        return self.cost[np.arange(len(self.cost)), self._cheapest]

    def at(self, values: Floats, interval: Floats) -> Floats:
        """One of the curves at each item's interval, or NaN beyond its ends."""
        position = (np.log(interval) - self.log_first) / self.log_step
        inside = (position >= 0) & (position <= len(_POINTS) - 1)
        index = np.minimum(np.where(inside, position, 0).astype(np.int64), len(_POINTS) - 2)
        rows = np.arange(len(values))
        left, right = values[rows, index], values[rows, index + 1]
        return np.where(inside, left + (position - index) * (right - left), np.nan)

    @property
    def exact_best(self) -> Floats:
        """The bottom of the parabola through the three points around the least cost."""
        rows = np.arange(len(self.cost))
        least = np.clip(self._cheapest, 1, len(_POINTS) - 2)
        before, at, after = (self.cost[rows, least + step] for step in (-1, 0, 1))
        shift = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-300), -1, 1)
        return self._interval(least + shift)

    def best(self, unit: str) -> Floats:
        """The roundest interval that costs next to nothing more than the cheapest."""
        exact = self.exact_best
        allowed = self._least_cost * (1 + _ROUNDING_MAY_COST)
        decade = 10 ** np.floor(np.log10(exact))
        steps = _CALENDAR_STEPS.get(unit) or (decade, decade / 2)
        chosen = significant(exact, 3)
        for step in (decade / 10, *reversed(steps)):
            rounded = significant(np.maximum(np.round(exact / step), 1) * step, 6)
            fits = (self.at(self.cost, rounded) <= allowed) & (np.abs(rounded / exact - 1) <= 0.1)
            chosen = np.where(fits, rounded, chosen)
        return np.clip(chosen, self._interval(1), self._interval(len(_POINTS) - 2))

    def near_best(self) -> tuple[Floats, Floats]:
        """The range within `NEAR_BEST` of the least cost, to infinity if the curve stays in."""
        near = self.cost <= self._least_cost[:, None] * (1 + NEAR_BEST)
        first, last = near.argmax(axis=1), len(_POINTS) - 1 - near[:, ::-1].argmax(axis=1)
        return self._interval(first), np.where(near[:, -1], np.inf, self._interval(last))

    def break_even_ratio(self, ceiling: Floats) -> Floats:
        """The least failure ÷ planned cost at which some interval costs under `ceiling`."""
        gain = ceiling[:, None] - self.failures
        ratios = np.where(gain > 0, self.tasks / np.maximum(gain, 1e-300), np.inf)
        return np.asarray(np.maximum(ratios.min(axis=1), 1))


def cost_curves(posterior: Posterior, long_run: LongRun, cost_ratio: Floats) -> Curves:
    shape = np.maximum(posterior.mean(posterior.shape), 1.2)
    log_scale = posterior.mean(posterior.log_scale)
    # Where the least cost lies if the interval is short beside the life.
    # A failure spares a replacement, but a repair spares no overhaul.
    excess = cost_ratio if long_run is overhaul else np.maximum(cost_ratio - 1, 0.2)
    guess = log_scale - np.log((shape - 1) * excess) / shape
    reach = 0.5 + 3 / shape
    low = np.minimum(guess, log_scale) - reach
    width = np.clip(log_scale + reach, guess + 0.5, guess + 2 * reach) - low
    rates = np.array([long_run(posterior, np.exp(low + width * knot)) for knot in _KNOTS])
    to_points = resampling(_KNOTS, _POINTS)
    # Tasks alone fall too steeply to interpolate; tasks and failures together do not.
    failures = np.exp(np.log(np.maximum(rates[:, 0], 1e-300)).T @ to_points)
    tasks = np.maximum(np.exp(np.log(rates.sum(axis=1)).T @ to_points) - failures, 0)
    return Curves(low, width * _POINTS[1], failures, tasks, failures + tasks / cost_ratio[:, None])


def significant(values: Floats, digits: int, *, down: bool = False) -> Floats:
    exponent = np.floor(np.log10(values)) - digits + 1
    scaled = values / 10**exponent
    whole = np.floor(scaled + 1e-9) if down else np.round(scaled)
    # Dividing by a whole power of ten gives 0.3 where multiplying by 0.1 would not.
    return np.asarray(np.where(exponent < 0, whole / 10**-exponent, whole * 10**exponent))
