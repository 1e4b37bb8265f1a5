"""How big a part's change-outs and repairs are, on one measure, where the log shows them apart."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.records.classes.populations import FEWEST_JOBS, find_gaps, unrounded

# One skewed population scores this high about once in 300 parts.
_CLEAR_GAP = 4.0
# Jobs that the text calls replacements must be this many times the others, by this many errors.
_LEAST_RATIO, _CLEAR_CONTRAST = 2.5, 2.5
# The spread of log sizes that is assumed of change-outs and repairs, and how many jobs that weighs.
_USUAL_SPREADS, _JOBS_OF_PRIOR = (0.45, 0.9), 4
# Student's t, since a job is now and then booked to the wrong order, or under warranty.
_FREEDOM = 8
# The most that a size can say, in log odds. A big repair is commoner than a cheap change-out.
_MOST_EVIDENCE = (-6.0, 4.0)
# A part that borrows the plant's split must gain this share of what the others gain by it.
_LEAST_GAIN = 0.3
_LEAST_SHARE_OF_PARTS = 0.25

# Gives every order's part on its asset, as a number, and its time. Few logs need to be asked.
Where = Callable[[], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Population:
    """Per kind of part: the centre and spread of the log size."""

    centre: Floats
    spread: Floats

    def log_normal(self, log_size: Floats, kind: Ints) -> Floats:
        return np.asarray(-np.log(self.spread)[kind] - self._squared(log_size, kind) / 2)

    def log_density(self, log_size: Floats, kind: Ints) -> Floats:
        tail = np.log1p(self._squared(log_size, kind) / _FREEDOM)
        return np.asarray(-np.log(self.spread)[kind] - (_FREEDOM + 1) / 2 * tail)

    def _squared(self, log_size: Floats, kind: Ints) -> Floats:
        return np.asarray(((log_size - self.centre[kind]) / self.spread[kind]) ** 2)


@dataclass(frozen=True)
class Measure:
    """The orders that give a size on one measure: their `rows`, and each one's kind of part."""

    name: str
    rows: Ints
    size: Floats
    log_size: Floats
    kind: Ints
    kinds: int

    def total(self, values: Floats | Bools) -> Floats:
        return np.asarray(np.bincount(self.kind, values, self.kinds))

    def population(self, weight: Floats, usual_spread: float, jobs_of_prior: float) -> Population:
        jobs = self.total(weight)
        centre = self.total(weight * self.log_size) / np.maximum(jobs, 1e-9)
        squares = self.total(weight * (self.log_size - centre[self.kind]) ** 2)
        variance = (squares + jobs_of_prior * usual_spread**2) / (jobs + jobs_of_prior)
        return Population(centre, np.sqrt(variance))

    def populations(self, dear: Floats) -> tuple[Population, Population]:
        """Of change-outs and of repairs, given each order's chance of being a change-out."""
        high, low = _USUAL_SPREADS
        return (
            self.population(dear, high, _JOBS_OF_PRIOR),
            self.population(1 - dear, low, _JOBS_OF_PRIOR),
        )

    def evidence(self, dear: Population, cheap: Population) -> Floats:
        """The log of how much likelier each size is of a change-out. Dearer is never less so."""
        kind = self.kind
        between = np.minimum(np.maximum(self.log_size, cheap.centre[kind]), dear.centre[kind])
        ratio = dear.log_density(between, kind) - cheap.log_density(between, kind)
        apart = (dear.centre - cheap.centre >= np.log(_LEAST_RATIO))[kind]
        return np.where(apart, np.clip(ratio, *_MOST_EVIDENCE), 0)


def measure(name: str, size: Floats, kind: Ints, kinds: int) -> Measure:
    """A size of zero was not booked. Neither was a token cost of one."""
    known = size > 0
    if name == "cost" and 2 * (size >= 50).sum() > known.sum():
        known = size > 1
    if not known.all():
        size, kind = size[known], kind[known]
    return Measure(name, np.flatnonzero(known), size, np.log(size), kind, kinds)


