"""How much of a difference between two rates chance alone can make."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout.core.arrays import Floats, Ints

# A stretch of time is cut into this many slices, to see how bunched its failures are.
SLICES = 6


def excess_chance(own: ArrayLike, rest: ArrayLike, share: ArrayLike, scatter: ArrayLike) -> Floats:
    """The chance that `own` is at least this large, if it has `share` of a steady flow.

    This is the binomial tail, which is the exact test of two Poisson rates, with amounts counted in
    units of `scatter`: their variance over their mean. It is NaN where nothing can be compared.
    """
    units, others = np.divide(own, scatter), np.divide(rest, scatter)
    tail = special.betainc(np.maximum(units, 1e-12), others + 1, share)
    return np.where((np.asarray(share) > 0) & (np.asarray(share) < 1), tail, np.nan)


def totals(group: Ints, values: Floats, size: int = 0) -> Floats:
    return np.bincount(group, values, size).astype(np.float64)


def sliced(cell: Ints, position: Floats, amount: Floats | None, cells: int) -> Floats:
    """Cells × slices. `position` runs from 0 to 1 through the cell's time. No `amount` counts."""
    slices = cell * SLICES + np.clip(position * SLICES, 0, SLICES - 1).astype(np.int64)
    return np.bincount(slices, amount, cells * SLICES).reshape(cells, SLICES).astype(np.float64)


def bunching(sums: Floats) -> tuple[Floats, Floats]:
    """Pearson's statistic for each cell's `sliced` amounts, and its degrees of freedom.

    Their ratio estimates the scatter.
    """
    total = sums.sum(axis=1)
    pearson = SLICES * (sums**2).sum(axis=1) / np.maximum(total, 1e-300) - total
    return pearson, (SLICES - 1.0) * (total > 0)


def means_differ(first: Floats, second: Floats) -> float:
    """The two-sided p of Welch's test, or NaN with too little to go on."""
    if min(len(first), len(second)) < 2:
        return float("nan")
    sizes = np.array([len(first), len(second)])
    errors = np.array([first.var(ddof=1), second.var(ddof=1)]) / sizes
    if not errors.sum() > 1e-12 * max(first.mean(), second.mean()) ** 2:
        return 1.0 if np.isclose(first.mean(), second.mean()) else 0.0
    freedom = errors.sum() ** 2 / (errors**2 / (sizes - 1)).sum()
    score = abs(first.mean() - second.mean()) / np.sqrt(errors.sum())
    return float(2 * special.stdtr(freedom, -score))
