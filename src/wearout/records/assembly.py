"""A study's log, with its assets, components and meters, as one `Log`."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from wearout.core import progress
from wearout.core.arrays import Ints
from wearout.core.days import day_of
from wearout.core.doubts import Doubt
from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import ITEM, with_usual_spellings
from wearout.core.reuse import reused
from wearout.core.wording import counted, listed, quoted
from wearout.records import spellings
from wearout.records.amounts import meter_unit
from wearout.records.collecting import Exported, table_summary
from wearout.records.components import with_components
from wearout.records.corrections.applying import Corrector
from wearout.records.corrections.reading import read_corrections
from wearout.records.model import Log
from wearout.records.numbering import as_text, cases, in_time_order, taken
from wearout.records.plant import as_in_log, plant_assets, plant_items, with_item_costs
from wearout.records.registers import Register, read_registers
from wearout.records.rivals.amounts import WITH_UNITS
from wearout.records.subjects import find_subjects
from wearout.study.model import Study
from wearout.tables.ledger import Reading
from wearout.tables.table import Table
from wearout.tables.words import squeezed

_ORDER_COLUMNS = (
    *("order", "file", "sheet", "row", "at", "text", "work_type", "meaning"),
    *("component", "position", "order_class", "why", "share", "failed", "renews", "installed"),
    *("closes", "cost", "downtime_hours", "labour_hours"),
)


def read_log(study: Study, exported: Exported) -> tuple[Log, Reading]:
    progress.step("Finding the assets and their components")
    corrections = read_corrections(study)
    corrector = Corrector(corrections)
    named, parts = corrector.of_assets(exported.orders), study.settings.parts
    subjects = reused(
        "subjects",
        lambda: (exported, named["asset"].hash().to_numpy().tobytes(), parts),
        lambda: find_subjects(with_usual_spellings(named, "asset"), parts),
    )
    grouped = with_components(subjects, parts, corrector)
    orders = grouped.orders
    kinds, kind_of = cases(orders.select(*ITEM, "group", "loose", "works", "renews", "failed"))
    kinds = as_text(kinds)
    registers = {
        kind: corrector.of_registers(read_registers(study, kind))
        for kind in ("assets", "components", "meters")
    }
    assets, asset_warnings = plant_assets(orders, registers["assets"])
    items, item_warnings = plant_items(kinds, assets, registers["components"])
    items = with_item_costs(items, study.settings.costs.items)
    items = items.with_columns(retired=corrector.retirements(items, orders))
    assets = assets.with_columns(
        retired=corrector.retirements(assets, orders).fill_null(assets["retired"])
    )
    corrected, slips = corrector.notes()

    number = pl.col("asset").cast(pl.Enum(assets["asset"])).to_physical().cast(pl.Int64)
    items, kinds = items.with_columns(number), kinds.with_columns(number)
    orders = orders.with_columns(kinds["asset"].gather(kind_of))
    meters, metered_in = _meters(study, exported, orders, registers["meters"], assets, number)
    orders = _by_item(orders, _items_of(kinds, items)[kind_of])
    others = [
        *(register for each in registers.values() for register in each),
        *corrections.registers,
    ]
    summaries = (*exported.tables, *(table_summary(it.kind, it.table, it.roles) for it in others))
    log = Log(
        assets,
        items,
        orders,
        meters,
        metered_in,
        exported.undated_unit,
        summaries,
        exported.work_types,
        grouped.found,
        exported.detected,
        exported.units,
    )
    _check_units_named(study, [it.roles for it in summaries])
    about_others = [f"{it.table.place}: {note}" for it in others for note in it.table.notes]
    own = exported.reading
    reading = replace(
        own,
        assumptions=tuple(
            dict.fromkeys([*own.assumptions, *grouped.notes, *corrected, *about_others])
        ),
        warnings=(
            *spellings.doubts_of(assets["asset"]),
            *asset_warnings,
            *item_warnings,
            *grouped.warnings,
            *slips,
            *_future(log, study),
            *own.warnings,
        ),
    )
    return log, sum((_left_out(each.table) for each in others), reading)


def _items_of(kinds: pl.DataFrame, items: pl.DataFrame) -> Ints:
    """The row of `items` that each kind of order works on, or -1."""
    rows = items.select(ITEM).with_row_index()
    found = kinds.join(rows, on=ITEM, how="left", nulls_equal=True, maintain_order="left")
    return np.where(kinds["works"], found["index"].cast(pl.Int64).fill_null(-1), -1)


def _by_item(orders: pl.DataFrame, item: Ints) -> pl.DataFrame:
    """The orders with their `item`, sorted by it and by time."""
    order = _in_order(item, orders["at"], orders["row"])
    orders = orders.with_columns(item=pl.Series(item).cast(pl.UInt32, strict=False))
    orders = taken(orders.select("asset", "item", *_ORDER_COLUMNS), order)
    return orders.with_columns(
        (pl.selectors.categorical() - pl.selectors.by_name("file", "sheet")).cast(pl.String)
    )


def _in_order(item: Ints, at: pl.Series, row: pl.Series) -> Ints:
    if not (at.is_sorted() and row.is_sorted()):
        return in_time_order(item, at.to_numpy(), row.to_numpy())
    # Most exports are in order of time, and NumPy sorts numbers much sooner than it ranks them.
    keys = item << 32
    keys += np.arange(len(item))
    keys.sort()
    keys &= 2**32 - 1
    return keys


def _check_units_named(study: Study, roles: Sequence[Mapping[str, str]]) -> None:
    measured = {
        role: each[role] for each in roles for role in (*WITH_UNITS, "reading") if role in each
    }
    headings = [each[role] for each in roles for role in measured if role in each]
    for name in study.settings.units:
        if squeezed(name) not in map(squeezed, [*measured, *headings]):
            raise InputError(
                f"has no downtime, labour, meter or time column {quoted(name)} to give a unit",
                did_you_mean(name, headings) or f'Give it its role, as --column downtime="{name}".',
                file=study.file,
            )


def _meters(
    study: Study,
    exported: Exported,
    orders: pl.DataFrame,
    registers: Sequence[Register],
    assets: pl.DataFrame,
    number: pl.Expr,
) -> tuple[pl.DataFrame, str]:
    units = set(exported.meter_units)
    stated = {squeezed(name): unit for name, unit in study.settings.units.items()}
    # Zero is what gets typed when nobody looked at the meter.
    readings = [orders.select("asset", "at", reading="meter").filter(pl.col("reading") > 0)]
    for register in registers:
        names = as_in_log(register, "asset", assets["asset"].to_list())
        readings.append(
            register.rows.with_columns(names).select(number, at="date", reading="reading")
        )
        heading = register.roles["reading"]
        unit = stated.get(squeezed(heading)) or stated.get("reading")
        units.add(meter_unit(register.table, heading, unit, readings[-1]))
    if len(units) > 1:
        cause = f"the meters count both {listed(sorted(units))}"
        raise InputError(cause, "Keep the readings of one kind.")
    meters = pl.concat(readings).drop_nulls().group_by("asset", "at").max().sort("asset", "at")
    return meters, units.pop() if units else "hours"


def _left_out(table: Table) -> Reading:
    """The rows used are the log's own, but a row of any table that is set aside is counted."""
    if table.set_aside.is_empty():
        return Reading()
    _, _, row, reason = table.set_aside.row(0)
    count = counted(len(table.set_aside), "row is", "rows are")
    warning = f"{table.place}: {count} left out. Row {row} {reason}."
    return Reading((), len(table.set_aside), table.set_aside, warnings=(warning,))


def _future(log: Log, study: Study) -> list[str]:
    late = (log.orders["at"] > day_of(datetime.date.today()) + 1).sum()
    if not log.dated or not late or study.settings.as_of is not None:
        return []
    return [
        Doubt(
            f"The log has {counted(int(late), 'order')} dated in the future, counted as done.",
            "If that is work still to come, end observation today.",
            "--as-of DATE",
        )
    ]
