"""What stands out in the record: bad actors, worsening, repeats and early failures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.days import day_of
from wearout.core.discoveries import FALSE_DISCOVERY_RATE, discoveries
from wearout.core.durations import DAYS_PER_YEAR, Duration
from wearout.core.names import UNASSIGNED, asset_kind
from wearout.core.reuse import once_per
from wearout.histories.spans import span
from wearout.planning.items import numbered_by
from wearout.planning.pipeline import Schedule
from wearout.review import excess
from wearout.review.chance import totals
from wearout.review.excess import Excess, Record
from wearout.review.repeats import follow_up
from wearout.review.work import holes_until

Scope = Literal["item", "asset", "part"]
Pattern = Literal["bad actor", "worsening", "repeats", "early failures"]

_MOST_FINDINGS = 25
# A part that fails later than this is not put down to its make or its fitting.
_EARLY_DAYS = 90
# A smaller excess, in failures, as a ratio or as a share of new parts, is not worth a visit.
_LEAST_EXCESS, _LEAST_RATIO, _LEAST_EARLY_SHARE = 2, 1.25, 0.1
# An asset or a fleet's part gives way to its items where at most this many explain half of it.
_FEW_ITEMS = 2
# Otherwise an item is told of as well only if its own ratio is this many times theirs.
_STANDS_OUT = 1.5


@dataclass(frozen=True)
class Finding:
    """`count` where `usual` would be expected, in `years`, among these `items` of the register.

    The item with most of the excess is first. For early failures, `count` is their share of new
    parts. `failures` and `worth` are the excess over the horizon.
    """

    pattern: Pattern
    scope: Scope
    subject: int
    items: Ints
    count: float
    usual: float
    years: float
    failures: float
    worth: float


@dataclass(frozen=True)
class _Test:
    """`group` is each item's subject. Those that are `sure` passed the plan's own test already.

    `by_item` is the same comparison for each item, which says where a subject's excess lies.
    """

    pattern: Pattern
    scope: Scope
    group: Ints
    found: Excess
    eligible: Bools
    by_item: Excess
    sure: Bools | bool = False


# No budget or choice changes what stands out in the record.
@once_per("assessment")
def findings(schedule: Schedule) -> list[list[Finding]]:
    """For each subject worth a look, its findings. The greatest worth comes first in both."""
    items = schedule.evidence
    running = items["in_service"].to_numpy()
    forecast = np.nan_to_num(items["expected_failures"]) * running
    consequence = np.nan_to_num(items["consequence"])
    unbroken = _unbroken_days(schedule)
    tests = list(_tests(schedule, _item_record(schedule, unbroken), forecast))
    believed = _believed([np.where(it.eligible, it.found.p_value, np.nan) for it in tests])
    found = list(_early_failures(schedule, forecast)) if np.isinf(unbroken) else []
    for test, real in zip(tests, believed, strict=True):
        seen, expected = test.found, totals(test.group, forecast)
        # The plan's forecast caps it, so that no action is worth more than the risk it is about.
        failures = np.minimum(seen.surplus, expected - seen.baseline)
        # Each is priced as the items that have the excess, which are often the cheap ones.
        extra = np.maximum(forecast - test.by_item.baseline, 1e-9 * forecast)
        loss = extra * consequence
        worth = failures * totals(test.group, loss) / np.maximum(totals(test.group, extra), 1e-300)
        real = real | (test.sure & (seen.p_value < FALSE_DISCOVERY_RATE))
        material = seen.count >= np.maximum(_LEAST_RATIO * seen.usual, seen.usual + _LEAST_EXCESS)
        real = real & test.eligible & material
        chosen = np.flatnonzero(real & (failures > 0))
        for subject in chosen[np.lexsort((-failures[chosen], -worth[chosen]))][
            : 2 * _MOST_FINDINGS
        ]:
            members = np.flatnonzero(test.group == subject)
            members = members[np.argsort(-loss[members], kind="stable")]
            figures = (seen.count, seen.usual, seen.years, failures, worth)
            values = (float(it[subject]) for it in figures)
            found.append(Finding(test.pattern, test.scope, int(subject), members, *values))
    by_subject: dict[tuple[str, int], list[Finding]] = {}
    for each in _told_once(sorted(found, key=lambda it: (-it.worth, -it.failures))):
        by_subject.setdefault((each.scope, each.subject), []).append(each)
    return list(by_subject.values())[:_MOST_FINDINGS]


def _believed(p_values: list[Floats]) -> list[Bools]:
    """Each kind of test has an equal share of the false discoveries, however many subjects it has.

    Otherwise thousands of items would drown a few assets.
    """
    sizes = np.array([np.isfinite(it).sum() for it in p_values])
    weights = sizes * (sizes > 0).sum() / max(sizes.sum(), 1)
    weighted = np.concatenate([p * weight for p, weight in zip(p_values, weights, strict=True)])
    return np.split(discoveries(weighted), np.cumsum([len(it) for it in p_values[:-1]]))


def _tests(schedule: Schedule, by_item: Record, forecast: Floats) -> Iterator[_Test]:
    items, names = schedule.evidence, schedule.assessment.items.histories.items
    own, asset = np.arange(len(items)), schedule.assessment.items.timelines.asset
    running, named = items["in_service"].to_numpy(), (items["component"] != UNASSIGNED).to_numpy()
    # A retired asset's parts are kept apart, as they are no part of the fleet's future.
    part = np.where(running, numbered_by(items, pl.col("component")) + 1, 0)
    alone = np.bincount(asset)[asset] == 1
    single = running & named
    fleet_wide = (totals(part, single.astype(float)) > 1) & (np.arange(part.max() + 1) > 0)
    whole = totals(asset, (running & ~(alone & named)).astype(float)) > 0
    by_asset = _asset_record(by_item, asset, numbered_by(names, asset_kind()))
    trending = (items["trend"] == "worsening").fill_null(False).to_numpy()

    each = excess.over_siblings(by_item)
    flagged = np.isfinite(items["bad_actor"].to_numpy())
    yield _Test("bad actor", "item", own, each, single, each, flagged)
    yield _Test("bad actor", "asset", asset, excess.over_siblings(by_asset), whole, each)
    for gradual in (False, True):
        since = partial(excess.over_own_past, excess.past_of(by_item, gradual=gradual))
        each, parts = since(own, by_item.peers), np.arange(len(fleet_wide))
        yield _Test("worsening", "item", own, each, single, each, trending)
        yield _Test("worsening", "asset", asset, since(asset, by_asset.peers), whole, each)
        yield _Test("worsening", "part", part, since(part, parts), fleet_wide, each)
    if schedule.assessment.items.histories.as_of is None:
        return
    events = schedule.assessment.items.histories.events.filter("failed")
    start, end = (names[it].cast(pl.Float64).to_numpy() for it in ("start_date", "end_date"))
    years = by_item.recent_window / np.maximum(by_item.year, 1e-300)
    day = events["date"].cast(pl.Float64).to_numpy()
    start = np.maximum(start, np.floor(end - years * DAYS_PER_YEAR))
    repeats = partial(
        excess.over_chance, follow_up(by_item.subject, day, start, end + 1), years, forecast
    )
    each = repeats(own)
    yield _Test("repeats", "item", own, each, single, each)
    yield _Test("repeats", "part", part, repeats(part), fleet_wide, each)


def _unbroken_days(schedule: Schedule) -> float:
    """The days since the log's last hole. Across one, every item would seem to fail in runs."""
    as_of = schedule.assessment.items.histories.as_of
    if as_of is None:
        return np.inf
    gaps = holes_until(schedule.study.require_log().orders["at"], day_of(as_of) + 1)
    return day_of(as_of) - gaps[-1].end if gaps else np.inf


