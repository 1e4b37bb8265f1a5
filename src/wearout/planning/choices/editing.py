"""Writing a choice into the choices table, which is only ever added to."""

from __future__ import annotations

import datetime

import polars as pl

from wearout.core.durations import HOURS_PER, calendar_duration
from wearout.core.rows import rows_of
from wearout.planning.actions.action import action_key, names_in_key
from wearout.planning.choices.reading import FILE, ROLES, Verdict, choices_in
from wearout.planning.pipeline import PlantPlan
from wearout.tables.appending import with_row
from wearout.tables.words import unit_named


def with_choice(
    text: str | None,
    plan: PlantPlan,
    key: str,
    choice: str,
    *,
    policy: str | None = None,
    interval: str | None = None,
    due: str | datetime.date | None = None,
    note: str | None = None,
    by: str | None = None,
    date: datetime.date | None = None,
) -> str:
    """The text of choices.csv with one more row: accept, reject, change or withdraw this action.

    An accepted task is recorded as `plan` has it, and any choice with what it costs today, so that
    later evidence can be held against both. Raises `InputError` if the row cannot be followed.
    """
    if choice == Verdict.ACCEPT and not (policy or interval):
        policy, interval = _as_planned(plan, key)
    values = {
        "key": key,
        "choice": choice,
        "policy": policy or None,
        "interval": interval or None,
        "due": str(due) if due else None,
        "note": note or None,
        "date": str(date or datetime.date.today()),
        "by": by or None,
        "cost_then": None,
    }
    choices = choices_in(with_row(text, FILE, ROLES, values), plan.study)
    own = [it for it in plan.with_choices(choices).outcomes if it.choice is choices.rows[-1]]
    if len(own) == 1 and own[0].cost is not None and plan.study.settings.decimal != "comma":
        values["cost_then"] = f"{own[0].cost:.0f}" if own[0].cost >= 100 else f"{own[0].cost:.2f}"
    return with_row(text, FILE, ROLES, values)


def _as_planned(plan: PlantPlan, key: str) -> tuple[str | None, str | None]:
    kind, asset, *_ = names_in_key(key)
    if plan.schedule is None:
        return None, None
    unit, tasks = plan.schedule.assessment.items.histories.time_unit, plan.calendar.tasks
    for row in rows_of(tasks.filter(source="service").drop_nulls("every")):
        if key == action_key("service", row["asset"], row["component"], None, row["topic"]):
            return None, f"{row['every']:.10g}d"
    register = plan.schedule.register.filter(pl.col("decided_by") != "diagram")
    for row in rows_of(register) if kind == "task" and asset else ():
        if key == action_key("task", row["asset"], row["component"], row["position"]):
            if row["interval"] is None:
                return row["policy"], None
            if HOURS_PER.get(unit, 0) >= 24:
                length = calendar_duration(row["interval"] / row["usage"])
                return row["policy"], f"{length.amount:.10g} {length.unit}"
            return row[
                "policy"
            ], f"{row['interval']:.10g} {unit if unit_named(unit) else ''}".strip()
    return None, None
