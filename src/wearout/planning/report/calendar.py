"""The calendar as JSON and as a section of the report."""

from __future__ import annotations

from typing import Any

import polars as pl

from wearout.core.names import ITEM
from wearout.core.wording import alike, capital, counted, listed, money, number, percent
from wearout.planning.calendar.packaging import LADDER_MAY_COST
from wearout.planning.calendar.unmet import unmet_limits, weekly_hours
from wearout.planning.pipeline import PlantPlan
from wearout.planning.report.calendar_charts import calendar_figures
from wearout.planning.report.load_sheets import UNTRIED
from wearout.planning.words import Words
from wearout.render.document import Block, Grid, Section, Text
from wearout.study.schedule_settings import WEEKDAYS

_FIRST_JOBS, _MOST_UNDATED = 30, 25
_FILES = f"The saved plan has these jobs as calendar.ics, and its tasks as load sheets. {UNTRIED}"


def calendar_warnings(plan: PlantPlan) -> list[str]:
    calendar = plan.calendar
    found: list[str] = [it.doubt for it in unmet_limits(calendar)]
    untimed = calendar.tasks.filter(pl.col("jobs") > 0, pl.col("hours").is_null())
    if calendar.limits.crews and len(untimed):
        found.append(
            f"No labour hours are known for {counted(len(untimed), 'task')}, so the crews' hours "
            "leave them out. Give them in the components table."
        )
    if calendar.days < calendar.limits.days:
        found.append(
            f"There are too many jobs to list, so the calendar ends after {calendar.days:,} days."
        )
    return found


def calendar_content(plan: PlantPlan) -> dict[str, Any]:
    calendar, listing, limits = plan.calendar, plan.listing, plan.calendar.limits
    packages = plan.schedule and plan.schedule.allocation.work.packages
    priced = calendar.jobs.is_empty() or calendar.jobs["cost"].count() > 0
    return {
        "start": limits.origin and limits.date(1),
        "end": limits.origin and limits.date(calendar.days),
        "cost": calendar.cost if priced else None,
        "long_run_cost": plan.schedule.allocation.long_run if plan.schedule and priced else None,
        "uncosted_jobs": calendar.jobs["cost"].null_count(),
        "hours": calendar.jobs["hours"].sum() if calendar.jobs["hours"].count() else None,
        "stops": len(calendar.stops),
        "stop_cost": calendar.stop_cost,
        "jobs": listing.jobs.drop("label"),
        "later": listing.later.select(*ITEM, "next_due", "key", task="action"),
        "undated": listing.undated.select(*ITEM, "lacks", "key", task="action"),
        "months": listing.months.to_dicts(),
        "weeks": weekly_hours(calendar).to_dicts(),
        "packaging": packages
        and {
            "tasks": packages.tasks,
            "on_ladder": packages.on_ladder,
            "cost_alone": packages.alone,
            "cost_packaged": packages.together,
            "saving": packages.alone - packages.together,
        },
        "unmet": [
            {
                "limit": it.limit,
                "about": it.about,
                "by": it.amount,
                "unit": it.unit,
                "text": it.doubt,
            }
            for it in unmet_limits(calendar)
        ],
    }


def calendar_section(plan: PlantPlan, *, with_jobs: bool = True) -> Section | None:
    listing, currency = plan.listing, plan.study.settings.currency
    if listing.tasks.is_empty():
        return None
    blocks: list[Block] = []
    if len(listing.jobs):
        long_run = plan.schedule.allocation.long_run if plan.schedule else None
        blocks += [Text(calendar_summary(plan)), *calendar_figures(listing, currency, long_run)]
        blocks += [Text(text) for text in (_packaging(plan), _terms(plan)) if text]
        if with_jobs:
            blocks += [_first_jobs(listing.jobs, currency), Text(_FILES, "note")]
    if len(later := listing.later):
        blocks.append(Text(f"First due after the horizon: {counted(len(later), 'task')}.", "note"))
    if len(undated := listing.undated):
        shown = undated.select("label", "action", "lacks").head(_MOST_UNDATED)
        rows = [[label, action, capital(lacks)] for label, action, lacks in shown.rows()]
        more = f": the first {len(rows)} of {len(undated):,}" if len(undated) > len(rows) else ""
        blocks.append(
            Grid(["Item", "Task", "What it lacks"], rows, (), f"Tasks with no date{more}")
        )
    return Section("Calendar", blocks, "calendar", page_only=plan.schedule is not None)


