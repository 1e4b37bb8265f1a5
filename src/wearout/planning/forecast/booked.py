"""What one job books, in money or in hours, learned from the item, its siblings and the plant.

Booked amounts are skewed, so they are pooled as logarithms, by Bühlmann-Straub credibility at two
levels. A ratio of totals then turns the logarithms back into means without assuming a shape.
"""

from __future__ import annotations

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.planning.forecast.prices import Price, Source
from wearout.planning.models.practice import group_medians
from wearout.planning.policies.cost_curves import significant

# The plant advises each pool, on its scatter and its share of zeros, with the force of these jobs.
_PLANT_JOBS = 4.0
# The variance of a job's logarithm where no two jobs can be compared: a factor of e either way.
_UNKNOWN_SCATTER = 1.0
# How far pools' tails differ, as the squared relative scatter of mean over typical amount.
_TAIL_DIFFERENCE = 0.25
# Set against its pool's median, a job counts for at most this many times the plant's next dearest.
_OUTLIER_FACTOR = 10.0
_OUTLIERS_PER_JOB, _FEWEST_TO_JUDGE = 1 / 500, 3
# Today's level of prices is told from jobs that fade by half in this many years. It is believed
# only as far as it stands this many squared standard errors from the log's average level.
_PRICE_HALF_LIFE, _PRICE_EVIDENCE = 1.0, 2.0
_TINY = 1e-12


def booked(
    amounts: Floats, item: Ints, pool: Ints, never_free: Bools, years_ago: Floats | None = None
) -> tuple[Price, Bools]:
    """The price of a job, and which jobs were so dear that they were counted for less.

    `amounts` and `item` have a value per job; NaN is a blank, and says nothing. A zero counts as a
    job that cost nothing, but as a blank for an item that is `never_free`.
    """
    positive, capped = amounts > 0, np.zeros(len(amounts), dtype=bool)
    if not positive.any():
        return Price.fixed(np.full(len(pool), np.nan), Source.UNKNOWN, item), capped
    sums = _Sums(item[positive], pool)
    logs = np.log(amounts[positive])
    limit = _outlier_limit(logs, sums)
    capped[positive], logs = logs > limit, np.minimum(logs, limit)

    typical, spread, doubt = _log_means(logs, sums)
    values, fitted = np.exp(logs), np.exp(typical)[sums.item]
    weight = sums.in_pool / (sums.in_pool + np.expm1(spread) / _TAIL_DIFFERENCE + _TINY)
    own_tail = sums.of_pool(values) / np.maximum(sums.of_pool(fitted), 1e-300)
    mean = np.exp(typical) * (weight * own_tail + (1 - weight) * np.mean(values / fitted))
    mean = _balanced(mean, values, sums, weight)

    excess = (values / mean[sums.item] - 1) ** 2
    scatter = np.maximum(sums.pooled(excess, excess.mean()), np.expm1(np.minimum(spread, 2)))
    doubt = np.expm1(doubt) + weight * scatter / np.maximum(sums.in_pool, 1)
    is_known = (amounts > 0) | ((amounts == 0) & ~never_free[item])
    known, is_paid = _Sums(item[is_known], pool), positive[is_known]
    paid = np.where(never_free, 1, known.pooled(is_paid, is_paid.mean()))
    source = np.select(
        [
            (sums.in_item >= 3) | ((sums.in_item > 0) & (sums.in_item == sums.in_pool)),
            sums.in_pool > 0,
        ],
        [Source.OWN_ORDERS, Source.LIKE_ORDERS],
        Source.ALL_ORDERS,
    )
    mean = paid * np.where(sums.in_pool > 0, mean, values.mean())
    if years_ago is not None:
        mean = mean * _price_level(
            np.where(is_known, amounts, 0), mean[item], is_known & ~capped, years_ago
        )
    # Equal bookings should give just that sum, which their logarithms lose in the last digits.
    mean = significant(mean, 10)
    past = np.where(amounts >= 0, amounts, mean[item])
    deviation = mean * np.sqrt((1 + scatter) / paid - 1)
    return Price(mean, deviation, mean * np.sqrt(doubt), paid, source, past, item), capped


