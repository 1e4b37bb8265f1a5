"""Step 3: costs, calendar, horizon and budget."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response

from wearout.core.errors import InputError
from wearout.study.settings import merged, read_settings
from wearout.web.workspace import Form, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")


@dataclass(frozen=True)
class Entry:
    """A setting's box. `name` is its flag, where it has one; `key` is its place in study.toml."""

    name: str
    key: str
    label: str
    hint: str = ""
    kind: str = "number"


_GROUPS = {
    "Costs": [
        Entry("failure_cost", "costs.failure", "A failure", "--failure-cost. Blank: from the log"),
        Entry(
            "planned_cost", "costs.planned", "A planned job", "--planned-cost. Blank: from the log"
        ),
        Entry("downtime_cost", "costs.downtime_per_hour", "An hour of downtime", "--downtime-cost"),
        Entry("currency", "currency", "Currency", "Such as EUR", "text"),
    ],
    "Calendar": [
        Entry("days_per_week", "calendar.days_per_week", "Working days a week", "Blank: 7"),
        Entry("hours_per_day", "calendar.hours_per_day", "Running hours a day", "Blank: 24"),
        Entry(
            "as_of", "as_of", "The log is complete up to", "--as-of. Blank: its last date", "date"
        ),
    ],
    "Plan": [
        Entry("horizon", "horizon", "Horizon", "90d, 6mo, 1y or 600h. Blank: 1y", "text"),
        Entry("budget", "budget", "Budget for preventive work", "Over the horizon"),
        Entry("tolerable_risk", "tolerable_risk", "Tolerable risk", "For each process"),
        Entry("title", "title", "Title", "Heads the report", "text"),
    ],
}
_ENTRIES = [entry for group in _GROUPS.values() for entry in group]


def checked_number(name: str, typed: str) -> float | None:
    """A flag's value, refused in the words that the command line would use."""
    read_settings("", {name: typed or None})
    return _number(typed)


def _number(typed: str) -> float | None:
    if not typed:
        return None
    return int(float(typed)) if float(typed).is_integer() else float(typed)


def _nested(key: str, value: object) -> dict[str, Any]:
    table, _, rest = key.partition(".")
    return {table: {rest: value} if rest else value}


@router.get("/costs")
def show(workspace: Open) -> Response:
    return costs_page(workspace)


@router.post("/costs")
def save(workspace: Open, form: Form) -> Response:
    typed = {entry.name: field(form, entry.name) for entry in _ENTRIES}
    changes: dict[str, Any] = {}
    errors = {}
    for entry in _ENTRIES:
        text = typed[entry.name]
        try:
            read_settings("", _nested(entry.key, text or None))
            value = _number(text) if entry.kind == "number" else text or None
            changes = merged(changes, _nested(entry.key, value))
        except InputError as error:
            errors[entry.name] = str(error)
    if errors:
        return costs_page(workspace, errors, typed)
    if not any(changes["calendar"].values()):
        changes["calendar"] = None
    if forgotten := form.getlist("forget"):
        items = workspace.store.stored(workspace.id).get("costs", {}).get("items", [])
        kept = [item for number, item in enumerate(items) if str(number) not in forgotten]
        changes["costs"]["items"] = kept or None
    workspace.store.change(workspace.id, changes)
    return workspace.go_to("plan")


def entry_at_fault(error: InputError) -> str | None:
    """The box whose value a plan's error is about."""
    words = {"budget": "budget", "--as-of": "as_of", "--horizon": "horizon"}
    return next((name for word, name in words.items() if word in str(error)), None)


def costs_page(
    workspace: Workspace,
    errors: Mapping[str, str] | None = None,
    typed: Mapping[str, str] | None = None,
) -> Response:
    stored = workspace.store.stored(workspace.id)

    def saved(key: str) -> object:
        table, _, rest = key.partition(".")
        found = stored.get(table, "")
        return (found.get(rest, "") if isinstance(found, dict) else "") if rest else found

    return workspace.page(
        "costs.html",
        422 if errors else 200,
        groups=_GROUPS,
        values=typed or {entry.name: saved(entry.key) for entry in _ENTRIES},
        item_costs=workspace.store.settings(workspace.id).costs.items,
        errors=errors or {},
    )
