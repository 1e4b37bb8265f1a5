"""The rows of a decisions table, each cell read and checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wearout.core.durations import Duration
from wearout.core.errors import InputError
from wearout.tables.roles import find_roles, missing_role
from wearout.tables.table import Table
from wearout.tables.words import folded, unit_in

VOCABULARY: dict[str, tuple[str, ...]] = {
    "decision": ("decision", "failure mode", "problem"),
    "asset": ("asset", "equipment", "machine"),
    "component": ("component", "part"),
    "option": ("option", "policy", "alternative", "strategy"),
    "scenario_probability": (
        "scenario probability", "probability of scenario", "conditional probability",
        "probability given failure", "share",
    ),
    "failure_probability": (
        "failure probability", "probability of failure", "chance of failure", "p failure", "pof",
        "probability",
    ),
    "failure_cost": (
        "failure cost", "cost of failure", "cost of a failure", "cost per failure", "scenario cost",
        "consequence cost", "consequence",
    ),
    "repair": ("repair cost", "repair"),
    "lost_output": (
        "lost output", "lost output per hour", "downtime cost per hour", "lost production per hour",
    ),
    "downtime": ("downtime", "hours down"),
    "other": ("other losses", "other loss", "other costs", "other cost", "other"),
    "cost": ("cost", "option cost", "policy cost", "maintenance cost"),
    "scenario": ("scenario", "outcome"),
    "failures": ("failures", "number of failures", "failure count"),
    "periods": ("periods", "number of periods"),
    "observed": ("observed", "time observed", "observation time"),
    "interval": ("interval", "replacement interval", "replacement age"),
    "lives": ("lives",),
}  # fmt: skip
_TEXTS = ("decision", "asset", "component", "option", "scenario", "lives")
_DURATIONS = ("downtime", "observed", "interval")
_PROBABILITIES = ("failure_probability", "scenario_probability")
_LARGEST = 1e15


def is_heading(text: str) -> bool:
    words = f" {folded(text)} "
    return any(f" {term} " in words for terms in VOCABULARY.values() for term in terms)


@dataclass(frozen=True)
class Row:
    """`cells` holds the roles whose cell is filled in."""

    table: Table
    headings: Mapping[str, str]
    index: int
    cells: Mapping[str, Any]

    def only(self, *roles: str) -> dict[str, Any]:
        return {role: self.cells[role] for role in roles if role in self.cells}

    def is_filled(self, role: str) -> bool:
        """True also for a duration of zero, which `cells` leaves out."""
        return role in self.headings and bool(self.table.cells[self.headings[role]][self.index])

    def error(self, cause: str, remedy: str, role: str = "") -> InputError:
        return self.table.error(cause, remedy, self.index, self.headings.get(role))


def read_rows(table: Table, chosen: Mapping[str, str]) -> tuple[list[Row], list[str]]:
    """The rows, and a warning for each column of numbers that plays no role."""
    headings = find_roles(table, VOCABULARY, chosen)
    if "option" not in headings:
        raise missing_role(table, "option", "the options to choose between")
    if "failure_probability" not in headings and "failures" not in headings:
        raise missing_role(table, "failure_probability", "each option's probability of failure")
    roles = "; ".join(f'{role.replace("_", " ")} is "{name}"' for role, name in headings.items())
    table.notes.append(f"Columns of {table.file}: {roles}.")
    warnings = [
        f'Column "{heading}" of {table.file} holds numbers that are not used. To use them, name '
        "their role with --column."
        for heading in table.headings
        if heading not in headings.values() and table.kind(heading) == "number"
    ]
    columns = {role: _column(table, role, heading) for role, heading in headings.items()}
    rows = [
        Row(table, headings, at, {r: its[at] for r, its in columns.items() if its[at] is not None})
        for at in range(len(table))
    ]
    return rows, warnings


def _column(table: Table, role: str, heading: str) -> list[Any]:
    if role in _TEXTS:
        return [text and " ".join(text.split()) for text in table.cells[heading]]
    if role in _PROBABILITIES:
        return _probabilities(table, heading)
    timed = role in _DURATIONS
    values = (table.durations(heading, "hours") if timed else table.numbers(heading)).to_list()
    for index, value in enumerate(values):
        if value is not None and not 0 <= value <= _LARGEST:
            raise table.error(f"{value:g} is out of range", "Give zero or more.", index, heading)
    if not timed:
        return values
    if unit_in(heading) is None and table.kind(heading) == "number":
        table.notes.append(f'"{heading}" gives no unit, and is taken to be in hours.')
    return [Duration(hours, "hours") if hours else None for hours in values]


def _probabilities(table: Table, heading: str) -> list[float | None]:
    in_percent = "%" in heading or "percent" in folded(heading)
    values = []
    for index, (text, value) in enumerate(
        zip(table.cells[heading], table.numbers(heading), strict=True)
    ):
        if value is not None and (in_percent or "%" in text):
            value /= 100
        if value is not None and not 0 <= value <= 1:
            raise table.error(
                f"the probability is {text}", "Give 0 to 1, or 0% to 100%.", index, heading
            )
        values.append(value)
    return values
