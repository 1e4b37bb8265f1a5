"""Whether a part's jobs come in two sizes, or are one skewed population.

The logarithm of a lognormal, gamma, Weibull, log-logistic, Pareto or uniform amount has a
log-concave density. So of three equal windows side by side, the middle one holds at least the
geometric mean of the outer two. Two populations show as a middle window that holds far fewer.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Floats, Ints

_BIN, _BINS = 0.2, 110
# In bins. The narrowest puts the outer windows a factor of seven apart.
_WIDTHS = (5, 6, 8, 10, 13, 16)
# A gap, and not merely a long tail: the middle holds less than this share of either outer
# window, or a standard error less.
_DEEPEST_SHOULDER = 0.75
# Fewer dear jobs than this may be slips of the keyboard.
_FEWEST_DEAR, _LEAST_SHARE_DEAR = 3, 0.02
FEWEST_JOBS = 8
_COARSE, _GOLDEN = 10, (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Gaps:
    """Per kind of part: the log size in its clearest gap, and how clear, as a normal score."""

    log_size: Floats
    score: Floats


def find_gaps(log_size: Floats, kind: Ints, kinds: int) -> Gaps:
    jobs = np.bincount(kind, minlength=kinds)
    gaps = Gaps(np.full(kinds, np.nan), np.zeros(kinds))
    tested = np.flatnonzero(jobs >= FEWEST_JOBS)
    if not len(tested):
        return gaps
    centre = np.bincount(kind, log_size, kinds) / np.maximum(jobs, 1)
    column = log_size - centre[kind]
    column /= _BIN
    column += _BINS / 2
    # The kinds that are not tested share one more row.
    row = np.full(kinds, len(tested))
    row[tested] = np.arange(len(tested))
    cell = column.clip(0, _BINS - 1, out=column).astype(np.int64)
    cell += (row * _BINS)[kind]
    counts = np.bincount(cell, minlength=(len(tested) + 1) * _BINS)[:-_BINS]
    below = np.pad(counts.reshape(-1, _BINS).cumsum(axis=1), ((0, 0), (1, 0)))
    fewest = np.maximum(_FEWEST_DEAR, _LEAST_SHARE_DEAR * jobs[tested])[:, None]
    for width in _WIDTHS:
        window = below[:, width:] - below[:, :-width]
        cheap, middle, dear = (
            window[:, : -2 * width],
            window[:, width:-width],
            window[:, 2 * width :],
        )
        lesser = np.minimum(cheap, dear)
        dips = middle < np.maximum(_DEEPEST_SHOULDER * lesser, lesser - np.sqrt(lesser))
        gap = (dear >= fewest) & dips
        score = np.zeros(gap.shape)
        score[gap] = _shortfall(cheap[gap], middle[gap], dear[gap])
        better = score.max(axis=1) > gaps.score[tested]
        at = (score.argmax(axis=1) + 1.5 * width - _BINS / 2) * _BIN + centre[tested]
        gaps.log_size[tested[better]] = at[better]
        gaps.score[tested[better]] = score.max(axis=1)[better]
    return gaps


def unrounded(size: Floats, kind: Ints) -> Floats:
    """Small whole numbers spread evenly over what they may stand for, so that 1 to 2 is no gap."""
    whole = np.flatnonzero(size < _COARSE)
    whole = whole[size[whole] == np.round(size[whole])]
    if not len(whole):
        return size
    whole = whole[np.lexsort((size[whole], kind[whole]))]
    spread = size.copy()
    spread[whole] += np.arange(len(whole)) * _GOLDEN % 1 - 0.5
    return spread


def _shortfall(cheap: Ints, middle: Ints, dear: Ints) -> Floats:
    """The root of the Poisson deviance from the nearest counts that fall in a constant ratio."""
    total = cheap + middle + dear
    mean = (middle + 2 * dear) / total
    ratio = (mean - 1 + np.sqrt((mean - 1) ** 2 + 4 * mean * (2 - mean))) / (2 * (2 - mean))
    first = total / (1 + ratio + ratio**2)
    seen, fitted = np.array([cheap, middle, dear]), first * np.array([ratio**0, ratio, ratio**2])
    return np.asarray(np.sqrt(2 * np.maximum(special.rel_entr(seen, fitted).sum(axis=0), 0)))
