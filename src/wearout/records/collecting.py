"""The orders of all a log's files and sheets, before anything is made of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from wearout.core import progress
from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import misspelling_of, name_key
from wearout.core.reuse import reused
from wearout.core.wording import listed, quoted
from wearout.records import spellings
from wearout.records.exports import with_each_order_once
from wearout.records.identity import with_ids
from wearout.records.model import TableSummary, WorkType
from wearout.records.orders import Orders, nothing_usable, read_orders
from wearout.records.roles import knows_log_headings
from wearout.records.selection import selected
from wearout.records.work_types import HOW_TO_SAY
from wearout.study.model import Study
from wearout.tables.layout import find_table
from wearout.tables.ledger import Reading
from wearout.tables.table import Table
from wearout.tables.words import folded


@dataclass(frozen=True, eq=False)
class Exported:
    """`orders` are the `Orders.rows` of every table, with ids. The rest is as `Log` has it.

    None of it holds on to the cells as text, which take more memory than all that is made of them.
    """

    orders: pl.DataFrame
    undated_unit: str | None
    tables: tuple[TableSummary, ...]
    work_types: tuple[WorkType, ...]
    detected: Mapping[str, object]
    units: Mapping[str, str]
    meter_units: frozenset[str]
    reading: Reading


def exported_orders(study: Study) -> Exported:
    progress.step("Reading the work orders")
    sheets = [(sheet.source, sheet.name) for sheet in study.sheets("log")]
    return reused(
        "orders",
        lambda: (sheets, study.settings, _types_are_flags(study)),
        lambda: _exported(study),
    )


def _exported(study: Study) -> Exported:
    read, emptied = _read_tables(study)
    if len({(each.undated_unit, each.gaps) for each in read}) > 1:
        raise InputError(
            "has logs that count time in different ways",
            "Give them all dates, or all the same heading, or choose one with --sheet.",
            file=study.file,
        )
    types, orders = _work_types(read, study), _joined(read)
    if not (orders["meaning"] == "corrective").any():
        raise _no_failures(read[0].table, types, study)
    return Exported(
        spellings.with_numbers_alike(with_ids(orders)),
        read[0].undated_unit,
        tuple(table_summary("log", each.table, each.roles.headings) for each in read),
        tuple(types),
        _detected(read, types),
        read[0].units,
        frozenset(each.units["meter"] for each in read if "meter" in each.units),
        Reading.of([*(each.table for each in read), *emptied]),
    )


def _read_tables(study: Study) -> tuple[list[Orders], list[Table]]:
    """The log's tables, and those of them that have no rows left to read."""
    chosen, settings = study.columns("log"), study.settings
    known = knows_log_headings(chosen)
    tables = [selected(find_table(sheet, known), settings) for sheet in study.sheets("log")]
    read = [read_orders(table, chosen, settings) for table in tables if len(table)]
    if not read:
        filtered = (settings.only or settings.exclude) and len(tables[0].set_aside)
        if filtered:
            raise tables[0].error("the filter leaves no rows", "Check the values that it names.")
        raise nothing_usable(tables[0], "has no rows of data")
    if len(read) > 1 and all(each.roles.dated for each in read):
        read = with_each_order_once(read)
    return read, [table for table in tables if not len(table)]


def _joined(read: Sequence[Orders]) -> pl.DataFrame:
    orders, asset = read[0].rows, name_key(pl.col("asset").cast(pl.String))
    if not read[0].gaps:
        return pl.concat(each.rows for each in read)
    # A machine's gaps go on from where the table before left them.
    for each in read[1:]:
        reached = dict(orders.group_by(asset).agg(pl.max("at")).rows())
        before = asset.replace_strict(reached, default=0, return_dtype=pl.Float64)
        orders = pl.concat([orders, each.rows.with_columns(pl.col("at") + before)])
    return orders


def _work_types(read: Sequence[Orders], study: Study) -> list[WorkType]:
    merged: dict[str, WorkType] = {}
    for each in (it for orders in read for it in orders.work_types):
        first = merged.get(folded(each.value), WorkType(each.value, each.meaning, 0, each.given))
        count = first.orders + each.orders
        merged[folded(each.value)] = WorkType(first.value, first.meaning, count, first.given)
    unsettled = [each.value for each in merged.values() if not each.given]
    for value in study.settings.work_types:
        if folded(value) not in merged and (
            _types_are_flags(study) or misspelling_of(value, unsettled)
        ):
            raise InputError(
                f"has no work type {quoted(value)}",
                did_you_mean(value, [each.value for each in merged.values()])
                or 'Name the column that holds it with --column type="HEADING".',
                file=read[0].table.file,
            )
    return list(merged.values())


def _types_are_flags(study: Study) -> bool:
    """A saved type may be absent from this month's export, but a flag is meant for this one."""
    return "work_types" in study.overridden and len(study.sources) == 1


def _no_failures(table: Table, types: Sequence[WorkType], study: Study) -> InputError:
    if types and not any(each.meaning == "corrective" for each in types):
        meanings = [f"{quoted(it.value, 30)} as {it.meaning or 'unknown'}" for it in types]
        return table.error(f"has no failures: it reads {listed(meanings)}", HOW_TO_SAY)
    if study.settings.as_of and table.set_aside["reason"].str.starts_with("is after").any():
        return table.error(f"has no failures up to {study.settings.as_of}", "Give a later --as-of.")
    return nothing_usable(table, "has no failures that can be used")


def table_summary(kind: str, table: Table, roles: Mapping[str, str]) -> TableSummary:
    samples = {
        column.name: tuple(it for it in dict.fromkeys(column[:500].to_list()) if it is not None)[:3]
        for column in table.cells
    }
    rows = len(table) + len(table.set_aside)
    return TableSummary(kind, table.file, table.sheet, rows, roles, samples)


def _detected(read: Sequence[Orders], types: Sequence[WorkType]) -> dict[str, object]:
    """What next month's export can be read with. A date with stand-ins is found afresh."""
    first = read[0]
    columns = {
        role: heading
        for role, heading in first.roles.headings.items()
        if all(each.roles.headings.get(role) == heading for each in read)
        and (role in first.roles.given or role != "finish")
        and role not in first.roles.survey.rewritten
        and not (role == "status" and len(first.roles.statuses) > 1)
        and not (role == "date" and first.roles.other_dates)
    }
    flagged = {"breakdown", "planned"} & columns.keys() or "type" in first.roles.survey.rewritten
    meanings = {it.value: it.meaning for it in types if it.meaning and (it.given or not flagged)}
    return {**first.table.settled, "columns": columns, "work_types": meanings}
