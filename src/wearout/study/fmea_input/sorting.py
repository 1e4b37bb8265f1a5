"""The sheets of an FMEA as tables, sorted by what their columns hold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from wearout.core.errors import InputError
from wearout.study.fmea_input import cells
from wearout.study.fmea_input.headings import CHAIN, Layout, check_chosen, is_heading, layout_of
from wearout.study.fmea_input.score_sets import Column
from wearout.study.fmea_input.vocabulary import MERIT_FACTORS, RISK_FACTORS
from wearout.study.model import Study
from wearout.tables.layout import find_table
from wearout.tables.roles import missing_role
from wearout.tables.table import Table

KINDS = ("fmea", "actions", "losses")


@dataclass
class Sorted:
    """`references` name modes or actions that a worksheet may describe."""

    worksheets: list[Layout] = field(default_factory=list)
    references: list[Layout] = field(default_factory=list)
    losses: list[Layout] = field(default_factory=list)
    expert_lists: list[Table] = field(default_factory=list)
    skipped: list[Table] = field(default_factory=list)


def sort_tables(study: Study) -> Sorted:
    found, refusals = Sorted(), []
    by_kind = {
        kind: [find_table(sheet, known=is_heading) for sheet in study.sheets(kind)]
        for kind in (*KINDS, "experts")
    }
    for kind in by_kind:
        check_chosen(study.columns(kind), [it for tables in by_kind.values() for it in tables])
    for kind, tables in by_kind.items():
        for table in tables:
            chosen = study.columns("fmea") | study.columns(kind)
            layout = layout_of(table, chosen, lists_actions=kind == "actions")
            try:
                _place(layout, kind, found, chosen)
            except InputError as refusal:
                # A workbook's cover and rating tables are no fault, but half a worksheet is.
                if kind != "fmea" or table.sheet is None or _has_numeric_scores(layout):
                    raise
                refusals.append(refusal)
                found.skipped.append(
                    set_aside(table, ["the sheet is not a worksheet"] * len(table))
                )
    if refusals and not (found.worksheets or found.references or found.losses):
        raise refusals[0]
    return found


def set_aside(table: Table, reasons: list[str | None]) -> Table:
    """The table without the rows that have a reason."""
    worded = pl.Series(reasons, dtype=pl.String)
    return table.without(worded.is_not_null(), worded)


def _has_numeric_scores(layout: Layout) -> bool:
    scored = layout.all(*RISK_FACTORS, "rpn")
    return sum(layout.table.kind(column.heading) == "number" for column in scored) > 1


def _place(layout: Layout, kind: str, found: Sorted, chosen: Mapping[str, str]) -> None:
    scores_risks = bool(layout.all(*RISK_FACTORS, "rpn"))
    scores_actions = bool(layout.all(*MERIT_FACTORS, "aen"))
    scores_any = scores_risks or scores_actions
    if kind == "losses" or (not scores_any and layout.all("planned_output", "time_lost")):
        found.losses.append(layout)
    elif not scores_any and (kind == "experts" or (layout.all("expert") and layout.all("weight"))):
        found.expert_lists.append(layout.table)
    elif kind != "fmea" or (
        not scores_risks and layout.all("action", "action_id") and found.worksheets
    ):
        _check_factors(layout)
        if not scores_any and not layout.all("action", "action_id"):
            raise missing_role(layout.table, "action", "the action")
        found.references.append(layout)
    else:
        if not scores_risks:
            raise missing_role(layout.table, "severity", "the severity score (or an RPN)")
        _check_factors(layout)
        if layout.table.sheet and not any(
            cells.holds_scores(layout.table, each.heading)
            for each in layout.all(*RISK_FACTORS, "rpn")
        ):
            raise missing_role(layout.table, "severity", "severity as a score")
        found.worksheets.append(_with_names(layout, chosen))


def _check_factors(layout: Layout) -> None:
    """One score beside a ready-made product is a remark; two mean that the third was missed."""
    for factors, product in ((RISK_FACTORS, "rpn"), (MERIT_FACTORS, "aen")):
        missing = [factor for factor in factors if not layout.all(factor)]
        if len(missing) == 1 or (len(missing) == 2 and not layout.all(product)):
            raise missing_role(layout.table, missing[0], f"the {missing[0]} score")


def _with_names(layout: Layout, chosen: Mapping[str, str]) -> Layout:
    """Where no heading says what fails, the first spare column of text does."""
    table = layout.table
    if layout.all(*CHAIN[2:], "risk_id", "action", "action_id") or "mode" in chosen:
        return layout
    taken = {column.heading for column in layout.columns}
    spare = [each for each in table.headings if each not in taken and table.kind(each) == "text"]
    if not spare:
        if layout.all(*CHAIN) or not table.sheet or _has_numeric_scores(layout):
            return layout
        raise missing_role(table, "mode", "the failure mode")
    columns = (*layout.columns, Column(spare[0], "mode"))
    return replace(
        layout, columns=tuple(sorted(columns, key=lambda it: table.headings.index(it.heading)))
    )
