"""Each order's cost, downtime, labour and meter reading, and the unit that each is in."""

from __future__ import annotations

import re
from collections.abc import Mapping

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.durations import HOURS_PER
from wearout.core.wording import counted, listed, number, quoted
from wearout.records.rivals.amounts import WITH_UNITS, currency_in, unit_of_cell
from wearout.records.rivals.survey import without_blanks
from wearout.records.roles import LogRoles
from wearout.tables.table import Table
from wearout.tables.words import folded, squeezed, unit_in

_LIKELY_UNITS = ("hours", "minutes", "days", "seconds")
# Typed durations are rounded, and clocks are read some minutes late.
_AGREES = (0.8, 1.25)
_SIGNS = {"€": "EUR", "£": "GBP"}
_IN_THOUSANDS = re.compile(
    r"\b[kKT] ?(?:[$€£]|(?:EUR|USD|GBP|CHF|SEK)\b)|[$€£] ?[kK]\b|[$€£('’]000s?\b"
    r"|(?i:\bthousands?\b)"
)
_PLACEHOLDERS = [10.0**digits - 1 for digits in range(5, 11)]
_UNNAMED_COUNT = "meter units"


def stated_units(roles: LogRoles, units: Mapping[str, str]) -> dict[str, str]:
    """The units that the user gave, by role. Each may be given for a heading or for a role."""
    by_key = {squeezed(name): unit for name, unit in units.items()}
    return {
        role: unit
        for role in WITH_UNITS
        if role in roles.headings
        if (unit := by_key.get(squeezed(roles.headings[role])) or by_key.get(role))
    }


def costs(table: Table, roles: LogRoles) -> tuple[pl.Series, pl.Series]:
    """Each row's cost, and which rows have something else in its place."""
    cost = pl.repeat(None, len(table), dtype=pl.Float64, eager=True)
    unread = pl.repeat(False, len(table), eager=True)
    for heading in roles.cost_parts or filter(None, [roles.headings.get("cost")]):
        part = table.numbers(heading, strict=False)
        unread |= table.unread(heading, part)
        if quantity := roles.quantities.get(heading):
            part = part * table.numbers(quantity, strict=False).fill_null(1)
        cost = (cost + part).fill_null(cost).fill_null(part) if cost.count() else part
        if _IN_THOUSANDS.search(heading):
            finding = f"{quoted(heading)} is in thousands, and so is every sum of money here."
            table.doubts.append(Doubt(finding, "Give any other cost in thousands too."))
    if (nines := cost.is_in(_PLACEHOLDERS)).any():
        nines = (nines & (cost > 100 * (cost.filter(~nines).quantile(0.5) or 0))).fill_null(False)
        if nines.any() and nines.sum() < cost.count():
            finding = (
                f"A cost of {cost.filter(nines)[0]:,.0f} is taken to mean that none was known, in"
                f" {counted(int(nines.sum()), 'row')}."
            )
            table.doubts.append(Doubt(finding, "If it is real, write it as one more or less."))
            cost = cost.set(nines, None)
    if (cost < 0).sum() > max(2, 9 * (cost > 0).sum()):
        finding = "Nearly all the costs are negative, as in a ledger, so each sign is turned."
        table.doubts.append(
            Doubt(finding, "If they are refunds, name another column for the cost.")
        )
        cost = -cost
    return cost, unread


def currency(table: Table, roles: LogRoles, priced: pl.Series) -> str | None:
    """The one currency of the `priced` rows, if a column names it."""
    if (heading := roles.headings.get("currency")) is None:
        return None
    if own := currency_in(roles.headings.get("cost", "")):
        return own
    written = without_blanks(table.cells[heading]).filter(priced).drop_nulls().unique()
    named = sorted({_SIGNS.get(it) or folded(it).upper() or it for it in written})
    if len(named) > 1:
        raise table.error(
            f"the costs are in {listed(named)}, and cannot be compared",
            f'Convert them to one, or plan each apart with --only "{heading}={named[0]}", or leave'
            " the costs out with --column cost=.",
            heading=heading,
        )
    return named[0] if named else None