def _item_record(schedule: Schedule, most_days: float) -> Record:
    items = schedule.assessment.items
    lines, year = items.timelines, span(Duration(1, "years"), schedule.study, items.histories)
    year = year * items.histories.items["uptime"].to_numpy()
    item = lines.item[lines.failed]
    ago, new = lines.observed[item] - lines.time[lines.failed], lines.start_age == 0
    observed = np.minimum(lines.observed, np.maximum(year, 1e-300) * most_days / DAYS_PER_YEAR)
    return Record(item, ago, observed, year, items.horizon, lines.pool, new)


def _asset_record(items: Record, asset: Ints, kind: Ints) -> Record:
    """Each asset is observed for as long as the longest-observed of its items."""
    order = np.lexsort((items.observed, asset))
    longest = order[np.diff(asset[order], append=-1) != 0]
    names = ("observed", "year", "horizon", "new")
    own = {name: getattr(items, name)[longest] for name in names}
    return replace(items, subject=asset[items.subject], peers=kind[longest], **own)


def _early_failures(schedule: Schedule, forecast: Floats) -> Iterator[Finding]:
    """The life models find these, for each kind of part."""
    items = schedule.evidence
    share = np.nan_to_num(items["early_share"]) * items["in_service"].to_numpy()
    failures = share * np.maximum(forecast - items["expected_repairs"].to_numpy(), 0)
    worth = failures * np.nan_to_num(items["consequence"])
    part = numbered_by(items, pl.col("component")) + 1
    changed_out = schedule.study.require_log().orders.filter("renews")["component"].unique()
    days = pl.col("early_window") / pl.col("usage")
    new_parts = pl.col("component").is_in(changed_out.implode()) & (days <= _EARLY_DAYS)
    plain = items.select(new_parts & (pl.col("component") != UNASSIGNED)).to_series()
    affected = (share >= _LEAST_EARLY_SHARE) & plain.fill_null(False).to_numpy()
    for subject in np.unique(part[affected]):
        own = np.flatnonzero(affected & (part == subject))
        figures = share[own].mean(), 0, np.inf
        gains = failures[own].sum(), worth[own].sum()
        scope: Scope = "item" if len(own) == 1 else "part"
        number = int(own[0] if len(own) == 1 else subject)
        yield Finding("early failures", scope, number, own, *map(float, (*figures, *gains)))


def _told_once(found: list[Finding]) -> list[Finding]:
    """A pattern is told of the items that explain it, or else of their asset or part."""
    best: dict[tuple[str, str, int], Finding] = {}
    for each in found:
        best.setdefault((each.pattern, each.scope, each.subject), each)
    found, dropped = list(best.values()), set()
    for wide in (it for it in found if it.scope != "item"):
        members = set(wide.items.tolist())
        within = [
            it
            for it in found
            if it.scope == "item" and it.pattern == wide.pattern and it.subject in members
        ]
        leading = sorted((it.count - it.usual for it in within), reverse=True)[:_FEW_ITEMS]
        explained = sum(leading) >= (wide.count - wide.usual) / 2
        if explained and len(within) <= 2 * _FEW_ITEMS:
            dropped.add(id(wide))
        else:
            ratio = _STANDS_OUT * wide.count / max(wide.usual, 1)
            dropped |= {id(it) for it in within if it.count < ratio * max(it.usual, 1)}
    return [it for it in found if id(it) not in dropped]
