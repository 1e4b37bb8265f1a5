"""The plan as JSON. A saved plan is this content, so keys are added but never changed."""

from __future__ import annotations

from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import polars as pl

from wearout.core.doubts import Doubt, Gravity, with_flag, worst_first
from wearout.core.reuse import once
from wearout.core.threads import side_by_side
from wearout.planning.actions.action import Action
from wearout.planning.calendar.tasks import Source
from wearout.planning.pipeline import PlantPlan, Schedule
from wearout.planning.report.calendar import calendar_content, calendar_warnings
from wearout.planning.report.choices import choice_warnings, choices_content
from wearout.planning.report.costs import cost_doubts
from wearout.planning.report.item_content import items_content
from wearout.planning.report.outlook import outlook_content, outlook_doubts
from wearout.planning.report.parts import part_content
from wearout.planning.report.services import services_content
from wearout.planning.report.stock import stock_content
from wearout.planning.words import Words, item_actions
from wearout.tables.report import reading_content


def plan_content(plan: PlantPlan) -> dict[str, Any]:
    study, schedule = plan.study, plan.schedule
    if schedule is not None:
        # Each goes through every event, and is kept for what follows.
        events = len(schedule.assessment.items.histories.events)
        side_by_side(lambda: schedule.outlook, lambda: item_actions(schedule), events)
    histories = None if schedule is None else schedule.assessment.items.histories
    reading = reading_content(plan.reading)
    parts = part_content(plan)
    content = {
        "version": version("wearout"),
        "study": study.name,
        "sources": [asdict(source) for source in study.sources],
        "as_of": histories and histories.as_of,
        "horizon": str(study.settings.horizon),
        "time_unit": histories and histories.time_unit,
        "currency": study.settings.currency or None,
        "risk_measure": schedule and schedule.assessment.consequences.measure,
        "rows": reading["rows"],
        "assumptions": reading["assumptions"],
        "warnings": plan_warnings(plan),
        "set_aside": reading["set_aside"],
        "outlook": None,
        "services": [],
        "stock": [],
        "actions": [],
        "items": [],
        "assets": [],
        "processes": [],
        "budget": None,
        "calendar": calendar_content(plan),
        "choices": choices_content(plan),
        "equal_risk": None,
        "changes": None if plan.movements is None else [asdict(it) for it in plan.movements],
        **parts,
    }
    if schedule is None:
        counts = [part["rows"] for part in parts.values() if part]
        content["rows"] = {key: sum(each[key] for each in counts) for key in reading["rows"]}
        return content
    return content | _schedule_content(schedule)


@once
def plan_doubts(plan: PlantPlan) -> tuple[Doubt, ...]:
    """Worst first. Among equals, how the files were read comes before what follows from it."""
    own = [] if plan.schedule is None else schedule_warnings(plan.schedule)
    limits = [*calendar_warnings(plan), *choice_warnings(plan)]
    return worst_first([*limits, *plan.reading.warnings, *own])


def plan_warnings(plan: PlantPlan) -> list[str]:
    return [with_flag(doubt) for doubt in plan_doubts(plan)]


def budget_problem(schedule: Schedule | None) -> Doubt | None:
    if schedule is None or not (allocation := schedule.allocation).shortfall > 0:
        return None
    words = Words.of(schedule)
    short = (
        f"The budget of {words.money(allocation.limit)} is {words.money(allocation.shortfall)} "
        f"short of the {words.money(allocation.required)} needed for the tasks that cannot be "
        "dropped. They stay in the plan, and nothing else is funded."
    )
    services = allocation.work.calendar.tasks.filter(source=Source.SERVICE)
    if servicing := float((services["cost"] * services["jobs"]).sum()):
        short += f" Routine servicing is {words.money(servicing)} of that."
    return Doubt(short, gravity=Gravity.WHOLE)


def schedule_warnings(schedule: Schedule) -> list[str]:
    words = Words.of(schedule)
    found: list[str] = [short] if (short := budget_problem(schedule)) else []
    if words.measure != "money":
        found.append(
            Doubt(
                f"Failure costs are missing, so items are ranked by {words.risk_unit}, not money.",
                "Say what a failure and a planned job cost.",
                "--failure-cost and --planned-cost",
            )
        )
    elif unranked := schedule.register["risk"].null_count():
        found.append(
            f"{unranked:,} of the items have no failure cost. They come last and count in no "
            "total: add them to the components table."
        )
    return [*found, *outlook_doubts(schedule), *cost_doubts(schedule)]


def _schedule_content(schedule: Schedule) -> dict[str, Any]:
    equal = schedule.equal_risk
    return {
        "outlook": outlook_content(schedule),
        "services": services_content(schedule),
        "stock": stock_content(schedule),
        "actions": [_action(action) for action in schedule.actions],
        "items": items_content(schedule),
        "assets": _groups(schedule.assets),
        "processes": _groups(schedule.processes),
        "budget": budget_content(schedule),
        "equal_risk": equal
        and {
            "level": equal[0],
            "targets": equal[1].select(
                "name",
                "target_probability",
                "interval",
                asset="dominant_asset",
                component="dominant_component",
                position="dominant_position",
                failure_probability="dominant_failure_probability",
            ),
        },
    }


def budget_content(schedule: Schedule) -> dict[str, Any]:
    allocation = schedule.allocation
    costed = schedule.register["failure_cost"].is_not_null().any()
    return {
        "limit": allocation.limit,
        "spent": allocation.spent if costed else None,
        "residual_risk": allocation.residual_risk if costed else None,
        "long_run": allocation.long_run if costed else None,
        "required": allocation.required if costed else None,
        "shortfall": allocation.shortfall,
        "next_unit_removes": allocation.next_return,
        "curve": [
            {"spent": spent, "residual_risk": risk}
            for spent, risk in zip(*allocation.curve, strict=True)
            if costed
        ],
    }


def _action(action: Action) -> dict[str, Any]:
    other = action.other_worth
    worth = other and {"amount": other[0], "unit": other[1]}
    return {"key": action.key, **vars(action), "other_worth": worth}


def _groups(groups: pl.DataFrame) -> pl.DataFrame:
    dominant = pl.struct(
        asset="dominant_asset",
        component="dominant_component",
        position="dominant_position",
        risk="dominant_risk",
    )
    totals = ("name", "expected_failures", "risk", "residual_risk", "spend")
    return groups.select(*totals, dominant_event=dominant)