def calendar_brief(plan: PlantPlan) -> Section | None:
    """For the terminal."""
    listing, sentences = plan.listing, []
    if len(listing.jobs):
        sentences.append(calendar_summary(plan))
    if len(undated := listing.undated):
        commonest = undated["lacks"].mode().sort()[0]
        count, often = counted(len(undated), "task"), "mostly " * (undated["lacks"].n_unique() > 1)
        sentences.append(f"No date yet for {count}, {often}for want of {commonest}.")
    return Section("Calendar", [Text(" ".join(sentences))]) if sentences else None


def calendar_summary(plan: PlantPlan) -> str:
    calendar, currency = plan.calendar, plan.study.settings.currency
    jobs, limits = calendar.jobs, calendar.limits
    text = f"From {limits.date(1)} to {limits.date(calendar.days)}: {counted(len(jobs), 'job')}"
    if stops := len(calendar.stops):
        text += f", which stop an asset or line {counted(stops, 'time')}"
    text += "."
    if jobs["cost"].count():
        text += f" They cost {money(calendar.cost, currency)}"
        if plan.schedule is not None:
            long_run = money(plan.schedule.allocation.long_run, currency)
            text += (
                f", against a long-run average of {long_run} per {Words.of(plan.schedule).period}"
            )
        text += "."
    if jobs["hours"].count():
        text += f" They take {number(float(jobs['hours'].sum()))} labour hours."
    for column, what in ("cost", "cost is"), ("hours", "hours are"):
        if 0 < (unknown := jobs[column].null_count()) < len(jobs):
            text += f" No {what} known for {unknown:,} of them."
    overdue = calendar.tasks.filter(pl.col("due") < 1, pl.col("jobs") > 0)
    if len(overdue) > 1:
        last = overdue.sort("next_day")["next_due"][-1]
        text += f" {len(overdue):,} tasks are due already, and are spread by risk up to {last}."
    return text


def _packaging(plan: PlantPlan) -> str:
    if plan.schedule is None or not (packages := plan.schedule.allocation.work.packages).tasks:
        return ""
    words, saving = Words.of(plan.schedule), packages.alone - packages.together
    funded = " within the budget" * (plan.schedule.allocation.next_return > 0)
    text = (
        f"{packages.on_ladder:,} of {counted(packages.tasks, 'task')} with a free interval are on "
        f"common intervals that nest. Against each task at its own best{funded}, that "
        f"{'saves' if saving > 0 else 'costs'} {words.money(abs(saving))} per {words.period} in "
        f"the long run ({percent(abs(saving) / max(packages.alone, 1e-300))} of the cost of their "
        "work, stops and failures)."
    )
    if plan.calendar.tasks["stop_cost"].sum():
        return f"{text} The stops themselves are in no total of spending."
    return (
        f"{text} No cost of a stop is given, so no task was moved where that would cost it over "
        f"{LADDER_MAY_COST:.0%}."
    )


def _terms(plan: PlantPlan) -> str:
    limits = plan.calendar.limits
    days = listed([WEEKDAYS[day].title() for day in sorted(limits.weekdays)])
    assumed = "" if limits.weekdays_stated else ", as no working days are given"
    return (
        f"Work is planned on {days}{assumed}. "
        "If a part fails before its job, count its interval again from then."
    )


def _first_jobs(jobs: pl.DataFrame, currency: str) -> Grid:
    shown = jobs.select("date", "label", "task", "cost", "hours").head(_FIRST_JOBS)
    costs, hours = alike(shown["cost"].to_list()), alike(shown["hours"].to_list())
    rows = [
        [f"{date:%a %Y-%m-%d}", label, task, *figures]
        for (date, label, task, *_), *figures in zip(shown.rows(), costs, hours, strict=True)
    ]
    more = f"The first {len(rows)} of {len(jobs):,} jobs; the workbook has them all"
    headings = ["Date", "Item", "Task", f"Cost, {currency}" if currency else "Cost", "Hours"]
    return Grid(headings, rows, (3, 4), more if len(jobs) > len(rows) else "Jobs")