def dividing_sizes(sizes: Measure, replaced: Bools, where: Where) -> Floats:
    """Per kind of part, a log size between repairs and change-outs; NaN if the two do not differ.

    The difference shows between the orders that say `replaced` and the rest, or as a gap in the
    sizes, or as a likeness to the plant's other parts, which have one.
    """
    spread = unrounded(sizes.size, sizes.kind)
    log_size = sizes.log_size if spread is sizes.size else np.log(spread)
    gaps = find_gaps(log_size, sizes.kind, sizes.kinds)
    cut = np.where(gaps.score >= _CLEAR_GAP, gaps.log_size, np.nan)
    cut = np.where(_interleaved(sizes, cut, where), cut, np.nan)
    borrowed = _like_the_plant(sizes, log_size, cut)
    cut = np.where(np.isnan(cut) & _interleaved(sizes, borrowed, where), borrowed, cut)
    if not replaced.any():
        return cut
    # A gap above the replacements parts planned from failed ones, or slips from the rest.
    told = sizes.population(replaced.astype(float), 1, 1).centre
    cut[(sizes.total(replaced) >= 2) & (told < cut)] = np.nan
    return np.where(np.isnan(cut), _by_contrast(sizes, replaced), cut)


def _by_contrast(sizes: Measure, replaced: Bools) -> Floats:
    dear, cheap = sizes.populations(replaced.astype(float))
    said, unsaid = sizes.total(replaced), sizes.total(~replaced)
    contrast = dear.centre - cheap.centre
    error = np.sqrt(dear.spread**2 / np.maximum(said, 1) + cheap.spread**2 / np.maximum(unsaid, 1))
    clear = (contrast >= np.log(_LEAST_RATIO)) & (contrast >= _CLEAR_CONTRAST * error)
    return np.where(clear & (said > 0) & (unsaid > 0), dear.centre - contrast / 3, np.nan)


def _interleaved(sizes: Measure, cut: Floats, where: Where) -> Bools:
    """False where the dear jobs are those of the bigger machines, or of the later years."""
    if np.isnan(cut).all():
        return np.zeros(sizes.kinds, dtype=bool)
    item, at = (values[sizes.rows] for values in where())
    dear = sizes.log_size > cut[sizes.kind]
    count, jobs = np.maximum(sizes.total(dear), 1), np.maximum(sizes.total(dear | True), 1)
    beside_cheap = sizes.total(dear & (np.bincount(item, ~dear)[item] > 0)) / count
    from_middle = at - (sizes.total(at) / jobs)[sizes.kind]
    variance = sizes.total(from_middle**2) / jobs * count * (1 - count / jobs) * jobs
    share = count / jobs
    correlation = np.abs(sizes.total(dear * from_middle)) / np.sqrt(np.maximum(variance, 1e-9))
    # That of a clean step in time is √(3p(1 − p)), for a share p of dear jobs.
    stepped = (correlation > 0.9 * np.sqrt(3 * share * (1 - share))) & (count >= FEWEST_JOBS)
    return np.asarray((beside_cheap >= 0.5) & ~stepped)


def _like_the_plant(sizes: Measure, log_size: Floats, cut: Floats) -> Floats:
    """A cut for parts with too few jobs to show their own gap, where the plant's parts have one."""
    kind, none = sizes.kind, np.full(sizes.kinds, np.nan)
    jobs = np.bincount(kind, minlength=sizes.kinds)
    enough = jobs >= FEWEST_JOBS
    if enough.sum() < 2 or not np.isnan(cut[enough]).any():
        return none
    centre = sizes.total(log_size) / np.maximum(jobs, 1)
    centred, split = log_size - centre[kind], np.isfinite(cut)
    if split.sum() >= max(2, _LEAST_SHARE_OF_PARTS * enough.sum()):
        offset = float(np.median((cut - centre)[split]))
    else:
        pooled = find_gaps(centred[enough[kind]], np.zeros(jobs[enough].sum(), np.int64), 1)
        if pooled.score[0] < _CLEAR_GAP:
            return none
        offset = pooled.log_size[0]

    dear = (centred > offset).astype(float)
    usual_share = dear.mean()
    for _ in range(10):
        high, low = sizes.populations(dear)
        share = ((sizes.total(dear) + 8 * usual_share) / (jobs + 8))[kind]
        up = np.log(share) + high.log_normal(sizes.log_size, kind)
        both = np.logaddexp(up, np.log1p(-share) + low.log_normal(sizes.log_size, kind))
        dear = np.exp(up - both)
    single = sizes.population(np.ones(len(kind)), 1, 0.01).log_normal(sizes.log_size, kind)
    contrast, spreads = high.centre - low.centre, high.spread + low.spread
    gain = sizes.total(both - single)
    usual_gain = np.median(gain[enough] / jobs[enough]) * jobs
    fits = (gain >= np.maximum(_LEAST_GAIN * usual_gain, 0)) & (contrast >= 1.3 * spreads)
    fits &= (sizes.total(dear) <= 2.5 * usual_share * jobs) & (sizes.total(dear > 0.5) >= 1)
    return np.where(fits & enough, high.centre - contrast * high.spread / spreads, np.nan)
