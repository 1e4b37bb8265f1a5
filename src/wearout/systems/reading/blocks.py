"""A plain table of blocks."""

from __future__ import annotations

import math
from collections.abc import Sequence

import polars as pl

from wearout.core.doubts import Doubt
from wearout.core.names import keys_of, misspelling_of, tidy
from wearout.core.wording import listed, quoted
from wearout.records.layout import layout_vocabulary
from wearout.study.model import Study
from wearout.systems.diagram import (
    Group,
    Part,
)
from wearout.systems.reading.draft import Draft
from wearout.systems.reading.presence import KIND
from wearout.systems.reading.stages import Row, stages_of, table_rows
from wearout.tables.layout import find_table
from wearout.tables.ledger import Reading
from wearout.tables.roles import find_roles, knows, missing_role
from wearout.tables.sheet import Sheet
from wearout.tables.table import Table
from wearout.tables.vocabulary import Role, vocabulary
from wearout.tables.words import unit_in

_OWN = vocabulary(__package__, "vocabulary.toml")
_STAGE = Role((*layout_vocabulary()["stage"].terms, *_OWN["stage"].terms))
_ROLES = {**layout_vocabulary(), **_OWN, "stage": _STAGE}
# Comparing every name with every other is slow.
_MOST_COMPARED = 60


def from_blocks(study: Study, has_log: bool) -> Draft:
    sheets = study.require(KIND, "a table of blocks")
    read = [_block_table(sheet, study, has_log) for sheet in sheets]
    rows = [row for _, own, _ in read for row in own]
    seen: set[tuple[str, ...]] = set()
    keys = (
        keys_of(it) for it in zip(*((r.block.name, r.stage, r.train) for r in rows), strict=True)
    )
    for row, key in zip(rows, zip(*keys, strict=True), strict=True):
        if key in seen and row.table is not None:
            cause = f"{quoted(row.block.name)} is listed twice"
            raise row.table.error(cause, "Give each unit a name of its own.", row.index)
        seen.add(key)
    tables = [table for table, _, _ in read]
    stages = stages_of(rows)
    reading = Reading.of(tables, warnings=[*_repeated(rows), *_misspelt(stages)])
    return Draft(stages, tables[0].place, any(it for _, _, it in read), reading)


def _repeated(rows: Sequence[Row]) -> list[Doubt]:
    """ "Pump A" in two stages is two pumps more often than one pump that serves both."""
    names = pl.Series([row.block.name for row in rows])
    again = names.filter(pl.Series(keys_of(names)).is_duplicated()).unique(maintain_order=True)
    finding = f"{listed(again.to_list())}: each row of the same name is taken for another unit."
    remedy = "For one unit that serves several stages, draw the diagram in TOML."
    return [Doubt(finding, remedy)] if len(again) else []


def _misspelt(stages: Sequence[tuple[Part, str | None]]) -> list[Doubt]:
    """A slip in a stage's name would put a backup in series."""
    groups = [it for it, _ in stages if isinstance(it, Group)]
    names = [it.name for it in groups][:_MOST_COMPARED]
    return [
        Doubt(f"{quoted(it.name)} and {quoted(meant)} are taken for two stages, in series.")
        for place, it in enumerate(groups[:_MOST_COMPARED])
        if len(it.parts) == 1
        and (meant := misspelling_of(it.name, names[:place] + names[place + 1 :]))
    ][:1]


def _block_table(sheet: Sheet, study: Study, has_log: bool) -> tuple[Table, list[Row], bool]:
    table = find_table(sheet, knows(_ROLES, study.columns(KIND)))
    roles = find_roles(table, _ROLES, study.columns(KIND))
    times = {} if has_log else {"mtbf": "the time between failures", "mdt": "the time down"}
    for role, what in {"block": "the blocks' names", **times}.items():
        if role not in roles:
            dated = any(map(table.holds_dates, table.headings))
            hint = " (a log needs a study folder, with an assets table beside it)" * dated
            raise missing_role(table, role, what, hint)
    if not len(table):
        raise table.error("has no rows under its headings", "Give a row for each block.")
    names = table.cells.select(tidy(pl.col(roles["block"]))).to_series()
    rows, in_percent = table_rows(table, roles, names)
    # A block that was left out would make the system look better, or worse, than it is.
    for row in rows:
        figures = {"block": 0 if names[row.index] else math.nan}
        figures |= {} if has_log else {"mtbf": row.block.mtbf, "mdt": row.block.mdt}
        for role in (role for role, value in figures.items() if math.isnan(value)):
            raise table.error("the cell is blank", "Fill it in.", row.index, roles[role])
    columns = ", ".join(f"{role} from {quoted(heading)}" for role, heading in roles.items())
    table.note(Doubt(f"Columns: {columns}.", flag="--column"))
    if others := [quoted(it) for it in table.headings if it not in roles.values()]:
        unused = f"These columns are not used: {listed(others)}."
        if "stage" in roles:
            table.note(unused)
        else:
            finding = f"With no column of stages, every block is in series. {unused}"
            table.doubts.append(Doubt(finding, flag="--column stage=HEADING"))
    units = {unit_in(roles[role]) or "hours" for role in ("mtbf", "mdt") if role in roles}
    bare = [quoted(roles[it]) for it in ("mtbf", "mdt") if it in roles and not unit_in(roles[it])]
    if bare:
        note = Doubt(f"A number with no unit under {listed(bare)} is in hours.")
        table.doubts.append(note) if len(units) > 1 else table.note(note)
    return table, rows, in_percent
