"""Orders that go on with another job, and so are no new failure."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.records.classes.names import CHANGE_OUT, FOLLOW_UP, REPAIR, SERVICE, Said
from wearout.records.numbering import combined, in_time_order, numbered

# How long after a job an order may follow it up, if its words say so, and if only the time does.
_DAYS_IF_SAID, _DAYS_IF_SMALL = 45, 7
# Small jobs just after a change-out must be this many times as frequent as in the next four weeks,
# and by this many standard errors.
_LEAST_EXCESS, _CLEAR_EXCESS = 2.0, 3.0
# Two orders may be for one change-out if they are within this share of a life, and these days.
_SHARE_OF_LIFE, _DAYS_IF_TWICE = 0.15, (30, 180)
# Below this share of the other's cost, an order holds no second part.
_NO_SECOND_PART = 0.05
_WHY = {
    "said": (FOLLOW_UP, "The text says that it goes on from order {}."),
    "again": (FOLLOW_UP, "It repeats the change-out of order {}, without a part's cost."),
    "ahead": (SERVICE, "The same change-out is booked with its cost soon after, on order {}."),
    "soon": (
        FOLLOW_UP,
        "It is a small job within a week of the change-out of order {}, and this log has far more"
        " of those than chance would give.",
    ),
}


@dataclass(frozen=True)
class _Jobs:
    """Change-outs, repairs and follow-ups, by item and time. `open` ones may be reclassed."""

    rows: pl.DataFrame
    arrays: dict[str, np.ndarray] = field(default_factory=dict)

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self.arrays:
            self.arrays[column] = self.rows[column].to_numpy()
        return self.arrays[column]

    def last(self, chosen: Bools) -> Ints:
        """The row of the item's last chosen job before each, or -1."""
        row = np.arange(len(chosen))
        earlier = np.append(-1, np.maximum.accumulate(np.where(chosen, row, -1))[:-1])
        return np.where((earlier >= 0) & (self["item"][earlier] == self["item"]), earlier, -1)

    def days_since(self, row: Ints) -> Floats:
        return np.where(row >= 0, self["at"] - self["at"][row], np.inf)

    @cached_property
    def renewal(self) -> Ints:
        return self.last(self["change_out"] & ~self["sequel"])


def with_follow_ups(orders: pl.DataFrame) -> pl.DataFrame:
    """A follow-up that gives no position takes that of its job."""
    order_class = pl.col("order_class")
    is_open = (pl.col("meaning") == "corrective") & ~pl.col("corrected")
    sequel = (pl.col("sequel") & is_open) | (order_class == FOLLOW_UP)
    if not orders.select((sequel | (is_open & ~pl.col("assumed"))).any()).item():
        return orders
    work = orders.select(
        *("position", "at", "assumed", "corrected"),
        asset=numbered(orders, "asset"),
        kind=numbered(orders, "component"),
        index=pl.int_range(pl.len(), dtype=pl.UInt32),
        open=is_open,
        sequel=sequel,
        change_out=order_class == CHANGE_OUT,
        repair=order_class == REPAIR,
        single=(pl.col("said") == Said.REPLACED) & ~pl.col("free") & ~pl.col("loose"),
        cost=pl.col("cost").fill_null(0) / pl.col("covers"),
    ).filter(pl.col("change_out") | pl.col("repair") | pl.col("sequel"))
    work = _placed_like_their_jobs(work)
    item = combined(work["asset"].to_numpy(), work["kind"].to_numpy(), numbered(work, "position"))
    rank = work.select(2 * pl.col("sequel") + ~pl.col("change_out")).to_series().to_numpy()
    jobs = _Jobs(work.with_columns(item=item)[in_time_order(item, work["at"].to_numpy(), rank)])

    job = jobs.last(np.ones(len(work), dtype=bool))
    said = _said_to_follow(jobs, job)
    again, ahead = _booked_twice(jobs)
    later = np.zeros(len(work), dtype=np.int64)
    later[jobs.renewal[ahead]] = np.flatnonzero(ahead)
    found = {
        "soon": (_too_soon_for_chance(jobs, said), jobs.renewal),
        "ahead": (later > 0, later),
        "again": (again, jobs.renewal),
        "said": (said, job),
    }
    classes, why, position = (orders[it].clone() for it in ("order_class", "why", "position"))
    for case, (chosen, other) in found.items():
        if not chosen.any():
            continue
        name, reason = _WHY[case]
        rows = jobs.rows["index"].filter(chosen)
        ids = orders["order"].gather(jobs.rows["index"].gather(other[chosen]))
        classes.scatter(rows, name)
        why.scatter(rows, ids.to_frame().select(pl.format(reason, "order")).to_series())
    placed = jobs.rows.select("index", "position").filter(
        said | (jobs["sequel"] & jobs["corrected"])
    )
    return orders.with_columns(classes, why, position.scatter(placed["index"], placed["position"]))


