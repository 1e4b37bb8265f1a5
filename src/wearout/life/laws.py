"""The standard laws from which every distribution is made by shifting and stretching.

Each takes the standard score (value - location) / spread. Only the gamma law also changes its
form with the spread. Logs keep the far tails exact.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import special

# A number, or an array that broadcasts against the others.
Values = Any


class Law(ABC):
    @abstractmethod
    def log_density(self, score: Values, spread: Values) -> Values: ...

    @abstractmethod
    def log_above(self, score: Values, spread: Values) -> Values: ...

    @abstractmethod
    def quantile(self, probability: Values, spread: Values) -> Values: ...

    @abstractmethod
    def log_moment(self, power: int, spread: Values) -> Values:
        """ln E[exp(power × spread × score)], which gives the moments of a law of log time."""


class SmallestExtreme(Law):
    def log_density(self, score: Values, spread: Values) -> Values:
        return score - np.exp(score)

    def log_above(self, score: Values, spread: Values) -> Values:
        return -np.exp(score)

    def quantile(self, probability: Values, spread: Values) -> Values:
        return np.log(-np.log1p(-probability))

    def log_moment(self, power: int, spread: Values) -> Values:
        return special.gammaln(1 + power * spread)


class Normal(Law):
    def log_density(self, score: Values, spread: Values) -> Values:
        return -(score * score + np.log(2 * np.pi)) / 2

    def log_above(self, score: Values, spread: Values) -> Values:
        return special.log_ndtr(-score)

    def quantile(self, probability: Values, spread: Values) -> Values:
        return special.ndtri(probability)

    def log_moment(self, power: int, spread: Values) -> Values:
        return (power * spread) ** 2 / 2


class Logistic(Law):
    def log_density(self, score: Values, spread: Values) -> Values:
        return -np.abs(score) - 2 * np.log1p(np.exp(-np.abs(score)))

    def log_above(self, score: Values, spread: Values) -> Values:
        return -np.maximum(score, 0) - np.log1p(np.exp(-np.abs(score)))

    def quantile(self, probability: Values, spread: Values) -> Values:
        return special.logit(probability)

    def log_moment(self, power: int, spread: Values) -> Values:
        return np.where(power * spread < 1, -np.log(np.abs(np.sinc(power * spread))), np.inf)


class LogGamma(Law):
    """The log of a gamma life whose mean is exp(location) and whose shape is 1 / spread²."""

    def log_density(self, score: Values, spread: Values) -> Values:
        shape, log_ratio = spread**-2.0, score * spread
        # Stirling's series, where the direct form would be the difference of huge numbers.
        series = -np.log(2 * np.pi) / 2 - spread**2 / 12 + spread**6 / 360 - spread**10 / 1260
        direct = (shape - 0.5) * np.log(shape) - shape - special.gammaln(shape)
        return np.where(shape > 50, series, direct) - shape * (np.expm1(log_ratio) - log_ratio)

    def log_above(self, score: Values, spread: Values) -> Values:
        shape, reach = spread**-2.0, np.exp(score * spread) / spread**2
        above = special.gammaincc(shape, reach)
        # Near 1 it is the complement that has the digits.
        logs = np.where(above > 0.99, np.log1p(-special.gammainc(shape, reach)), np.log(above))
        far_tail = self.log_density(score, spread) - np.log(spread * (reach - shape + 1))
        return np.where((above == 0) & (reach < np.inf), far_tail, logs)

    def quantile(self, probability: Values, spread: Values) -> Values:
        return np.log(special.gammaincinv(spread**-2.0, probability) * spread**2) / spread

    def log_moment(self, power: int, spread: Values) -> Values:
        return sum(np.log1p(order * spread**2) for order in range(power))