def _price_level(amounts: Floats, expected: Floats, used: Bools, years_ago: Floats) -> float:
    """What recent jobs cost over what the whole log says they should: a James-Stein estimate."""
    weight = used * np.exp2(years_ago / -_PRICE_HALF_LIFE)
    spent = weight @ amounts
    if not spent > 0:
        return 1.0
    level = spent / (weight @ expected)
    noise = np.sum((weight * (amounts - level * expected)) ** 2) / spent**2
    # A few jobs can agree by chance, so the error is never less than their number allows.
    noise = np.maximum(noise, np.sum((weight * expected) ** 2) ** 2 / (weight @ expected) ** 4)
    return float(
        level ** max(1 - _PRICE_EVIDENCE * noise / np.maximum(np.log(level) ** 2, _TINY), 0)
    )


class _Sums:
    """Totals of a value per job, given for each item: over its own jobs, or over its pool's."""

    def __init__(self, item: Ints, pool: Ints) -> None:
        self.item, self.pool = item, pool
        self.in_item = np.bincount(item, minlength=len(pool)).astype(np.float64)
        self.in_pool = self.over_siblings(self.in_item)

    def of_item(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.item, values, len(self.pool)).astype(np.float64)

    def over_siblings(self, per_item: Floats | Bools) -> Floats:
        return np.bincount(self.pool, per_item)[self.pool].astype(np.float64)

    def of_pool(self, values: Floats | Bools) -> Floats:
        return self.over_siblings(self.of_item(values))

    def pooled(self, values: Floats | Bools, plant: float) -> Floats:
        """The pool's mean, drawn toward the plant's."""
        return (self.of_pool(values) + _PLANT_JOBS * plant) / (self.in_pool + _PLANT_JOBS)


def _outlier_limit(logs: Floats, sums: _Sums) -> Floats:
    judged = sums.in_pool[sums.item] >= _FEWEST_TO_JUDGE
    if not judged.any():
        return np.full(len(logs), np.inf)
    pool = sums.pool[sums.item]
    centre = group_medians(logs, pool, sums.pool.max() + 1)[pool]
    above = (logs - centre)[judged]
    place = -2 - int(len(above) * _OUTLIERS_PER_JOB)
    next_dearest = np.partition(above, place)[place]
    return np.where(judged, centre + next_dearest + np.log(_OUTLIER_FACTOR), np.inf)


def _log_means(logs: Floats, sums: _Sums) -> tuple[Floats, Floats, Floats]:
    """Each item's mean logarithm, the variance of its jobs about that, and the mean's variance."""
    jobs, seen = np.maximum(sums.in_item, 1), sums.in_item > 0
    own = sums.of_item(logs) / jobs
    pool_mean = sums.of_pool(logs) / np.maximum(sums.in_pool, 1)
    squares, freedom = sums.of_item((logs - own[sums.item]) ** 2), jobs - 1
    apart = sums.in_item * (own - pool_mean) ** 2
    siblings = sums.over_siblings(seen)
    share = seen / np.maximum(siblings, 1)  # sums each pool once over its items
    comparisons = share @ (siblings - 1)
    if freedom.sum():
        plant = squares.sum() / freedom.sum()
    else:
        plant = apart.sum() / comparisons if comparisons else _UNKNOWN_SCATTER
    within = (sums.over_siblings(squares) + _PLANT_JOBS * plant) / (
        sums.over_siblings(freedom) + _PLANT_JOBS
    ) + _TINY
    room = len(logs) - (sums.in_item**2 / np.maximum(sums.in_pool, 1)).sum()
    between = max(apart.sum() - share @ ((siblings - 1) * within), 0) / max(room, 1) + _TINY**2

    precision = seen / (between + within / jobs)
    pool_precision = sums.over_siblings(precision)
    centre = sums.over_siblings(precision * own) / np.maximum(pool_precision, 1e-300)
    grand = share @ centre / share.sum()
    error = 1 / np.maximum(pool_precision, 1e-300)
    # Different parts have different prices, even where the few in this log seem not to.
    among_pools = max(share @ (centre - grand) ** 2 / max(share.sum() - 1, 1), _UNKNOWN_SCATTER)
    trust = among_pools / (among_pools + error)
    centre = grand + trust * (centre - grand)
    credibility = between * precision
    doubt = (1 - credibility) * between + (1 - credibility) ** 2 * (1 - trust) * among_pools
    return centre + credibility * (own - centre), within, doubt


def _balanced(mean: Floats, values: Floats, sums: _Sums, weight: Floats) -> Floats:
    """Share what the pools' means leave unexplained among those that are least their own."""
    loose = mean * (1 - weight)
    missing = values.sum() - mean @ sums.in_item
    return np.asarray(mean + loose * np.clip(missing / max(loose @ sums.in_item, 1e-300), -0.5, 1))
