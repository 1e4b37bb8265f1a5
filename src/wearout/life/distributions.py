"""The life distributions on offer, and one of them with its parameters set."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from wearout.core.errors import InputError, did_you_mean
from wearout.life.laws import Law, LogGamma, Logistic, Normal, SmallestExtreme, Values

Formula = Callable[[Values, Values], Values]


@dataclass(frozen=True, eq=False)
class Family:
    """A law of time, or of log time, and its usual parameters from (location, spread)."""

    name: str
    title: str
    law: Law
    logged: bool
    formulas: Mapping[str, Formula]
    fixed_spread: float | None = None
    has_threshold: bool = False
    # The mean and standard deviation of the score, for a law of time itself.
    score_moments: tuple[float, float] = (0.0, 1.0)

    @property
    def parameter_names(self) -> list[str]:
        return [*self.formulas, *(["threshold"] if self.has_threshold else [])]

    @property
    def free_parameters(self) -> int:
        return 1 + (self.fixed_spread is None) + self.has_threshold


_SHAPE_SCALE: dict[str, Formula] = {
    "shape": lambda location, spread: 1 / spread,
    "scale": lambda location, spread: np.exp(location),
}
_LOCATION_SCALE: dict[str, Formula] = {
    "location": lambda location, spread: location,
    "scale": lambda location, spread: spread,
}
_MU_SIGMA = dict(zip(("mu", "sigma"), _LOCATION_SCALE.values(), strict=True))
_GAMMA: dict[str, Formula] = {
    "shape": lambda location, spread: spread**-2.0,
    "scale": lambda location, spread: np.exp(location) * spread**2,
}

WEIBULL = Family("weibull", "Weibull", SmallestExtreme(), True, _SHAPE_SCALE)
WEIBULL3 = Family(
    "weibull3", "3-parameter Weibull", SmallestExtreme(), True, _SHAPE_SCALE, has_threshold=True
)
EXPONENTIAL = Family(
    "exponential", "exponential", SmallestExtreme(), True, _SHAPE_SCALE, fixed_spread=1.0
)
GAMMA = Family("gamma", "gamma", LogGamma(), True, _GAMMA)
FAMILIES = {
    family.name: family
    for family in (
        WEIBULL,
        WEIBULL3,
        EXPONENTIAL,
        Family("lognormal", "lognormal", Normal(), True, _MU_SIGMA),
        Family("normal", "normal", Normal(), False, _LOCATION_SCALE),
        Family(
            "logistic",
            "logistic",
            Logistic(),
            False,
            _LOCATION_SCALE,
            score_moments=(0.0, math.pi / math.sqrt(3)),
        ),
        Family("loglogistic", "loglogistic", Logistic(), True, _SHAPE_SCALE),
        Family(
            "sev",
            "smallest extreme value",
            SmallestExtreme(),
            False,
            _LOCATION_SCALE,
            score_moments=(-np.euler_gamma, math.pi / math.sqrt(6)),
        ),
        GAMMA,
    )
}
_OTHER_NAMES = {
    "weibull2": "weibull",
    "weibull2p": "weibull",
    "weibull3p": "weibull3",
    "erlang": "gamma",
    "smallestextremevalue": "sev",
}


def family_named(name: str) -> Family:
    key = re.sub(r"[\s_-]", "", str(name).lower())
    family = FAMILIES.get(_OTHER_NAMES.get(key, key))
    if family is None:
        raise InputError(f'There is no distribution called "{name}"', did_you_mean(key, FAMILIES))
    return family


@dataclass(frozen=True)
class Distribution:
    """A family with its parameters set. They may be arrays, to work on many at once."""

    family: Family
    location: Values
    spread: Values
    threshold: Values = 0.0

    @property
    def parameters(self) -> dict[str, float]:
        with np.errstate(over="ignore"):
            named = {
                name: float(formula(self.location, self.spread))
                for name, formula in self.family.formulas.items()
            }
        if self.family.has_threshold:
            named["threshold"] = float(self.threshold)
        return named

    def axis(self, time: Values) -> Values:
        """Time on the scale where the law holds."""
        if not self.family.logged:
            return np.asarray(time, np.float64)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(np.subtract(time, self.threshold), 0.0))

    def time_at(self, position: Values) -> Values:
        """The inverse of `axis`."""
        with np.errstate(over="ignore"):
            return np.exp(position) + self.threshold if self.family.logged else position

    def score(self, time: Values) -> Values:
        return (self.axis(time) - self.location) / self.spread

    def log_reliability(self, time: Values) -> Values:
        with np.errstate(all="ignore"):
            return self.family.law.log_above(self.score(time), self.spread)

    def reliability(self, time: Values) -> Values:
        return np.exp(self.log_reliability(time))

    def failure_probability(self, time: Values) -> Values:
        return 0.0 - np.expm1(self.log_reliability(time))

    def log_density(self, time: Values) -> Values:
        position = self.axis(time)
        with np.errstate(all="ignore"):
            score = (position - self.location) / self.spread
            logs = self.family.law.log_density(score, self.spread) - np.log(self.spread)
            if not self.family.logged:
                return logs
            return np.where(position == -np.inf, -np.inf, logs - position)

    def density(self, time: Values) -> Values:
        return np.exp(self.log_density(time))

    def hazard(self, time: Values) -> Values:
        with np.errstate(all="ignore"):
            if isinstance(self.family.law, SmallestExtreme):
                # In closed form, since far in the tail both logs are huge and nearly equal.
                if not self.family.logged:
                    return np.exp(self.score(time)) / self.spread
                scale, age = np.exp(self.location), np.subtract(time, self.threshold)
                rate = (age / scale) ** (1 / self.spread - 1) / (scale * self.spread)
                return np.where(age < 0, 0.0, rate)
            return np.exp(self.log_density(time) - self.log_reliability(time))

    def position_of(self, probability: Values) -> Values:
        """Where on `axis` this share has failed."""
        with np.errstate(divide="ignore"):
            return self.location + self.spread * self.family.law.quantile(probability, self.spread)

    def quantile(self, probability: Values) -> Values:
        """The age by which this share has failed. It is negative where the model says so."""
        return self.time_at(self.position_of(probability))

    @property
    def mean_position(self) -> Values:
        """Where on `axis` the mean life lies."""
        if self.family.logged:
            return self.location + self.family.law.log_moment(1, self.spread)
        return self.location + self.spread * self.family.score_moments[0]

    @property
    def mean(self) -> float:
        return float(self.time_at(self.mean_position))

    @property
    def standard_deviation(self) -> float:
        if not self.family.logged:
            return float(self.spread * self.family.score_moments[1])
        first, second = (self.family.law.log_moment(power, self.spread) for power in (1, 2))
        if math.isinf(second):
            return math.inf
        with np.errstate(over="ignore"):
            return float(np.exp(self.location + first) * np.sqrt(np.expm1(second - 2 * first)))


def weibull(shape: float, scale: float) -> Distribution:
    return Distribution(WEIBULL, math.log(scale), 1 / shape)
