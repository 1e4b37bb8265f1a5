"""From orders to histories. Nothing dated after `as_of` has any effect."""

from __future__ import annotations

import datetime

import numpy as np
import polars as pl

from wearout.core.arrays import Floats
from wearout.core.days import END_OF_DAY, date_of, dates_of, day_of
from wearout.core.errors import InputError
from wearout.core.wording import counted
from wearout.histories.clock import Clock, clock_for
from wearout.histories.model import Histories
from wearout.histories.running import days_wide, without_downtime
from wearout.histories.sense import doubts_of
from wearout.histories.stoppages import stoppages_of
from wearout.histories.windows import Windows, dated_windows, undated_windows
from wearout.records.classes.names import CHANGE_OUT, FOLLOW_UP, IGNORED
from wearout.records.model import Log, Plant


def build_histories(
    study: Plant, as_of: datetime.date | None = None, *, with_downtime: bool = False
) -> Histories:
    """`with_downtime` lets the clocks run on while an item is down."""
    log = study.require_log()
    as_of = as_of or study.settings.as_of
    last_day = None if as_of is None else day_of(as_of)
    orders = _orders_until(log, last_day)
    if not orders["failed"].any():
        raise InputError(f"has no failures up to {as_of}", "Give a later date.", file=study.file)
    windows = dated_windows(log, orders, last_day) if log.dated else undated_windows(log)
    clock = clock_for(log, study.settings.calendar, (windows.last_day or 0) + END_OF_DAY)

    work = orders.drop_nulls("item") if orders["item"].has_nulls() else orders
    work = work if log.dated else _ties_apart(work)
    stoppages = stoppages_of(work, clock, log.dated, study.settings.stoppage == "same-day")
    births, events = _births_and_events(stoppages)

    items = _items(log, orders, births, windows, clock)
    position = np.zeros(len(log.items), np.int64)
    position[items["id"].to_numpy()] = np.arange(len(items))
    item = position[events["item"].to_numpy()]
    time = events["clock"].to_numpy() - items["zero"].to_numpy()[item]
    observed = items["observed"].to_numpy()
    time, resolution = np.clip(time, 0, observed[item]), np.zeros(len(events))
    running = observed
    if log.dated:
        usage = items["usage"].to_numpy()[item]
        resolution = usage * days_wide(work["at"].to_numpy(), events["at"].to_numpy())
        if clock.readings is None and not with_downtime:
            down = events["down_days"].to_numpy() * usage
            time, running = without_downtime(item, time, down, resolution, observed)
    uptime = np.divide(running, observed, out=np.ones(len(items)), where=observed > 0)
    items = items.with_columns(observed=running, uptime=uptime)
    return Histories(
        time_unit=clock.unit,
        as_of=None if windows.last_day is None else date_of(windows.last_day),
        items=items.drop("id", "zero"),
        events=events.select(
            item=pl.Series(item),
            time=pl.Series(time),
            resolution=pl.Series(resolution),
            date=_dates(log, events["at"].to_numpy()),
            failed="failed",
            installed="installed",
            change_out="change_out",
            repair=pl.col("failed") & ~pl.col("change_out"),
            cost="cost",
            downtime_hours="downtime_hours",
            orders="orders",
            row="row",
            order_rows="order_rows",
        ),
        notes=(*_merging_note(len(work), len(stoppages)), *windows.notes, *clock.notes),
        warnings=(*doubts_of(log, work, stoppages), *windows.warnings, *clock.warnings),
    )


def _orders_until(log: Log, last_day: int | None) -> pl.DataFrame:
    """The orders that count, without their words, which take more memory than their figures."""
    order_class = pl.col("order_class")
    counts = order_class != IGNORED
    if last_day is not None and log.dated:
        counts &= pl.col("at") < last_day + 1
    orders = log.orders.select(
        *("asset", "item", "row", "at", "share", "failed", "installed", "cost", "downtime_hours"),
        change_out=order_class == CHANGE_OUT,
        follows=order_class == FOLLOW_UP,
        counts=counts,
    )
    return orders.with_row_index("order_row").filter(orders["counts"])


