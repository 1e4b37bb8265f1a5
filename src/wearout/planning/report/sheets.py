"""The plan's tables for a spreadsheet: real numbers and dates, with their units in the headings."""

from __future__ import annotations

from importlib.metadata import version

import polars as pl

from wearout.planning.pipeline import PlantPlan, Schedule
from wearout.planning.report.calendar_files import (
    actions_sheet,
    calendar_sheets,
    schedule_sheet,
    summary_sheet,
)
from wearout.planning.report.content import schedule_warnings
from wearout.planning.report.method import method_notes
from wearout.planning.words import Words

_MODE_HEADINGS = {
    "process": "Process", "line": "Line", "item": "Item", "function": "Function",
    "failure_mode": "Failure mode", "effect": "Effect", "cause": "Cause", "control": "Control",
    "severity": "Severity", "occurrence": "Occurrence", "detection": "Detection", "rpn": "RPN",
    "typed_rpn": "RPN as typed", "band": "Band", "action_priority": "Action priority",
    "rank": "Rank", "file": "File", "sheet": "Sheet", "row": "Row",
}  # fmt: skip
_ACTION_HEADINGS = {
    "priority": "Priority", "action": "Action", "description": "Description",
    "failure_mode": "Failure mode", "rpn": "RPN", "aen": "AEN", "rank_by_rpn": "Rank by RPN alone",
    "rpn_after": "RPN after", "cost": "Cost",
}  # fmt: skip


def plan_sheets(plan: PlantPlan) -> dict[str, pl.DataFrame]:
    sheets = {"Summary": summary_sheet(plan)}
    if (schedule := plan.schedule) is not None:
        sheets |= {
            "What to do": actions_sheet(schedule),
            "Plan": _plan(schedule),
            "Risk register": _register(schedule),
            "Schedule": schedule_sheet(plan),
        }
    sheets |= calendar_sheets(plan)
    if plan.fmea is not None:
        from wearout.fmea.report.content import fmea_content

        content = fmea_content(plan.fmea)
        modes = [mode | {"item": " › ".join(mode["item"]) or None} for mode in content["modes"]]
        for name, rows, headings in (
            ("FMEA", modes, _MODE_HEADINGS),
            ("Actions", content["actions"], _ACTION_HEADINGS),
        ):
            if rows:
                columns = [
                    pl.Series(title, [row[key] for row in rows], strict=False)
                    for key, title in headings.items()
                ]
                sheets[name] = pl.DataFrame(
                    [column for column in columns if column.is_not_null().any()]
                )
    sheets["Assumptions"] = _assumptions(plan)
    sheets["Rows set aside"] = plan.reading.set_aside.rename(str.capitalize)
    return sheets


def _plan(schedule: Schedule) -> pl.DataFrame:
    words = Words.of(schedule)
    money = _in_currency(words)
    return _titled(
        _worded(schedule.register.filter("in_service"), words),
        {
            "asset": "Asset",
            "component": "Component",
            "position": "Position",
            "process": "Process",
            "action": "What to do",
            "interval": f"Interval ({words.unit})",
            "next_due": "Next due",
            "risk": f"Risk over {words.horizon} ({words.risk_unit})",
            "residual_risk": f"Risk with the plan ({words.risk_unit})",
            "spend": f"Spend per {words.period}{money}",
            "current_interval": f"Interval today ({words.unit})",
            "change": "Change",
            "yearly_saving": f"Saving a year against today{money}",
            "chance_it_pays": "Chance it pays",
            "reason": "Why",
            "warnings": "Warnings",
        },
    )


def _register(schedule: Schedule) -> pl.DataFrame:
    words = Words.of(schedule)
    return _titled(
        schedule.register,
        {
            "asset": "Asset",
            "component": "Component",
            "position": "Position",
            "process": "Process",
            "in_service": "In service",
            "failures": "Past failures",
            "replacements": "Planned replacements",
            "observed": f"Observed ({words.unit})",
            "age": f"Age ({words.unit})",
            "expected_failures": f"Expected failures in {words.horizon}",
            "failures_low": "90% range, low",
            "failures_high": "90% range, high",
            "failure_probability": "Chance of failure",
            "failure_cost": f"Cost of a failure{_in_currency(words)}",
            "failure_cost_source": "That cost is from",
            "risk": f"Risk ({words.risk_unit})",
            "model": "Model",
            "shape": "Shape",
            "shape_low": "Shape, 5%",
            "shape_high": "Shape, 95%",
            "scale": f"Scale ({words.unit})",
            "wear_out_chance": "Chance of wear-out",
            "trend": "Trend",
            "criticality": "Criticality",
            "strategy": "Strategy by the diagram",
        },
    )


def _assumptions(plan: PlantPlan) -> pl.DataFrame:
    study, schedule = plan.study, plan.schedule
    rows = [
        ("Made with", f"wearout {version('wearout')}"),
        ("Horizon", str(study.settings.horizon)),
        *(("Source", f"{source.name}, SHA-256 {source.sha256}") for source in study.sources),
        *(("Assumption", text) for text in plan.reading.assumptions),
        *(("Warning", text) for text in plan.reading.warnings),
    ]
    if schedule is not None:
        rows += [("Warning", text) for text in schedule_warnings(schedule)]
        rows += [(f"Method: {figure.lower()}", text) for figure, text in method_notes(schedule)]
    return pl.DataFrame(rows, ["About", "Statement"], orient="row")


def _worded(rows: pl.DataFrame, words: Words) -> pl.DataFrame:
    texts = [
        (words.action(row), words.reason(row), " ".join(words.warnings(row)) or None)
        for row in rows.iter_rows(named=True)
    ]
    schema = dict.fromkeys(("action", "reason", "warnings"), pl.String)
    return rows.hstack(pl.DataFrame(texts, schema, orient="row"))


def _titled(rows: pl.DataFrame, headings: dict[str, str]) -> pl.DataFrame:
    return rows.select(*headings).rename(headings)


def _in_currency(words: Words) -> str:
    return f" ({words.currency})" if words.currency else ""
