"""The probability of failure from a rate or a count, by the Poisson model."""

from __future__ import annotations

import math
from typing import Literal

Counting = Literal["at-least-one", "exactly-one"]


def poisson_probability(expected_failures: float, counting: Counting = "at-least-one") -> float:
    if counting == "exactly-one":
        return expected_failures * math.exp(-expected_failures)
    return -math.expm1(-expected_failures)