def _said_to_follow(jobs: _Jobs, job: Ints) -> Bools:
    """A sequel with a change-out's cost is a second change-out: an early failure."""
    full = jobs["change_out"] & ~jobs["assumed"] & (jobs["cost"] > jobs["cost"][jobs.renewal] / 3)
    recent = jobs.days_since(job) <= _DAYS_IF_SAID
    return np.asarray(jobs["sequel"] & jobs["open"] & recent & ~(full & (jobs.renewal >= 0)))


def _booked_twice(jobs: _Jobs) -> tuple[Bools, Bools]:
    """The second of two close change-outs, where it lacks a part's cost; and where the first does.

    Where a part is seen to fail early at full cost, an unpriced order is likelier another of those.
    """
    cost, first = jobs["cost"], jobs.renewal
    kind, asset = jobs["kind"], jobs["asset"]
    start, end = np.full((2, asset.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(start, asset, jobs["at"])
    np.maximum.at(end, asset, jobs["at"])
    opens = np.diff(jobs["item"], prepend=-1) != 0
    days = np.bincount(kind, (end - start)[asset] * opens)
    life = days / np.maximum(np.bincount(kind, jobs["change_out"]), 1)
    since = jobs.days_since(first)
    close = jobs["change_out"] & (since >= 1)
    close &= since <= np.clip(_SHARE_OF_LIFE * life, *_DAYS_IF_TWICE)[kind]
    free = jobs["single"] & ~jobs["corrected"]
    again = close & free & (cost < _NO_SECOND_PART * cost[first])
    ahead = close & free[first] & (cost[first] < _NO_SECOND_PART * cost)
    paid = close & ~again & ~ahead & (cost > 0)
    usual = np.bincount(kind, again | ahead) > np.bincount(kind, paid)
    return again & usual[kind], ahead & usual[kind]


def _too_soon_for_chance(jobs: _Jobs, explained: Bools) -> Bools:
    since = jobs.days_since(jobs.renewal)
    small = jobs["open"] & jobs["repair"] & ~explained & ~jobs["assumed"][jobs.renewal]
    soon = small & (since <= _DAYS_IF_SMALL)
    seen = (soon & (since >= 1)).sum()
    by_chance = (small & ~soon & (since <= 5 * _DAYS_IF_SMALL)).sum() / 4
    clear = seen - by_chance >= _CLEAR_EXCESS * np.sqrt(1.25 * by_chance + 1)
    return np.asarray(soon & clear & (seen >= _LEAST_EXCESS * by_chance))


def _placed_like_their_jobs(work: pl.DataFrame) -> pl.DataFrame:
    unplaced = (work["sequel"] & work["position"].is_null()).to_numpy()
    if not unplaced.any() or not work["position"].count():
        return work
    part = combined(work["asset"].to_numpy(), work["kind"].to_numpy())
    order = in_time_order(part, work["at"].to_numpy(), unplaced)
    jobs, unplaced = _Jobs(work.with_columns(item=part)[order]), unplaced[order]
    job = jobs.last(~unplaced)
    near = unplaced & (jobs.days_since(job) <= _DAYS_IF_SAID)
    own = np.where(near, job, np.arange(len(job)))
    return jobs.rows.with_columns(jobs.rows["position"].gather(own))
