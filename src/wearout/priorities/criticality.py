"""How much an asset matters, from four ratings."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from wearout.core.arrays import Floats

FACTORS = ("production", "safety", "standby", "value")
TOP_RATING = 3


def criticality(ratings: ArrayLike, weights: ArrayLike) -> Floats:
    """A score up to 100 for each row of ratings, 1 to 3 in the order of `FACTORS`.

    Only the weights' proportions count. A row with a NaN rating scores NaN.
    """
    shares = np.asarray(weights, np.float64) / np.sum(weights)
    score: Floats = np.asarray(ratings, np.float64) @ shares * 100 / TOP_RATING
    # A score that lies on a limit of the strategy diagram must not cross it by rounding error.
    return np.round(score, 9)
