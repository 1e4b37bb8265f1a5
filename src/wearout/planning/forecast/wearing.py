"""When a part that wears is likely to fail, if it is left in."""

from __future__ import annotations

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.models.weibull_life import WeibullLife

_HALVINGS = 14  # leave a thousandth of the life in doubt


def life_left(life: WeibullLife, chosen: Bools, failed: float) -> Floats:
    """The further running by which each chosen part has failed with this chance; else NaN.

    The posterior has already seen that the part lasted to its age today.
    """
    left = np.full(len(chosen), np.nan)

    def halve(at: Ints) -> None:
        posterior, age = life.posterior[at], life.age[at]
        used = posterior.hazard(age)
        low, high = np.log(posterior.scale) - 12, np.log(posterior.scale) + 6
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            lasts = posterior.mean(np.exp(used - posterior.hazard(age + np.exp(middle))))
            low, high = np.where(1 - lasts < failed, (middle, high), (low, middle))
        left[at] = np.exp(low)

    life.posterior.in_blocks(halve, chosen)
    return left
