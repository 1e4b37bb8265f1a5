"""The tasks to be dated: those of the items, the services that are kept, and the FMEA's actions."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from wearout.core.arrays import Floats, Ints
from wearout.planning.assessment import Assessment
from wearout.planning.calendar.dating import NO_DATES
from wearout.planning.calendar.limits import Limits
from wearout.planning.calendar.tasks import Source, tasks_frame
from wearout.planning.policies.menu import Menu
from wearout.records.model import Plant

if TYPE_CHECKING:
    from wearout.fmea.reading.model import FmeaStudy

_NO_DECISION = "a due date or an interval, from the choices table"
# The cost curve's bend is measured this far to each side. The least is that of shape 1.5.
_NUDGE, _LEAST_STRAIN = 0.2, 0.25


def item_work(study: Plant, assessment: Assessment) -> pl.DataFrame:
    """For each item, what its task has whatever its policy."""
    facts, settings = assessment.items.facts, study.settings.schedule
    items = assessment.items.histories.items
    line = pl.coalesce("process", "asset") if settings.stops_by == "process" else pl.col("asset")
    stop_cost = pl.Series(facts["stop_cost"]).fill_nan(settings.stop_cost or 0.0)
    risk = assessment.forecast.change_outs.mean * assessment.consequences.per_failure
    return items.with_columns(stop_cost=stop_cost).select(
        "asset",
        "component",
        "position",
        "process",
        "usage",
        "uptime",
        place=line,
        stop_cost=pl.max("stop_cost").over(line),
        craft=pl.Series(facts["craft"].tolist(), dtype=pl.String),
        logged_hours=_logged_hours(study, assessment),
        needs_stop=pl.Series(facts["needs_stop"]).fill_nan(None) > 0,
        needs_shutdown=pl.Series(facts["needs_shutdown"] > 0),
        risk=risk,
        until=pl.Series(assessment.items.horizon) / pl.col("usage") / pl.col("uptime") + 1e-6,
    )


def _logged_hours(study: Plant, assessment: Assessment) -> pl.Series:
    """The usual labour hours of a change-out of the item and its like, planned ones if any were."""
    events, timelines = assessment.items.histories.events, assessment.items.timelines
    booked = study.require_log().orders["labour_hours"]
    pools = pl.DataFrame({"pool": timelines.pool})
    if not (booked > 0).any():
        return pl.repeat(None, len(pools), dtype=pl.Float64, eager=True)
    hours, planned = pl.col("hours"), ~pl.col("failed")
    usual = (
        events.select("order_rows", "failed", pool=timelines.pool[timelines.item])
        .filter(events["change_out"] & ~events["installed"])
        .with_row_index("event")
        .explode("order_rows")
        .with_columns(hours=pl.lit(booked).gather(pl.col("order_rows")))
        .group_by("event", "pool", "failed")
        .agg(hours.sum())
        .filter(hours > 0)
        .group_by("pool")
        .agg(pl.coalesce(hours.filter(planned).median(), hours.median()))
    )
    return pools.join(usual, on="pool", how="left", maintain_order="left")["hours"]


def with_stops(work: pl.DataFrame, menu: Menu, choice: Ints) -> pl.DataFrame:
    """`work` with the cost of a stop left only on the tasks that need one."""
    usually = pl.Series(np.array([option.policy.stops for option in menu.options])[choice])
    stops = pl.col("needs_shutdown") | pl.col("needs_stop").fill_null(usually)
    return work.with_columns(stops=stops, stop_cost=pl.col("stop_cost") * stops)


def item_tasks(
    work: pl.DataFrame, menu: Menu, choice: Ints, items: Ints, due: Floats
) -> pl.DataFrame:
    """The tasks of these `items`. `due` is each item's first day where the engineer gave one."""
    situation, rows = menu.situation, choice[items]
    usage, interval = work["usage"].to_numpy()[items], menu.interval[rows, items]
    hours, logged = np.full(len(items), np.nan), work["logged_hours"].to_numpy()[items]
    for row in np.unique(rows):
        own = rows == row
        hours[own] = menu.options[row].policy.job_hours(situation, items[own], logged[own])
    cost, strain = menu.cost[rows, items], np.full(len(items), np.nan)
    curved = np.isfinite(cost * interval) & menu.judged(choice)[items]
    sides = (
        menu.tried(choice, items[curved], interval[curved] * (1 + it))[0]
        for it in (-_NUDGE, _NUDGE)
    )
    strain[curved] = np.maximum((sum(sides) / cost[curved] - 2) / (2 * _NUDGE**2), _LEAST_STRAIN)
    cycle = np.where(curved, cost * interval / situation.horizon[items], menu.job_cost[rows, items])
    limit = situation.required_interval[items]
    # A requirement counts the time spent down too. Of unknown age, a part is due now.
    age = situation.age[items] / np.maximum(work["uptime"].to_numpy()[items], 1e-9)
    deadline = np.where(np.isnan(age), 0 * limit, limit - age)
    pinned = due[items] >= 1
    return tasks_frame(
        with_stops(work, menu, choice)[items].with_columns(
            source=pl.lit(Source.ITEM),
            number=items,
            policy=pl.Series(menu.kinds[rows].tolist(), dtype=pl.String),
            title=pl.Series([menu.options[row].title for row in rows], dtype=pl.String),
            every=interval / usage,
            due=np.where(pinned, due[items], menu.due_in[rows, items] / usage),
            pinned=pinned,
            limit=limit / usage,
            deadline=deadline / usage,
            cost=menu.job_cost[rows, items],
            hours=hours,
            cycle_cost=np.where(cycle > 0, cycle, np.nan),
            strain=strain,
        )
    )