def _births_and_events(stoppages: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """An item's first stoppage, if it is an installation, starts its clock and is no event."""
    if not stoppages["installed"].any():
        return stoppages.clear(), stoppages
    opening = pl.col("installed") & ~pl.col("failed") & pl.col("item").is_first_distinct()
    return stoppages.filter(opening), stoppages.filter(~opening)


def _ties_apart(work: pl.DataFrame) -> pl.DataFrame:
    """In a list of times, two failures at one time are two, closer than the times can show."""
    at, tie = pl.col("at"), ("item", "at", "failed")
    step = min(1.0, np.diff(np.unique(np.append(work["at"].to_numpy(), 0))).min(initial=1.0))
    later = pl.int_range(pl.len()).reverse().over(tie) / pl.len().over(tie)
    moved = pl.when("failed", at > 0).then(at - step * later).otherwise(at)
    return work.with_columns(at=moved).sort("item", "at", "row")


def _merging_note(orders: int, stoppages: int) -> list[str]:
    if orders == stoppages:
        return []
    return [
        f"{counted(orders - stoppages, 'order')} joined another for the same item and stoppage"
        " (the same day, during its downtime, or as a follow-up): one event, with the costs summed."
    ]


def _dates(log: Log, days: Floats) -> pl.Series:
    return dates_of(days if log.dated else np.full(len(days), np.nan))


def _items(
    log: Log, orders: pl.DataFrame, births: pl.DataFrame, windows: Windows, clock: Clock
) -> pl.DataFrame:
    owner = log.items["asset"].to_numpy()
    present = log.items["listed"].to_numpy() & ~np.isnan(windows.start[owner])
    present[orders["item"].drop_nulls().to_numpy()] = True
    if log.items["position"].count():
        # Once one side has an order, the other is known to be there.
        placed = pl.col("position").is_not_null()
        sides = log.items.select("asset", "component", present=present, placed=placed)
        seen = (pl.col("present") & pl.col("placed")).any().over("asset", "component")
        present |= sides.select(seen & pl.col("placed")).to_series().to_numpy()
    start, new = windows.start[owner], windows.new_at_start[owner]
    start[births["item"].to_numpy()] = births["at"].to_numpy()
    new[births["item"].to_numpy()] = True

    owner, start, new = owner[present], start[present], new[present]
    end, in_service = np.maximum(windows.end[owner], start), windows.in_service[owner]
    if "retired" in log.items.columns and log.items["retired"].count():
        last_order = np.full(len(log.items), -np.inf)
        work = orders.drop_nulls("item")
        np.maximum.at(last_order, work["item"].to_numpy(), work["at"].to_numpy())
        retired = np.maximum(log.items["retired"].to_numpy(), last_order)[present]
        in_service = in_service & ~(retired <= end)
        end = np.maximum(np.fmin(end, retired), start)
    zero, last = (clock.at(owner, start), clock.at(owner, end)) if log.dated else (start, end)
    assets = {it: log.assets[it].gather(owner) for it in ("asset", "process", "asset_class")}
    items = log.items.select("component", "position", "unplaced", "mixed").filter(present)
    return pl.DataFrame(
        {
            "asset": assets["asset"],
            "component": items["component"],
            "position": items["position"],
            "unplaced": items["unplaced"],
            "process": assets["process"],
            "asset_class": assets["asset_class"],
            "observed": last - zero,
            "start_age": pl.Series(np.where(new, 0.0, np.nan), nan_to_null=True),
            "start_date": _dates(log, start),
            "end_date": _dates(log, end),
            "usage": pl.Series(clock.usage[owner], nan_to_null=True),
            "in_service": in_service,
            "mixed": items["mixed"],
            "id": np.flatnonzero(present),
            "zero": zero,
        }
    )
