"""The plan's report: page one, the review, the work, the evidence, and how the files were read."""

from __future__ import annotations

from dataclasses import replace

import polars as pl

from wearout.core.names import ITEM
from wearout.histories.report import log_blocks
from wearout.planning.actions.ask import costable
from wearout.planning.pipeline import PlantPlan, Schedule
from wearout.planning.report import plant
from wearout.planning.report.actions import Anchors, first_and_later_lines, more_actions_section
from wearout.planning.report.answer import answer_section
from wearout.planning.report.backtest import track_record_blocks
from wearout.planning.report.calendar import calendar_brief, calendar_section
from wearout.planning.report.choices import choices_section
from wearout.planning.report.content import plan_doubts
from wearout.planning.report.evidence import investigation_section, item_section
from wearout.planning.report.method import method_notes
from wearout.planning.report.parts import part_sections
from wearout.planning.report.register import item_anchor, models_grid, register_section
from wearout.planning.report.services import services_section
from wearout.planning.report.stock import stock_section
from wearout.planning.report.wearing import wearing_section
from wearout.planning.words import Words
from wearout.render.document import Block, Document, Grid, Section, Text
from wearout.review.report.sections import group_grid, review_blocks, what_happened
from wearout.review.report.words import dates, definitions
from wearout.tables.report import doubt_blocks, reading_blocks

_MOST_EVIDENCE = 9


def summary(plan: PlantPlan) -> Document:
    """The part that a terminal shows, which needs no test at past dates."""
    schedule = plan.schedule
    if schedule is None:
        return _document(plan, [_without_log(plan), *part_sections(plan), calendar_brief(plan)])
    sections = [
        answer_section(plan, schedule, {}),
        plant.budget_section(schedule),
        calendar_brief(plan),
        plant.movements_section(plan),
    ]
    return _document(plan, sections)


def report(plan: PlantPlan) -> Document:
    schedule, work = plan.schedule, [calendar_section(plan), choices_section(plan)]
    if schedule is None:
        return _document(
            plan, [_without_log(plan), *part_sections(plan), *work, reading_section(plan)]
        )
    detailed = _detailed(schedule)
    linked = set(detailed["item"])
    evidence, anchors = _appendix(schedule, detailed)
    body = [
        review_section(schedule),
        plant.movements_section(plan),
        more_actions_section(schedule, anchors),
        plant.tasks_section(schedule, linked),
        *work,
        plant.budget_section(schedule),
        wearing_section(schedule, linked),
        services_section(schedule),
        stock_section(schedule),
        plant.processes_section(schedule),
        register_section(schedule, linked),
    ]
    second, *later = filter(None, body)
    method = method_section(schedule)
    technical: list[Block] = [
        models_grid(detailed, Words.of(schedule)),
        track_record_section(schedule),
    ]
    sections = [
        answer_section(plan, schedule, anchors),
        replace(second, paging="new"),
        *later,
        Section("Appendix: evidence", evidence, "evidence", paging="new") if evidence else None,
        *part_sections(plan),
        replace(method, blocks=[*method.blocks, *technical]),
        reading_section(plan),
    ]
    return _document(plan, sections)


def review_section(schedule: Schedule) -> Section | None:
    if (review := schedule.review) is None:
        return None
    said = f"From {dates(review.period)}: {what_happened(review)} {joined_said(schedule)}".rstrip()
    blocks = review_blocks(review, lambda level: group_grid(review, level, rows=8))
    return Section("What happened", [Text(said), *blocks], "review")


def joined_said(schedule: Schedule) -> str:
    """Why the review can have fewer failures than page one."""
    stops = (schedule.review.plant["failures"] or 0) if schedule.review else None
    if stops is None or (joined := schedule.outlook.last_period.failures - stops) <= 0:
        return ""
    return f"The forecast counts {joined:,} more: parts that failed in the same stop as another."


def track_record_section(schedule: Schedule, *, plain: bool = False) -> Section:
    """The `plain` one stands outside the method, and names no score or command."""
    horizon = str(schedule.study.settings.horizon)
    blocks = track_record_blocks(schedule.track_record, horizon, plain=plain)
    more = Text("`wearout backtest` tests it from every past date that the log allows.", "note")
    return Section("Track record", blocks if plain else [*blocks, more], "track-record")


def method_section(schedule: Schedule) -> Section:
    notes = [*method_notes(schedule), *(definitions(schedule.review) if schedule.review else ())]
    return Section("Method", [Grid(["Figure", "How it is worked out"], notes)], "method")


def reading_section(plan: PlantPlan) -> Section | None:
    blocks = reading_blocks(replace(plan.reading, warnings=plan_doubts(plan)))
    if plan.study.log and plan.schedule:
        blocks += log_blocks(plan.study.log, plan.schedule.assessment.items.histories)
    return Section("How the files were read", blocks, "reading") if blocks else None


def _detailed(schedule: Schedule) -> pl.DataFrame:
    """The items that page one names, then the top risks."""
    running, (first, _) = schedule.register.filter("in_service"), first_and_later_lines(schedule)
    names = [
        (action.asset, action.component, action.position)
        for action, *_ in first
        if action.kind != "investigate"
    ]
    named = pl.DataFrame(names, dict.fromkeys(ITEM, pl.String), orient="row")
    rows = named.join(running, on=ITEM, nulls_equal=True, maintain_order="left")
    both = pl.concat([rows.select(running.columns), costable(schedule).head(_MOST_EVIDENCE)])
    return both.unique("item", keep="first", maintain_order=True).head(_MOST_EVIDENCE)


def _appendix(schedule: Schedule, items: pl.DataFrame) -> tuple[list[Section], Anchors]:
    """The evidence for page one's investigations and for these items, each whole on a page."""
    rows = {tuple(row[it] for it in ITEM): row for row in items.iter_rows(named=True)}
    anchors = {
        action.key: item_anchor(rows[name])
        for action in schedule.actions
        if (name := (action.asset, action.component, action.position)) in rows
    }
    sections = []
    for place, (action, *_) in enumerate(first_and_later_lines(schedule)[0], 1):
        if action.kind == "investigate" and action.orders:
            anchors[action.key] = f"action-{place}"
            sections.append(investigation_section(schedule, action, anchors[action.key]))
    sections += [item_section(schedule, row) for row in rows.values()]
    return [replace(it, paging="whole") for it in sections], anchors


def _without_log(plan: PlantPlan) -> Section:
    text = "This study has no work-order log, so there are no forecasts. Its tables say:"
    return Section("", [*doubt_blocks(plan_doubts(plan)), Text(text, "note")])


def period(plan: PlantPlan) -> str:
    """The time that the plan covers, and the study's own description."""
    settings = plan.study.settings
    if plan.schedule is None:
        return settings.description
    start = plan.schedule.assessment.items.histories.as_of or "the end of the record"
    return f"{settings.horizon} from {start}. {settings.description}".strip()


def _document(plan: PlantPlan, sections: list[Section | None]) -> Document:
    study = plan.study
    return Document(
        f"Maintenance plan: {study.name}",
        [section for section in sections if section],
        period(plan),
        [*study.sources, *([plan.previous.source] if plan.previous else [])],
    )
