"""What is believed of a Weibull shape before a part's own lives are seen."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wearout.core.arrays import Floats, Ints
from wearout.planning.models.quadrature import log_sum_exp

# How much of the prior's spread is doubt about the plant as a whole, which its parts can settle.
_PLANT_SHARES = (0.0, 0.6, 0.8)
_PLANT_OFFSETS = np.linspace(-3, 3, 13)
# The share of a plant's parts that fail purely at random, and the prior of each such share.
_RANDOM_SHARES = np.array([0.0, 0.1, 0.3, 0.6, 0.95])
_RANDOM_SHARE_PRIOR = np.array([0.1, 0.1, 0.1, 0.2, 0.5])
# A handful of lives can never rule out pure chance, and missing real wear is the dearer mistake.
# So that hypothesis comes in gradually, between these numbers of failures in the whole plant.
_FAILURES_TO_RULE_OUT_CHANCE = (8, 20)


@dataclass(frozen=True)
class Prior:
    """The shape is lognormal. The scale's prior is flat in its logarithm.

    With `learns`, that lognormal is split into a level for the plant and the parts' scatter about
    it. One part alone then has the same prior, and many parts show where the level lies.
    Pools of different `kinds`, if given, learn apart.
    """

    shape_median: float = 1.5
    shape_spread: float = 0.6
    learns: bool = False
    kinds: Ints | None = None

    def among(self, kind: Ints, pool: Ints) -> Prior:
        """For these pools, where `kind` tells the items that learn together."""
        return replace(self, kinds=pool_kinds(kind, pool))

    def log_mass(self, log_shapes: Floats) -> Floats:
        return _log_normal_mass(log_shapes, np.log(self.shape_median), self.shape_spread)

    def updated(self, log_evidence: Floats, log_shapes: Floats) -> Floats:
        """Each pool's posterior mass at each shape, from its log evidence there."""
        if not self.learns:
            return np.asarray(special.softmax(log_evidence + self.log_mass(log_shapes), axis=1))
        share, offset = (it.reshape(-1, 1) for it in np.meshgrid(_PLANT_SHARES, _PLANT_OFFSETS))
        level = np.log(self.shape_median) + offset * share * self.shape_spread
        plants = _log_normal_mass(log_shapes, level, self.shape_spread * np.sqrt(1 - share**2))
        return learned_across(log_evidence, np.exp(plants), -(offset.ravel() ** 2) / 2, self.kinds)

    def chance_of_random(self, log_evidence: Floats, log_shapes: Floats, failures: float) -> Floats:
        """Each pool's chance that its shape is exactly 1: a spike beside the lognormal slab.

        Under a smooth prior alone, one random part in seven looks 85% sure to wear, however long
        its record.
        """
        if not self.learns:
            return np.zeros(len(log_evidence))
        slab = log_sum_exp(log_evidence + self.log_mass(log_shapes), axis=1)
        spike = log_evidence[:, np.argsort(np.abs(log_shapes))[:2]].mean(axis=1)
        shares = _RANDOM_SHARES * np.interp(failures, _FAILURES_TO_RULE_OUT_CHANCE, (0, 1))
        plants = np.column_stack([shares, 1 - shares])
        both = np.column_stack([spike, slab])
        return learned_across(both, plants, np.log(_RANDOM_SHARE_PRIOR), self.kinds)[:, 0]


def pool_kinds(kind: Ints, pool: Ints) -> Ints:
    """Each pool's kind, from its items'."""
    kinds = np.zeros(pool.max() + 1, dtype=np.int64)
    np.maximum.at(kinds, pool, kind)
    return kinds


def learned_across(
    log_evidence: Floats, plants: Floats, log_plant_prior: Floats, kinds: Ints | None = None
) -> Floats:
    """The posterior, pools × hypotheses, of a two-level model.

    Each row of `plants` is a prior over the hypotheses. The pools of a kind share one unknown row.
    """
    kinds = np.zeros(len(log_evidence), dtype=np.int64) if kinds is None else kinds
    evidence = special.softmax(log_evidence, axis=1)
    fit = np.maximum(evidence @ plants.T, 1e-300)
    members = np.arange(kinds.max() + 1)[:, None] == kinds
    belief = special.softmax(members @ np.log(fit) + log_plant_prior, axis=1)
    mass = evidence * ((belief[kinds] / fit) @ plants)
    return np.asarray(mass / mass.sum(axis=1, keepdims=True))


def _log_normal_mass(points: Floats, mean: Floats | float, spread: Floats | float) -> Floats:
    return np.asarray(special.log_softmax(-0.5 * ((points - mean) / spread) ** 2, axis=-1))
