"""An FMEA held against the failures that were recorded."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from wearout.fmea.treatments import Treatment
    from wearout.fmea.worksheet import Mode


CONFIDENCE = 0.95
LEAST_FREQUENT_FAILURES = 3
# Scores are coarse, so a rate has to be out by this factor before it contradicts one.
SLACK = 4.0
_RAREST_PER_YEAR, _COMMONEST_PER_YEAR = 0.1, 52.0


@dataclass(frozen=True)
class Record:
    """The failures of one logged item. `years` is NaN when its time in service is unknown."""

    asset: str
    component: str
    failures: int
    years: float


@dataclass(frozen=True)
class Contradiction:
    """Modes whose occurrence scores do not fit the items they match. Rates are per item-year."""

    modes: tuple[int, ...]
    failures: int
    rate: float
    rate_bounds: tuple[float, float]
    scored_rate: float
    suggested_score: int

    @property
    def understated(self) -> bool:
        return self.rate > self.scored_rate


@dataclass(frozen=True)
class MissingFailure:
    """A component that fails often and that no mode describes. `rate` is for all its assets."""

    component: str
    assets: tuple[str, ...]
    failures: int
    rate: float


@dataclass(frozen=True)
class HistoryCheck:
    """`items_of` gives the logged items of each mode that has any.

    `unweighed` holds the costed actions that a plan cannot set against its other options.
    """

    contradictions: tuple[Contradiction, ...]
    missing: tuple[MissingFailure, ...]
    items_of: Mapping[int, Sequence[Record]]
    occurrence_rates: tuple[float, ...]
    unweighed: tuple[Treatment, ...] = ()


def usual_occurrence_rates(top: int) -> tuple[float, ...]:
    """Failures a year for each score: once in ten years to once a week, in equal ratios."""
    return tuple(np.geomspace(_RAREST_PER_YEAR, _COMMONEST_PER_YEAR, top).tolist())


def check_history(
    modes: Sequence[Mode],
    records: Sequence[Record],
    matches: Sequence[Sequence[int]],
    rates: Sequence[float],
) -> HistoryCheck:
    """`matches` gives the modes of each record. A log cannot tell one item's modes apart, so
    their rates are added, and items that share the same modes are pooled."""
    pools: dict[tuple[int, ...], list[int]] = defaultdict(list)
    items_of: dict[int, list[Record]] = defaultdict(list)
    for item, matched in enumerate(matches):
        for mode in matched:
            items_of[mode].append(records[item])
        if matched and records[item].years > 0:
            pools[tuple(matched)].append(item)
    found = [
        contradiction
        for matched, items in pools.items()
        if (contradiction := _contradiction(matched, items, modes, records, rates))
    ]
    found.sort(key=lambda each: (not each.understated, -abs(each.rate - each.scored_rate)))
    unmatched = [record for record, matched in zip(records, matches, strict=True) if not matched]
    return HistoryCheck(
        contradictions=tuple(found),
        missing=_frequent(unmatched),
        items_of=dict(sorted(items_of.items())),
        occurrence_rates=tuple(rates),
    )


def _contradiction(
    matched: tuple[int, ...],
    items: Sequence[int],
    modes: Sequence[Mode],
    records: Sequence[Record],
    rates: Sequence[float],
) -> Contradiction | None:
    scores = [score for mode in matched if (score := modes[mode].rating.scores[1]) is not None]
    if not scores:
        return None
    steps, log_rates = np.arange(1, len(rates) + 1), np.log(rates)
    scored = np.exp(np.interp(scores, steps, log_rates))
    failures = sum(records[item].failures for item in items)
    years = sum(records[item].years for item in items)
    lower, upper = _rate_bounds(failures, years)
    # The ends of a scale are open: the top means "this often or more", and 1 "or less".
    room_above = max(scores) < len(rates) and len(scores) == len(matched)
    too_low = room_above and lower > SLACK * scored.sum()
    too_high = max(scores) > 1 and upper * SLACK < scored.max()
    if not (too_low or too_high):
        return None
    rate = failures / years
    suggested = round(float(np.interp(math.log(rate), log_rates, steps))) if failures else 1
    return Contradiction(matched, failures, rate, (lower, upper), float(scored.sum()), suggested)


def _rate_bounds(failures: int, years: float) -> tuple[float, float]:
    """Garwood's exact bounds on a Poisson rate."""
    from scipy.special import gammaincinv

    tail = (1 - CONFIDENCE) / 2
    lower = float(gammaincinv(failures, tail)) if failures else 0.0
    return lower / years, float(gammaincinv(failures + 1, 1 - tail)) / years


def _frequent(records: Sequence[Record]) -> tuple[MissingFailure, ...]:
    by_name: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if record.failures:
            by_name[record.component or record.asset].append(record)
    found = [
        MissingFailure(
            component=own[0].component,
            assets=tuple(dict.fromkeys(record.asset for record in own)),
            failures=sum(record.failures for record in own),
            rate=sum(record.failures / record.years for record in own),
        )
        for own in by_name.values()
    ]
    frequent = [each for each in found if each.failures >= LEAST_FREQUENT_FAILURES]
    return tuple(sorted(frequent, key=lambda each: -each.failures))