def hours_in(
    table: Table,
    roles: LogRoles,
    role: str,
    stated: str | None,
    lasted: pl.Series,
    usual: str | None,
) -> tuple[pl.Series, str | None]:
    """A column of durations in hours, and the unit that it was known to be in.

    The unit is the cell's own, else the `stated` one, a unit column's, the heading's, the one that
    agrees with how long each order `lasted`, or `usual`. With none of these, it is a guess.
    """
    heading = roles.headings[role]
    if stated not in (None, *HOURS_PER):
        raise table.error(f"{stated} are not a unit of time", "Give another.", heading=heading)
    amounts, units = table.amounts_and_units(heading, strict=False)
    bare = table.numbers(heading, strict=False).is_not_null()
    if stated:
        units = units.set(bare, stated)
    elif role in roles.unit_columns:
        cells = table.cells[roles.unit_columns[role]]
        named = {
            it: unit
            for it in cells.drop_nulls().unique()
            if (unit := unit_of_cell(it)) in HOURS_PER
        }
        beside = cells.replace_strict(named, default=None, return_dtype=pl.String)
        units = beside.set(~bare, None).fill_null(units)
    elif folded(heading).startswith("min "):
        units = units.fill_null("minutes")
    known = units.filter(amounts.is_not_null()).drop_nulls().mode().sort().first()
    shown = None if stated else _unit_shown(amounts.set(~bare, None), lasted)
    if known and shown and shown != known and role == "downtime":
        finding = f"{quoted(heading)} is read in {known!s}, but finish less start shows {shown}."
        flag = f'--unit "{heading}={shown}"'
        table.doubts.append(Doubt(finding, "Say which is right.", flag, Gravity.WHOLE))
    if (unitless := amounts.filter(units.is_null()).drop_nulls()).gt(0).any():
        if shown:
            table.note(f"{quoted(heading)} is in {shown}, as finish less start shows.")
        elif usual:
            table.note(f'"{heading}" names no unit, and is taken to be in {usual}.')
        units = units.fill_null(shown or usual or _guessed_unit(table, heading, unitless))
    hours = amounts * units.fill_null("hours").replace_strict(HOURS_PER, return_dtype=pl.Float64)
    return hours.set((hours < 0).fill_null(False), None), str(known) if known else shown


def further_minutes(table: Table, roles: LogRoles, hours: pl.Series) -> pl.Series:
    """The downtime, with the minutes added where it is written in two columns."""
    survey = roles.survey
    for heading in (it for it in survey.unused() if unit_in(it) == "minutes"):
        if survey.match(heading, "downtime") and unit_in(roles.headings["downtime"]) == "hours":
            minutes = table.numbers(heading, strict=False)
            if (minutes < 60).all() and (hours == hours.floor()).all() and (hours > 1).any():
                table.note(f"The minutes under {quoted(heading)} are added to the downtime.")
                return (hours + minutes / 60).fill_null(hours).fill_null(minutes / 60)
    return hours


def _unit_shown(amounts: pl.Series, lasted: pl.Series) -> str | None:
    hours_each = (lasted / amounts).filter((lasted > 0) & (amounts > 0))
    for unit in _LIKELY_UNITS:
        agreeing = (hours_each / HOURS_PER[unit]).is_between(*_AGREES).sum()
        if agreeing >= 2 and agreeing > 0.6 * len(hours_each):
            return unit
    return None


def _guessed_unit(table: Table, heading: str, amounts: pl.Series) -> str:
    typical = amounts.filter(amounts > 0).quantile(0.5) or 0
    finding = f"{quoted(heading)} names no unit, so its typical {number(typical)} is read as hours."
    # Few repairs take a whole day and night, and those who count minutes write no fractions.
    like_minutes = typical >= 10 and (amounts == amounts.round()).sum() > 0.9 * len(amounts)
    gravity = Gravity.WHOLE if like_minutes else Gravity.DETAIL
    flag = f'--unit "{heading}=minutes"'
    table.doubts.append(Doubt(finding, "Say its unit, if it has another.", flag, gravity))
    return "hours"


def one_unit(table: Table, heading: str) -> str | None:
    units = sorted(
        {it for cell in table.cells[heading].drop_nulls().unique() if (it := unit_of_cell(cell))}
    )
    if len(units) > 1:
        remedy = f'Plan each kind apart, with --only "{heading}=VALUE".'
        raise table.error(f"the meters count both {listed(units)}", remedy, heading=heading)
    return units[0] if units else None


def meter_unit(table: Table, heading: str, stated: str | None, readings: pl.DataFrame) -> str:
    """`readings` has asset, at and reading. A meter that outruns the clock counts no hours."""
    if unit := stated or unit_in(heading):
        return unit
    by_asset = readings.filter(pl.col("reading") > 0).group_by("asset")
    spans = by_asset.agg(pl.col("at", "reading").max() - pl.col("at", "reading").min())
    pace = (
        spans.filter(pl.col("at") >= 7).select((pl.col("reading") / pl.col("at")).median()).item()
    )
    words = folded(heading)
    unit = "miles" if "mile" in words else "km" if "odom" in words else "hours"
    if unit == "hours" and (pace or 0) > 24:
        unit = _UNNAMED_COUNT
    finding = f"{quoted(heading)} names no unit, and is taken to count {unit}."
    table.note(Doubt(finding, "Say its unit, if it has another.", f'--unit "{heading}=UNIT"'))
    return unit
