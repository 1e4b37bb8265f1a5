"""Whose failures are truly speeding up or slowing down, among many that seem to by chance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.discoveries import discoveries
from wearout.core.threads import side_by_side
from wearout.planning.models.prior import learned_across
from wearout.planning.models.timelines import Timelines
from wearout.repairable.power_law import fit_power_law
from wearout.repairable.recurrences import Recurrences, ratio, recurrences
from wearout.repairable.trend import gap_variation, laplace

_FEWEST_FAILURES = 4  # below this, Laplace's score is far from normal

# Hundreds of items make a season or a change in recording significant. To be called a trend of
# each, their drift must be as steep as a power law of this shape.
_LEAST_SHARED_SHAPE = 1.25
# A trend that matters gives a score of about this, in a record of a dozen or two failures.
_TREND_SCORE, _TREND_SPREAD = 2.0, 1.3
_TREND_SHARES, _TREND_SHARE_PRIOR = (0.0, 0.1, 0.3, 0.6, 0.9), (0.7, 0.12, 0.08, 0.05, 0.05)


def find_trends(timelines: Timelines) -> tuple[Ints, Floats, Floats]:
    """Per item: 1 for worsening, -1 for improving or 0; the p-value of its own record; and its
    chance of a trend in view of the whole plant's, negative for an improving one.
    """
    failures = timelines.total(timelines.counted)
    planned = timelines.total(~timelines.failed)
    # Where parts are often replaced unfailed, the rate follows the replacing, not the machine.
    testable = timelines.mixed | (planned < np.maximum(2, failures / 4))
    item, time = timelines.item[timelines.failed], timelines.time[timelines.failed]

    # Only whole gaps count towards a pool's trend: a part-gap at either end has a small bias,
    # which many items would add up to a false one.
    first = np.full(len(timelines), np.inf)
    opening = np.flatnonzero(np.diff(item, prepend=-1))
    first[item[opening]] = time[opening]
    origin = np.where(timelines.start_age == 0, 0, first)
    own, whole = side_by_side(
        lambda: _score(recurrences(time, item, timelines.observed)),
        lambda: _score(recurrences(time - origin[item], item, np.full(len(timelines), np.nan))),
        len(item),
    )
    own[~testable | (failures < _FEWEST_FAILURES)] = np.nan
    direction = np.where(_discoveries(own), np.sign(own), 0)

    votes = testable & (direction == 0) & np.isfinite(whole)
    voters = np.bincount(timelines.pool, votes)
    shared = ratio(np.bincount(timelines.pool, np.where(votes, whole, 0)), np.sqrt(voters))
    # A few items with enough failures to vote, such as those with a cluster, do not speak for all.
    speak = 2 * np.bincount(timelines.pool, votes * failures) >= np.bincount(
        timelines.pool, failures * (direction == 0)
    )
    shared[(voters < 2) | ~speak] = np.nan
    # A score is near √(3n) (β − 1) / (β + 1), which gives the size of the pool's trend.
    reach = np.bincount(timelines.pool, votes * np.sqrt(3 * np.maximum(failures - 1, 1)))
    size = np.abs(ratio(shared * np.sqrt(voters), reach))
    found = _discoveries(shared) & (size >= (_LEAST_SHARED_SHAPE - 1) / (_LEAST_SHARED_SHAPE + 1))
    of_pool = np.where(found, np.sign(shared), 0)[timelines.pool]
    direction = np.where((direction == 0) & testable & (failures > 0), of_pool, direction)
    return direction.astype(np.int64), _p_value(own), _signed_chance(own)


def _signed_chance(score: Floats) -> Floats:
    """Efron's local discovery rate, with the plant's shares of rising and falling rates learned."""
    tested, chance = np.isfinite(score), np.zeros(len(score))
    if tested.any():
        mean, spread = np.array(
            [[0, 1], [_TREND_SCORE, _TREND_SPREAD], [-_TREND_SCORE, _TREND_SPREAD]]
        ).T
        evidence = -0.5 * ((score[tested, None] - mean) / spread) ** 2 - np.log(spread)
        up, down = (it.ravel() for it in np.meshgrid(_TREND_SHARES, _TREND_SHARES))
        prior = np.outer(_TREND_SHARE_PRIOR, _TREND_SHARE_PRIOR).ravel()
        possible = up + down < 1
        plants = np.column_stack([1 - up - down, up, down])[possible]
        _, rising, falling = learned_across(evidence, plants, np.log(prior[possible])).T
        chance[tested] = np.where(rising > falling, rising, -falling)
    return chance


def _score(history: Recurrences) -> Floats:
    """Laplace's score, weakened by the gaps' scatter so that clusters do not pass for a trend.

    A real trend scatters the gaps too, and would hide itself. So their scatter is taken midway
    between that on the clock and that about the fitted trend.
    """
    beta = np.clip(np.nan_to_num(fit_power_law(history).beta, nan=1), 0.2, 5)[history.group]
    detrended = replace(history, times=(history.times / history.end[history.group]) ** beta)
    scatter = np.sqrt(gap_variation(history) * gap_variation(detrended))
    return laplace(history).statistic / np.where(history.failures >= 3, np.fmax(scatter, 1), np.nan)


def _p_value(score: Floats) -> Floats:
    return np.asarray(2 * special.ndtr(-np.abs(score)))


def _discoveries(score: Floats) -> Bools:
    return discoveries(_p_value(score))
