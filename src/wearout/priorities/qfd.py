"""Quality function deployment: options ranked by how well they serve weighted criteria."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats

# Sums of the same terms in another order differ by this much, relatively.
_NOISE = 1e-12


@dataclass(frozen=True)
class Tipping:
    """Past `weight`, option `winner` comes first. The other criteria keep their proportions."""

    criterion: int
    weight: float
    change: float
    winner: int


@dataclass(frozen=True)
class Qfd:
    """`relationships` has a row for each criterion and a column for each option."""

    relationships: Floats
    scores: Floats
    best_first: tuple[int, ...]
    ranks: tuple[int, ...]
    tippings: tuple[Tipping, ...]


def deploy(weights: Floats, relationships: Floats) -> Qfd:
    """Weights are used as given, without rescaling. Equal scores share a rank."""
    scores = weights @ relationships
    beaten_by = scores[None, :] - scores[:, None] > _NOISE * np.abs(scores).max()
    ranks = 1 + beaten_by.sum(axis=1)
    best_first = np.argsort(ranks, kind="stable").tolist()
    tippings = [
        tipping
        for criterion in range(len(weights))
        if (tipping := _nearest_tipping(criterion, weights, relationships, best_first[0]))
    ]
    tippings.sort(key=lambda tipping: abs(tipping.change))
    return Qfd(relationships, scores, tuple(best_first), tuple(ranks.tolist()), tuple(tippings))


def _nearest_tipping(
    criterion: int, weights: Floats, relationships: Floats, winner: int
) -> Tipping | None:
    """Scores are linear in one weight, between its having none of the total and all of it."""
    total, others = weights.sum(), np.delete(weights, criterion)
    if not others.any():
        return None
    with_none = total * (others @ np.delete(relationships, criterion, axis=0)) / others.sum()
    with_all = total * relationships[criterion]
    noise = _NOISE * total * np.abs(relationships).max()
    found = []
    for rival in range(relationships.shape[1]):
        lead_with_none = with_none[winner] - with_none[rival]
        lead_with_all = with_all[winner] - with_all[rival]
        if min(lead_with_none, lead_with_all) < -noise:
            weight = float(total * lead_with_none / (lead_with_none - lead_with_all))
            found.append(Tipping(criterion, weight, weight - float(weights[criterion]), rival))
    return min(found, key=lambda tipping: abs(tipping.change), default=None)
