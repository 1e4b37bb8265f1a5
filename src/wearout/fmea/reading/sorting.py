"""The sheets of an FMEA as tables, sorted by what their columns hold."""

from __future__ import annotations

from dataclasses import dataclass, field

from wearout.core.errors import InputError
from wearout.fmea.reading import KINDS
from wearout.fmea.reading.doubts import of_skipped
from wearout.fmea.reading.headings import CHAIN, Layout, check_chosen, is_heading, layout_of
from wearout.fmea.reading.products import is_product, with_scores_proved
from wearout.fmea.reading.score_sets import Column
from wearout.fmea.reading.vocabulary import (
    MERIT_FACTORS,
    RISK_FACTORS,
)
from wearout.study.model import Study
from wearout.tables.layout import find_table
from wearout.tables.roles import missing_role
from wearout.tables.table import Table


@dataclass
class Sorted:
    """`references` name modes or actions that a worksheet may describe."""

    worksheets: list[Layout] = field(default_factory=list)
    references: list[Layout] = field(default_factory=list)
    losses: list[Layout] = field(default_factory=list)
    expert_lists: list[Table] = field(default_factory=list)
    skipped: list[Table] = field(default_factory=list)


def sort_tables(study: Study) -> Sorted:
    layouts = _layouts(study)
    found, refusals = Sorted(), []
    scored_elsewhere = any(_scores_risks(layout) for kind, layout in layouts if kind != "fmea")
    for kind, layout in layouts:
        table = layout.table
        try:
            if kind == "fmea" and scored_elsewhere and layout.all("mode", "risk_id"):
                _check_factors(layout)
                found.worksheets.append(layout)
            else:
                _place(layout, kind, found, "mode" in study.columns("fmea"))
        except InputError as refusal:
            # A workbook's cover and rating tables are no fault, but half a worksheet is.
            if kind != "fmea" or table.sheet is None or _has_numeric_scores(layout):
                raise
            refusals.append(refusal)
            table.doubts.extend(of_skipped(table))
            found.skipped.append(table.excluding(["is not on a worksheet"] * len(table)))
    if refusals and not (found.worksheets or found.references or found.losses):
        raise refusals[0]
    scored = [it for it in (*found.worksheets, *found.references) if it.all("occurrence")]
    undetected = [it for it in scored if it.all("severity") and not it.all("detection")]
    if undetected and any(it.all("detection") for it in scored):
        raise missing_role(undetected[0].table, "detection", "the detection score")
    return found


def _layouts(study: Study) -> list[tuple[str, Layout]]:
    kinds = (*KINDS, "experts")
    tables = [
        (kind, find_table(it, known=is_heading)) for kind in kinds for it in study.sheets(kind)
    ]
    for kind in kinds:
        check_chosen(study.columns(kind), [table for _, table in tables])
    layouts = []
    for kind, table in tables:
        chosen = study.columns("fmea") | study.columns(kind)
        layout = layout_of(table, chosen, kind == "actions")
        layouts.append((kind, with_scores_proved(layout, set(chosen))))
    return layouts


def _scores_risks(layout: Layout) -> bool:
    return bool(layout.all(*RISK_FACTORS, "rpn"))


def _has_numeric_scores(layout: Layout) -> bool:
    scored = layout.all(*RISK_FACTORS, "rpn")
    return sum(layout.table.kind(column.heading) == "number" for column in scored) > 1


def _place(layout: Layout, kind: str, found: Sorted, mode_chosen: bool) -> None:
    scores_any = _scores_risks(layout) or layout.all(*MERIT_FACTORS, "aen")
    has_actions = layout.all("action", "action_id")
    only_actions = has_actions and not _scores_risks(layout) and found.worksheets
    if kind == "losses" or (not scores_any and layout.all("planned_output", "time_lost")):
        found.losses.append(layout)
    elif not scores_any and (kind == "experts" or (layout.all("expert") and layout.all("weight"))):
        found.expert_lists.append(layout.table)
    elif kind != "fmea" or (only_actions and layout.all("mode", "risk_id")):
        _check_factors(layout)
        if not scores_any and not has_actions:
            raise missing_role(layout.table, "action", "the action")
        found.references.append(layout)
    else:
        if not _scores_risks(layout):
            raise missing_role(layout.table, "severity", "the severity score (or an RPN)")
        _check_factors(layout)
        if not (layout.all(*CHAIN, "risk_id") or _has_numeric_scores(layout) or has_actions):
            raise missing_role(layout.table, "mode", "the failure mode")
        found.worksheets.append(layout if mode_chosen else _with_names(layout))


def _check_factors(layout: Layout) -> None:
    """One score beside a ready-made product is a remark. Only detection may go unscored."""
    for factors, product in ((RISK_FACTORS, "rpn"), (MERIT_FACTORS, "aen")):
        missing = [factor for factor in factors if not layout.all(factor)]
        if missing == ["detection"] and _needs_no_detection(layout):
            continue
        if len(missing) == 1 or (len(missing) == 2 and not layout.all(product)):
            raise missing_role(layout.table, missing[0], f"the {missing[0]} score")


def _needs_no_detection(layout: Layout) -> bool:
    """A typed RPN that is not severity × occurrence shows that a third score was missed."""
    typed, scores = layout.heading("rpn"), [each.heading for each in layout.all(*RISK_FACTORS)]
    if typed is None or layout.table.kind(typed) != "number":
        return True
    return is_product(layout.table, typed, scores)


def _with_names(layout: Layout) -> Layout:
    """Where no heading says what fails, the first unexplained column of text does."""
    table, taken = layout.table, {column.heading for column in layout.columns}
    spare = [
        heading
        for heading in table.headings
        if heading not in taken and table.kind(heading) == "text" and not is_heading(heading)
    ]
    if layout.all("mode", "cause", "effect") or not spare:
        return layout
    return layout.with_columns([Column(spare[0], "mode")])
