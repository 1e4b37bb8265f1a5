"""One table of work orders as typed rows. Those that cannot be used are set aside."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.durations import HOURS_PER
from wearout.core.errors import InputError
from wearout.core.names import WHOLE_ASSET
from wearout.core.wording import counted, listed, quoted
from wearout.records import amounts, moments, repeats, sense, work_types
from wearout.records.model import WorkType
from wearout.records.numbering import coded, distinct
from wearout.records.rivals.leftovers import doubt_leftovers
from wearout.records.rivals.survey import without_blanks
from wearout.records.roles import LogRoles, log_roles
from wearout.records.undated import asset_names, operating_times
from wearout.records.unusable import reasons_to_set_aside
from wearout.study.settings import Settings
from wearout.tables.layout import are_lost
from wearout.tables.table import Table
from wearout.tables.words import folded


@dataclass(frozen=True)
class Orders:
    """`rows` has one row for each that is left in `table`: the columns of `Log.orders` that a row
    gives by itself, with its asset, asset_name, component, process, asset_class and meter.

    `units` are those known of the roles elapsed, downtime, meter and cost.
    """

    table: Table
    roles: LogRoles
    rows: pl.DataFrame
    units: Mapping[str, str]
    gaps: bool
    work_types: list[WorkType]

    @property
    def undated_unit(self) -> str | None:
        return None if self.roles.dated else self.units.get("elapsed", "hours")

    def without(self, reasons: pl.Series) -> Orders:
        table = self.table.without(reasons.is_not_null(), reasons)
        return replace(self, table=table, rows=self.rows.filter(reasons.is_null()))


def read_orders(table: Table, chosen: Mapping[str, str], settings: Settings) -> Orders:
    roles = log_roles(table, chosen)
    table, headings = roles.survey.table, roles.headings
    stated = amounts.stated_units(roles, settings.units)
    meanings, found = work_types.meanings_of(table, headings, settings.work_types, roles.meanings)
    rows = _as_written(table, roles).with_columns(meaning=meanings, closes=False)
    units: dict[str, str | None] = {}
    gaps, undated = False, pl.repeat(False, len(table), eager=True)
    if roles.dated:
        at, undated = moments.days_and_faults(table, roles)
    else:
        unit = stated.get("elapsed") or stated.get("gap")
        times = operating_times(table, headings, "elapsed" in roles.given, unit, rows)
        at, units["elapsed"], gaps = times.at, times.unit, times.gaps
        rows = rows.with_columns(closes=times.closes)
    cost, unpriced = amounts.costs(table, roles)
    rows = _with_durations(
        table, roles, rows.with_columns(at=at, cost=cost).rechunk(), stated, units
    )
    shifted = unpriced & meanings.is_null()
    broken = shifted | (at.is_null() & meanings.is_null())
    found = _without(found, rows["work_type"].filter(broken).fill_null(work_types.BLANK)) or found
    _refuse_the_unreadable(table, roles, found, meanings, undated)

    rows = rows.with_columns(
        reason=reasons_to_set_aside(table, roles, rows, undated, shifted, settings)
    )
    used = rows["reason"].is_null()
    units["cost"] = amounts.currency(table, roles, used & (cost != 0))
    table.doubts.extend(work_types.doubts_of(headings, found, not roles.dated))
    if not found:
        table.note("There is no work type column, so every row counts as a failure.")
    doubt_leftovers(roles.survey, used & (meanings == "corrective"))
    _doubt_unread(table, "cost", used & unpriced, roles.cost_parts or [headings.get("cost", "")])
    if heading := headings.get("downtime"):
        unread = table.unread(heading, rows["downtime_hours"])
        _doubt_unread(table, "downtime", used & unread, [heading])
    rows = repeats.with_lines_joined(table, roles, rows)
    if roles.dated and "stoppage" not in settings.model_fields_set:
        rows = repeats.with_days_down_joined(table, rows)
    table.doubts.extend(sense.doubts_of(rows, roles))
    known = {role: unit for role, unit in units.items() if unit}
    return Orders(table, roles, rows.drop("reason"), known, gaps, found).without(rows["reason"])


def _as_written(table: Table, roles: LogRoles) -> pl.DataFrame:
    def cells(role: str) -> pl.Series:
        if role in roles.headings:
            return table.cells[roles.headings[role]]
        return pl.repeat(None, len(table), dtype=pl.String, eager=True)

    if "asset" not in roles.headings:
        assets = cells("asset").fill_null(name := table.sheet or PurePath(table.file).stem)
        table.note(f"There is no asset column, so all the rows are of one asset, {quoted(name)}.")
    else:
        assets = cells("asset") if roles.dated else asset_names(table, roles.headings["asset"])
    assets = coded(assets)
    # Among fleet numbers, 0 is what gets typed when nobody knows which it was.
    if zeros := int((assets == "0").sum()):
        long = (assets.cast(pl.String).str.len_chars() >= 4).sum()
        assets = assets.replace("0", None) if long > 0.9 * (assets.count() - zeros) else assets
    components = without_blanks(coded(cells("component")))
    names = distinct(components)[0].drop_nulls().to_list() if components.count() else []
    whole = [it for it in names if work_types.says("parts", "whole", folded(it))]
    return pl.DataFrame(
        {
            "order": without_blanks(cells("order")),
            "asset": without_blanks(assets),
            "asset_name": cells("asset_name"),
            "position": without_blanks(cells("position")),
            "component": components.replace(whole, WHOLE_ASSET) if whole else components,
            "text": cells("text"),
            "process": cells("process"),
            "asset_class": coded(cells("class")),
            "work_type": coded(cells("type")),
            "row": table.rows,
        }
    ).with_columns(
        file=pl.lit(table.file, pl.Categorical), sheet=pl.lit(table.sheet, pl.Categorical)
    )


def _with_durations(
    table: Table,
    roles: LogRoles,
    rows: pl.DataFrame,
    stated: Mapping[str, str],
    units: dict[str, str | None],
) -> pl.DataFrame:
    """Adds downtime, labour and meter readings to the rows, and their units to `units`."""
    downtime = labour = meter = pl.repeat(None, len(table), dtype=pl.Float64, eager=True)
    lasted = moments.hours_to_finish(table, roles, rows["at"]) if roles.dated else downtime
    if "downtime" in roles.headings:
        clock = units.get("elapsed")
        usual = None if roles.dated else clock if clock in HOURS_PER else "hours"
        downtime, units["downtime"] = amounts.hours_in(
            table, roles, "downtime", stated.get("downtime"), lasted, usual
        )
        downtime = amounts.further_minutes(table, roles, downtime)
    elif "downtime" not in roles.given and (end := moments.end_of_outage(roles)) and lasted.count():
        downtime = lasted
        table.note(f'Downtime is the time from the start to "{end}".')
    if "labour" in roles.headings:
        labour, _ = amounts.hours_in(table, roles, "labour", stated.get("labour"), lasted, "hours")
    if heading := roles.headings.get("meter"):
        meter = table.numbers(heading, strict=False)
        beside = roles.unit_columns.get("meter")
        unit = stated.get("meter") or (beside and amounts.one_unit(table, beside))
        readings = rows.select("asset", "at", reading=meter)
        units["meter"] = amounts.meter_unit(table, heading, unit, readings)
    return rows.with_columns(downtime_hours=downtime, labour_hours=labour, meter=meter)


def _refuse_the_unreadable(
    table: Table, roles: LogRoles, found: list[WorkType], meanings: pl.Series, undated: pl.Series
) -> None:
    if (unknown := meanings.null_count()) > len(table) / 2:
        raise table.error(
            f"the work type of {unknown:,} of {counted(len(table), 'row')} is not known:"
            f" {work_types.with_rows(it for it in found if it.meaning is None)}",
            f"{work_types.HOW_TO_SAY} If every row is a failure, give --column type=.",
            heading=roles.headings.get("type"),
        )
    if undated.sum() > len(table) / 10:
        index = undated.arg_true()[0]
        heading = roles.headings.get("date") or roles.headings["year"]
        raise table.error(
            f"{quoted(table.cells[heading][index])} is not a date, nor are"
            f" {int(undated.sum()) - 1:,} more of the {len(table):,}",
            "Write them like 2024-12-31, or check --dates and --column date.",
            index,
            heading,
        )


def nothing_usable(table: Table, cause: str) -> InputError:
    if table.set_aside.is_empty():
        return table.error(cause, "Export a period in which there were failures.")
    _, _, row, reason = table.set_aside.row(0)
    count = counted(len(table.set_aside), "row was", "rows were")
    return table.error(f"{cause}: {count} set aside. Row {row} {reason}", "Correct those rows.")


def _without(found: list[WorkType], values: pl.Series) -> list[WorkType]:
    """What a broken line left in the column is not a work type."""
    broken = dict(values.value_counts().rows())
    return [each for each in found if each.orders > broken.get(each.value, 0)]


def _doubt_unread(table: Table, what: str, faulty: pl.Series, headings: Sequence[str]) -> None:
    # A spreadsheet's errors have a warning of their own.
    for heading in table.lost.keys() & table.used & set(headings):
        faulty = faulty & ~are_lost(table.cells[heading])
    if count := int(faulty.sum()):
        rows = listed([str(row) for row in table.rows.filter(faulty)])
        finding = (
            f"The {what} cannot be read, and counts as unknown, in row{'s' * (count > 1)} {rows}."
        )
        gravity = Gravity.PART if count > len(table) / 20 else Gravity.DETAIL
        table.doubts.append(Doubt(finding, "Write it as a plain number.", gravity=gravity))
