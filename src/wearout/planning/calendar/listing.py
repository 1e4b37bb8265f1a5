"""The calendar as tables in a planner's words, from which every output is made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from wearout.core.names import ITEM, item_label
from wearout.planning.actions.action import action_key
from wearout.planning.calendar.dating import Calendar
from wearout.planning.calendar.tasks import Source, tasks_frame
from wearout.planning.pipeline import Schedule
from wearout.planning.words import Words, item_actions


@dataclass(frozen=True)
class Listing:
    calendar: Calendar
    schedule: Schedule | None

    @cached_property
    def tasks(self) -> pl.DataFrame:
        """The calendar's tasks in its own order, then the items that have only a strategy.

        Each gains its `label`, `action` and `key`, and `interval` and `due_in` in the log's unit.
        """
        tasks = self.calendar.tasks.with_columns(
            action="title", interval="every", due_in="next_day"
        )
        labels: Mapping[str, str] = {}
        if self.schedule is not None:
            tasks, labels = _with_items(tasks, self.schedule), Words.of(self.schedule).assets
        named = tasks.select("source", *ITEM, pl.col("topic").fill_null("")).rows()
        keys = [
            action_key("service" if it[0] == Source.SERVICE else "task", *it[1:]) for it in named
        ]
        names = [label_of(labels.get(it[1], it[1]), it[2], it[3]) for it in named]
        return tasks.with_columns(
            key=pl.Series(keys, dtype=pl.String), label=pl.Series(names, dtype=pl.String)
        )

    @cached_property
    def jobs(self) -> pl.DataFrame:
        """A row per dated job, soonest first."""
        jobs = self.calendar.jobs
        named = self.tasks.select(*ITEM, "policy", "key", "label", task="action")[jobs["task"]]
        late = (pl.col("day") - pl.col("wanted")).clip(0) * pl.col("trouble").is_not_null()
        dated = jobs.select("date", "cost", "hours", "stop", "craft", days_late=late)
        first = "date", *ITEM, "task", "cost", "hours", "stop", "craft"
        return named.hstack(dated).select(*first, pl.exclude(first))

    @property
    def later(self) -> pl.DataFrame:
        return self.tasks.filter(pl.col("lacks").is_null(), jobs=0)

    @property
    def undated(self) -> pl.DataFrame:
        return self.tasks.drop_nulls("lacks")

    @cached_property
    def months(self) -> pl.DataFrame:
        """Every month of the calendar, with its cost, hours, jobs and stops."""
        jobs, limits = self.calendar.jobs, self.calendar.limits
        busy = jobs.group_by(month=pl.col("date").dt.truncate("1mo")).agg(
            pl.sum("cost", "hours"), jobs=pl.len(), stops=pl.col("stop").filter("stops").n_unique()
        )
        if busy.is_empty():
            return busy
        first, last = limits.date(1).replace(day=1), limits.date(self.calendar.days)
        months = pl.date_range(first, last, "1mo", eager=True).alias("month").to_frame()
        unknown = {it: pl.lit(None, pl.Float64) for it in ("cost", "hours") if not jobs[it].count()}
        return (
            months.join(busy, on="month", how="left", maintain_order="left")
            .fill_null(0)
            .with_columns(**unknown)
        )


def label_of(asset: str | None, component: str | None, position: str | None) -> str:
    if asset and component:
        return item_label(asset, component, position)
    return asset or component or "The plant"


def _with_items(tasks: pl.DataFrame, schedule: Schedule) -> pl.DataFrame:
    """An item's words and figures are the register's own, so that the two cannot differ."""
    has_task = pl.any_horizontal(pl.col("due_in", "lacks").is_not_null())
    items = schedule.register.with_columns(
        item_actions(schedule), source=pl.lit(Source.ITEM), number=pl.col("item").cast(pl.Int64)
    ).filter("in_service", has_task)
    by_strategy = items.filter(decided_by="diagram").select(
        *ITEM, "process", "source", "number", "policy"
    )
    usage = dict(schedule.evidence.select("asset", "usage").unique("asset").rows())
    pace = pl.col("asset").replace_strict(usage, default=1.0, return_dtype=pl.Float64).fill_null(1)
    return (
        pl.concat([tasks, tasks_frame(by_strategy)], how="diagonal")
        .with_columns(interval=pl.col("every") * pace, due_in=pl.col("next_day") * pace)
        .update(
            items.select("source", "number", "action", "interval", "due_in", "lacks"),
            on=["source", "number"],
        )
    )
