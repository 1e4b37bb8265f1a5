"""The analytic hierarchy process: weights for criteria from pairwise comparisons."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats
from wearout.priorities.consistency import Consistency, Revision, consistency, revisions
from wearout.priorities.judgements import (
    Judge,
    combined,
    filled_by_least_squares,
    filled_most_consistently,
    principal,
    unreached,
)

METHODS = ("eigen", "geometric", "fuzzy")


@dataclass(frozen=True)
class JudgeReview:
    """One expert on their own. `consistency` is None if their judgements leave a criterion out."""

    name: str
    weight: float
    consistency: Consistency | None
    revisions: tuple[Revision, ...]


@dataclass(frozen=True)
class Ahp:
    """`matrix` is everyone's judgements combined, with NaN where nobody gave one."""

    method: str
    weights: Floats
    matrix: Floats
    consistency: Consistency
    revisions: tuple[Revision, ...]
    judges: tuple[JudgeReview, ...]

    @property
    def missing_pairs(self) -> list[tuple[int, int]]:
        return [(row, column) for row, column in np.argwhere(np.triu(np.isnan(self.matrix)))]


def weigh(judges: Sequence[Judge], method: str = "eigen") -> Ahp:
    """Between them the judges must join every criterion to the others."""
    matrices = np.array([judge.matrix for judge in judges])
    say = np.array([judge.weight for judge in judges])
    matrix = combined(matrices, say)
    if method == "eigen":
        weights = principal(filled_most_consistently(matrix))[1]
    elif method == "geometric":
        weights = _row_means(filled_by_least_squares(matrix))
    else:
        weights = _fuzzy_centroids(matrices, say, filled_by_least_squares(matrix))
    return Ahp(
        method=method,
        weights=weights / weights.sum(),
        matrix=matrix,
        consistency=consistency(matrix),
        revisions=revisions(matrix),
        judges=tuple(_review(judge) for judge in judges) if len(judges) > 1 else (),
    )


def _row_means(matrix: Floats) -> Floats:
    return np.asarray(np.exp(np.log(matrix).mean(axis=1)))


def _fuzzy_centroids(matrices: Floats, say: Floats, filled: Floats) -> Floats:
    """Buckley's method: k becomes (k − 1, k, k + 1) and 1 stays 1. Filled gaps stay crisp."""
    strength = np.maximum(matrices, 1 / matrices)
    # Between 1 and 2 the spread tapers, so that the favoured side never falls under 1.
    spread = np.minimum(1, strength - 1)
    weaker, stronger = strength - spread, strength + spread
    corners = (
        combined(np.where(matrices >= 1, weaker, 1 / stronger), say),
        filled,
        combined(np.where(matrices >= 1, stronger, 1 / weaker), say),
    )
    low, middle, high = (_row_means(np.where(np.isnan(each), filled, each)) for each in corners)
    return np.asarray((low / high.sum() + middle / middle.sum() + high / low.sum()) / 3)


def _review(judge: Judge) -> JudgeReview:
    if unreached(judge.matrix):
        return JudgeReview(judge.name, judge.weight, None, ())
    return JudgeReview(judge.name, judge.weight, consistency(judge.matrix), revisions(judge.matrix))
