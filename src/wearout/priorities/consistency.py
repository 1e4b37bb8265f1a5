"""How far pairwise judgements contradict each other, and which to think about again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats
from wearout.priorities.judgements import filled_most_consistently, principal

ACCEPTABLE_RATIO = 0.1
_SAATY_2005 = (0.52, 0.89, 1.11, 1.25, 1.35, 1.40, 1.45, 1.49, 1.52, 1.54, 1.56, 1.58, 1.59)
_SAATY_VALUES = (*(1 / value for value in range(9, 1, -1)), *range(1, 10))
_MOST_REVISIONS = 5
_SUSPECTS_TRIED = 10


@dataclass(frozen=True)
class Consistency:
    eigenvalue: float
    random_index: float
    random_index_source: str
    ratio: float

    @property
    def acceptable(self) -> bool:
        return self.ratio <= ACCEPTABLE_RATIO


@dataclass(frozen=True)
class Revision:
    """A better value for one judgement, and the ratio after it and the revisions before it."""

    row: int
    column: int
    given: float
    suggested: float
    ratio_after: float


def random_index(size: int) -> tuple[float, str]:
    """The mean consistency index of random matrices, and where the figure comes from."""
    if size < 3:
        return 0.0, "two criteria cannot be inconsistent"
    if size - 3 < len(_SAATY_2005):
        return _SAATY_2005[size - 3], "Saaty 2005"
    return (1.7699 * size - 4.3513) / (size - 1), "a line fitted to random matrices"


def consistency(matrix: Floats) -> Consistency:
    """With gaps, this is the best that any way of filling them could give."""
    size = len(matrix)
    eigenvalue = max(principal(filled_most_consistently(matrix))[0], size)
    index, source = random_index(size)
    ratio = (eigenvalue - size) / (size - 1) / index if index else 0.0
    return Consistency(eigenvalue, index, source, round(ratio, 12))


def revisions(matrix: Floats) -> tuple[Revision, ...]:
    """Change the judgement that helps most, one at a time, until the ratio is acceptable."""
    open_to_change = np.triu(np.isfinite(matrix), k=1)
    found: list[Revision] = []
    state = consistency(matrix)
    while not state.acceptable and open_to_change.any() and len(found) < _MOST_REVISIONS:
        filled = filled_most_consistently(matrix)
        weights = principal(filled)[1]
        misfit = np.abs(np.log(filled * weights[None, :] / weights[:, None]))
        suspects = np.argwhere(open_to_change)[np.argsort(-misfit[open_to_change], kind="stable")]
        trials = [
            (row, column, value)
            for row, column in suspects[:_SUSPECTS_TRIED].tolist()
            for value in _SAATY_VALUES
        ]
        row, column, value = min(
            trials, key=lambda trial: round(principal(_revised(filled, *trial))[0], 9)
        )
        revised = _revised(matrix, row, column, value)
        after = consistency(revised)
        if after.ratio >= state.ratio:
            break
        found.append(Revision(row, column, float(matrix[row, column]), value, after.ratio))
        open_to_change[row, column] = False
        matrix, state = revised, after
    return tuple(found)


def _revised(matrix: Floats, row: int, column: int, value: float) -> Floats:
    revised = matrix.copy()
    revised[row, column], revised[column, row] = value, 1 / value
    return revised