def service_tasks(services: pl.DataFrame, work: pl.DataFrame, limits: Limits) -> pl.DataFrame:
    """A service that may be required by law is never done later than its interval."""
    since = (pl.lit(limits.origin, pl.Date) - pl.col("last_done")).dt.total_days().fill_null(0)
    due = pl.col("interval_days") - since
    places = work.select("asset", "process", "place").unique("asset")
    return tasks_frame(
        services.with_row_index("number")
        .join(places, on="asset", how="left", maintain_order="left")
        .with_columns(
            pl.col("cost", "hours").round(2),
            source=pl.lit(Source.SERVICE),
            policy=pl.lit(Source.SERVICE),
            title="task",
            topic="task",
            every="interval_days",
            due=due,
            limit=pl.when("protected").then("interval_days"),
            deadline=pl.when("protected").then(due.clip(0)),
            cycle_cost=pl.when(pl.col("cost") > 0).then("cost"),
        )
    )


def fmea_tasks(fmea: FmeaStudy | None, origin: datetime.date | None) -> pl.DataFrame:
    """By priority. Each waits for a target date, for a choice, or for an item to take it up."""
    if fmea is None or not fmea.analysis.actions:
        return tasks_frame()
    rows = []
    for number, ranked in enumerate(fmea.analysis.actions):
        action, target = ranked.action, ranked.action.target_date
        chain = fmea.analysis.modes[action.mode].chain
        due = (target - origin).days if target and origin else 0
        lacks = NO_DATES if origin is None else f"a new due date, as {target} has passed"
        rows.append(
            {
                "source": Source.FMEA,
                "number": number,
                "policy": "treatment",
                "asset": next(reversed(chain.assets), None),
                "component": " › ".join(it for it in chain.item if it not in chain.assets) or None,
                "process": chain.process or None,
                "title": f"{action.id} {action.description}".strip(),
                "topic": action.id,
                "cost": action.cost,
                "risk": 1 / (number + 1),
                "due": max(due, 0),
                "pinned": due > 0,
                "undecided": due <= 0,
                "lacks": None if due > 0 else lacks if target else _NO_DECISION,
            }
        )
    return tasks_frame(pl.DataFrame(rows, infer_schema_length=None))
