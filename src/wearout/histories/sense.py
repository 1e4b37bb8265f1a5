"""Whether the histories that a reading gives could be true."""

from __future__ import annotations

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.wording import listed, number, percent
from wearout.records.model import Log

# A second order for one stoppage is common. When a third of them are, something else is going on.
_MUCH_MERGED = 1 / 3
_FEWEST_MERGED = 5
# In a few weeks of records, one long repair can fill the calendar.
_SHORTEST_DAYS = 30


def doubts_of(log: Log, work: pl.DataFrame, events: pl.DataFrame) -> list[Doubt]:
    """`work` are the orders that act on an item, and `events` the stoppages made of them."""
    if not log.dated:
        return []
    return [*_overfull(log, work), *_merged(log, work, events)]


def _downtime_flag(log: Log) -> str:
    return f'--unit "{log.tables[0].roles.get("downtime", "downtime")}=minutes"'


def _overfull(log: Log, work: pl.DataFrame) -> list[Doubt]:
    """Orders of one day may be for one stoppage, so only the longest of them counts."""
    if not work["downtime_hours"].count():
        return []
    down = work.select("asset", "item", "at", "downtime_hours").filter(pl.col("downtime_hours") > 0)
    days = work.select(pl.max("at") - pl.min("at")).item()
    # No item can be down for longer than all its orders together, which is quicker to find.
    suspects = down.filter(pl.sum("downtime_hours").over("item") > 24 * days)
    if days < _SHORTEST_DAYS or suspects.is_empty():
        return []
    overfull = (
        suspects.group_by("asset", "item", pl.col("at").floor())
        .agg(pl.max("downtime_hours"))
        .group_by("asset", "item")
        .agg(days=pl.sum("downtime_hours") / 24)
        .filter(pl.col("days") > days)
        .sort("days", "item", descending=True)
    )
    if overfull.is_empty():
        return []
    names = log.assets["asset"].gather(overfull["asset"].unique(maintain_order=True)).to_list()
    finding = (
        f"The downtime of {listed(names, 3)} adds up to more than the calendar: up to"
        f" {number(overfull['days'][0])} days, in a log of {number(days)}."
    )
    remedy = "Check the downtime's unit, and that it is not how long the order stayed open."
    return [Doubt(finding, remedy, f"{_downtime_flag(log)}, or --column downtime=", Gravity.WHOLE)]


def _merged(log: Log, work: pl.DataFrame, events: pl.DataFrame) -> list[Doubt]:
    orders = int(work["failed"].sum())
    merged = orders - int(events["failed"].sum())
    if merged < max(_FEWEST_MERGED, _MUCH_MERGED * orders):
        return []
    days = work.select("item", pl.col("at").floor()).filter(work["failed"]).n_unique()
    finding = f"{percent(merged / orders)} of the failure orders ({merged:,}) count with another,"
    if orders - days < merged / 2:
        remedy = "If they are separate failures, check the downtime and its unit."
        finding += " mostly since they fall within its downtime."
        return [Doubt(finding, remedy, _downtime_flag(log), Gravity.WHOLE)]
    finding += " mostly since they are for the same item on the same day."
    remedy = "If one name covers several machines, name the asset by more columns."
    if (work["at"] != work["at"].floor()).any():
        remedy += ' If each is a failure of its own, set stoppage = "overlap" in study.toml.'
    return [Doubt(finding, remedy, gravity=Gravity.WHOLE)]
