"""Failures beyond what a subject's siblings, its own past or chance would give.

A subject is an item, an asset, or a part across the fleet.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearout.core.arrays import Bools, Floats, Ints
from wearout.review.chance import bunching, excess_chance, sliced, totals
from wearout.review.repeats import FollowUp

# No two machines are quite alike, nor two years. Only a rate surely this much higher is a finding.
MARGIN = 1.1
# Siblings are compared over their last years, or over as long as one takes to fail this often.
_RECENT_YEARS, _ENOUGH_FAILURES = 5, 10
# A subject's recent record is compared with at most this many years before it.
_PAST_YEARS = 4
# A subject's own bunching is believed as much as its peers', at this many degrees of freedom.
_PEERS_WEIGHT = 10
_FEWEST_FAILURES = 3


@dataclass(frozen=True)
class Record:
    """Subjects' failures. `ago` is how long before its end of observation each one came.

    `observed`, `year` and `horizon` are on each subject's clock. Those with the same `peers` are
    alike, and one that is not `new` may have run for some time before its record starts.
    """

    subject: Ints
    ago: Floats
    observed: Floats
    year: Floats
    horizon: Floats
    peers: Ints
    new: Bools

    def count(self, until: Floats) -> Floats:
        subject, ago = self._counted
        return np.bincount(subject[ago <= until[subject]], minlength=len(until)).astype(float)

    def among_peers(self, values: Floats) -> Floats:
        return totals(self.peers, values)[self.peers]

    def sliced(self, since: Floats, until: Floats) -> Floats:
        """Subjects × slices: the failures of that stretch of each one's past."""
        subject, ago = self._counted
        inside = np.flatnonzero(ago <= until[subject])
        subject, past = subject[inside], ago[inside] - since[subject[inside]]
        subject, past = subject[past > 0], past[past > 0]
        return sliced(subject, past / (until - since)[subject], None, len(until))

    @cached_property
    def recent_window(self) -> Floats:
        pooled = self.among_peers(self.count(self.observed))
        enough = _ENOUGH_FAILURES * self.among_peers(self.observed) / np.maximum(pooled, 1)
        return np.minimum(self.observed, np.maximum(_RECENT_YEARS * self.year, enough))

    @cached_property
    def _counted(self) -> tuple[Ints, Floats]:
        """The failure with which a record starts or ends says nothing of its rate."""
        inside = (self.ago > 0) & (self.ago < self.observed[self.subject])
        return self.subject[inside], self.ago[inside]


@dataclass(frozen=True)
class Past:
    """A record's failures, `sliced`: `late` in the `recent` time, and `early` from then `until`."""

    record: Record
    recent: Floats
    until: Floats
    late: Floats
    early: Floats


@dataclass(frozen=True)
class Excess:
    """For each subject, `count` where `usual` would be expected, in `years`.

    `p_value` is NaN where there is no test. Over the horizon, `baseline` failures would be usual,
    and the record shows `surplus` more: its excess less one standard error, as the subjects that
    stand out of many are partly the unlucky ones.
    """

    count: Floats
    usual: Floats
    years: Floats
    p_value: Floats
    baseline: Floats
    surplus: Floats


def over_siblings(record: Record) -> Excess:
    window = record.recent_window
    slices = record.sliced(np.zeros(len(window)), window)
    count = slices.sum(axis=1)
    # A record that starts with a burst may be that of a subject which had been quiet until then.
    typical = record.among_peers(window) / record.among_peers(np.ones(len(window)))
    time = np.where(record.new, window, np.maximum(window, typical / 2))
    others, their_time = record.among_peers(count) - count, record.among_peers(window) - window
    scatter = _scatter(np.array(bunching(slices)), record.peers)
    rate = _ratio(others, their_time)
    p_value = excess_chance(
        count, others, _ratio(MARGIN * time, MARGIN * time + their_time), scatter
    )
    # One that has been cured is no longer worth the trouble.
    cured = record.count(window / 3) <= rate * window / 3
    surplus = _ratio(count - rate * time - np.sqrt(scatter * count), time) * record.horizon
    return Excess(
        count,
        rate * time,
        _ratio(window, record.year),
        np.where((their_time > 0) & cured, 1, p_value),
        rate * record.horizon,
        surplus,
    )


def past_of(record: Record, *, gradual: bool) -> Past:
    """A sudden rise shows in the last year or third, a `gradual` one in the last years or half."""
    years, share = (3, 1 / 2) if gradual else (1, 1 / 3)
    recent = np.minimum(years * record.year, share * record.observed)
    until = np.minimum(record.observed, recent + _PAST_YEARS * record.year)
    late = record.sliced(np.zeros(len(recent)), recent)
    return Past(record, recent, until, late, record.sliced(recent, until))


def over_own_past(past: Past, group: Ints, peers: Ints) -> Excess:
    """Of each `group` of the record's subjects. `peers` says which groups are alike."""
    record, recent, until = past.record, past.recent, past.until
    late, early = past.late.sum(axis=1), past.early.sum(axis=1)

    def total(values: Floats) -> Floats:
        return totals(group, values, len(peers))

    # Each subject's share of time in the recent period, weighted by its failures.
    own_shares = _ratio(MARGIN * recent, MARGIN * recent + until - recent)
    shares = _ratio(total(own_shares * (late + early)), total(late + early))
    by_group = (np.column_stack([total(it) for it in own.T]) for own in (past.late, past.early))
    bunched = np.sum([bunching(it) for it in by_group], axis=0)
    scatter, past_rate = _scatter(bunched, peers), _ratio(early, until - recent)
    count, usual = total(late), total(past_rate * recent)
    onward = _ratio(total(late * _ratio(record.horizon, recent)), count)
    return Excess(
        count,
        usual,
        _ratio(total(late * _ratio(recent, record.year)), count),
        excess_chance(count, total(early), shares, scatter),
        total(past_rate * record.horizon),
        (count - usual - np.sqrt(scatter * count)) * onward,
    )


def over_chance(found: FollowUp, years: Floats, forecast: Floats, group: Ints) -> Excess:
    """Repeats in each `group` of items, followed for `years` and `forecast` to fail so often."""
    followed, again, usual, expected = (
        totals(group, it) for it in (found.followed, found.again, found.expected, forecast)
    )
    chance = _ratio(usual, followed)
    odds = MARGIN * chance / (MARGIN * chance + 1 - chance)
    p_value = excess_chance(again, followed - again, odds, 1)
    error = np.sqrt(again * (1 - _ratio(again, followed)))
    surplus = _ratio(again - usual - error, followed) * expected
    p_value = np.where(again >= _FEWEST_FAILURES, p_value, np.where(usual > 0, 1, np.nan))
    years = _ratio(totals(group, years * found.followed), followed)
    return Excess(again, usual, years, p_value, np.zeros(len(again)), surplus)


def _scatter(bunched: Floats, peers: Ints) -> Floats:
    """Variance over mean: the subject's own, or its peers' if that is more, and at least 1."""
    pearson, freedom = bunched
    pooled = _ratio(totals(peers, pearson), totals(peers, freedom))[peers]
    own = (pearson + _PEERS_WEIGHT * pooled) / (freedom + _PEERS_WEIGHT)
    return np.asarray(np.maximum(np.maximum(own, pooled), 1))


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.where(below > 0, above / np.where(below > 0, below, 1), 0.0)
