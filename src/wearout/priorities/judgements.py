"""Pairwise comparisons: from a survey, from several experts, and with gaps.

A matrix holds how many times more important the row is than the column; NaN is not judged.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats

GRADES = ("excellent", "good", "average", "poor", "bad")


@dataclass(frozen=True)
class Judge:
    name: str
    weight: float
    matrix: Floats


def from_grades(grades: Floats) -> Floats:
    """Grades are positions in GRADES. Gaps of 0 to 4 give 1 to 9; the weaker weighs more."""
    gaps = grades[:, None] - grades[None, :]
    matrix: Floats = (1.0 + 2 * np.abs(gaps)) ** np.sign(gaps)
    np.fill_diagonal(matrix, 1)
    return matrix


def combined(matrices: Floats, weights: Floats) -> Floats:
    """Each cell's weighted geometric mean over those who judged it, which keeps reciprocals."""
    say = np.isfinite(matrices) * weights[:, None, None]
    total = say.sum(axis=0)
    logs = (np.nan_to_num(np.log(matrices)) * say).sum(axis=0)
    return np.asarray(np.exp(logs / np.where(total > 0, total, np.nan)))


def unreached(matrix: Floats) -> list[int]:
    """The criteria that no chain of judgements joins to the first."""
    judged = np.isfinite(matrix)
    reached = np.arange(len(matrix)) == 0
    for _ in matrix:
        reached |= judged[reached].any(axis=0)
    return [int(position) for position in np.flatnonzero(~reached)]


def filled_by_least_squares(matrix: Floats) -> Floats:
    """Gaps take the ratios of the weights that fit the logarithms of the judgements best."""
    judged = np.isfinite(matrix)
    if judged.all():
        return matrix
    laplacian = np.diag(judged.sum(axis=1)) - judged
    logs = np.linalg.solve(laplacian + 1.0, np.nansum(np.log(matrix), axis=1))
    return np.where(judged, matrix, np.exp(logs[:, None] - logs[None, :]))


def filled_most_consistently(matrix: Floats) -> Floats:
    """Gaps take the values that make the largest eigenvalue least; it is convex in their logs."""
    rows, columns = np.nonzero(np.triu(np.isnan(matrix)))
    if not len(rows):
        return matrix
    from scipy.optimize import minimize

    def with_gaps(logs: Floats) -> Floats:
        filled = matrix.copy()
        filled[rows, columns], filled[columns, rows] = np.exp(logs), np.exp(-logs)
        return filled

    def eigenvalue_and_slope(logs: Floats) -> tuple[float, Floats]:
        filled = with_gaps(logs)
        (eigenvalue, right), (_, left) = principal(filled), principal(filled.T)
        slopes = np.outer(left, right) * filled / (left @ right)
        return eigenvalue, slopes[rows, columns] - slopes[columns, rows]

    start = np.log(filled_by_least_squares(matrix)[rows, columns])
    best = minimize(
        eigenvalue_and_slope, start, jac=True, method="L-BFGS-B", options={"ftol": 0, "gtol": 1e-9}
    )
    return with_gaps(best.x)


def principal(matrix: Floats) -> tuple[float, Floats]:
    """The largest eigenvalue, and its eigenvector scaled to sum to 1."""
    values, vectors = np.linalg.eig(matrix)
    largest = int(values.real.argmax())
    vector = np.abs(vectors[:, largest])
    return float(values[largest].real), vector / vector.sum()
