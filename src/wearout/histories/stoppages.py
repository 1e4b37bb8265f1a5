"""Which of an item's orders are for one and the same stoppage."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats
from wearout.histories.clock import Clock
from wearout.histories.running import LONGEST_OVERLAP_DAYS

_INSTANT = 1e-7


def stoppages_of(work: pl.DataFrame, clock: Clock, dated: bool, by_day: bool) -> pl.DataFrame:
    """A row per stoppage. `work` is sorted by item and time."""
    item, at, down = work["item"].to_numpy(), work["at"].to_numpy(), _days_down(work)
    reading = clock.at(work["asset"].to_numpy(), at) if dated else at
    joins = np.diff(reading) <= _INSTANT
    if dated:
        joins |= at[1:] < _busy_until(work["item"], at, down, by_day)[:-1] - _INSTANT
    joins |= work["follows"].to_numpy()[1:]
    opens = np.concatenate([[True], (item[1:] != item[:-1]) | ~joins])
    first, later = np.flatnonzero(opens), np.flatnonzero(~opens)
    stoppage = np.cumsum(opens, dtype=np.uint32) - 1
    members = (
        work.select("order_row")
        .group_by(pl.Series("stoppage", stoppage).set_sorted(), maintain_order=True)
        .agg("order_row")
    )

    def any_of(flags: pl.Series) -> Bools:
        flag = flags.to_numpy()
        found: Bools = flag[opens]
        found[stoppage[later[flag[later]]]] = True
        return found

    def total(name: str) -> pl.Series:
        if not work[name].count():
            return pl.repeat(None, len(first), dtype=pl.Float64, eager=True)
        sums = np.add.reduceat(work[name].fill_null(0).to_numpy(), first)
        # A credit larger than the charges belongs to some other job: the cost is unknown.
        sums[~any_of(work[name].is_not_null()) | (sums < 0)] = np.nan
        return pl.Series(sums, nan_to_null=True)

    # A small repair done during a planned change-out does not make the part a failed one.
    change_out = any_of(work["change_out"])
    failed = any_of(work["failed"] & work["change_out"]) | ~change_out
    return pl.DataFrame(
        {
            "item": item[first],
            "at": at[first],
            "clock": reading[first],
            "failed": failed,
            "installed": any_of(work["installed"]),
            "change_out": change_out,
            "down_days": np.maximum.reduceat(down, first) if down.any() else down[: len(first)],
            "cost": total("cost"),
            "downtime_hours": total("downtime_hours"),
            "orders": np.diff(first, append=len(work)),
            "row": work["row"].to_numpy()[first].astype(np.int64, copy=False),
            "order_rows": members["order_row"],
        }
    )


def _days_down(work: pl.DataFrame) -> Floats:
    """Both sides are down for all of a job that they share."""
    if not work["downtime_hours"].count():
        return np.zeros(len(work))
    return (work["downtime_hours"] / work["share"] / 24).fill_null(0).to_numpy()


def _busy_until(item: pl.Series, at: Floats, down: Floats, by_day: bool) -> Floats:
    """For each order, when the item is back at work after it and all its earlier orders."""
    day = np.floor(at)
    if not down.any():
        return day + 1 if by_day else at
    ends = at + np.minimum(down, LONGEST_OVERLAP_DAYS)
    # An order dated the day on which the item came back may well be a new failure.
    ends = np.where(at == day, np.floor(ends), ends)
    if by_day:
        ends = np.maximum(ends, day + 1)
    frame = pl.DataFrame({"item": item.set_sorted(), "ends": ends})
    return frame.select(pl.col("ends").cum_max().over("item")).to_series().to_numpy()
