"""The ranked actions, and the engineer's last word on each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response

from wearout.core.errors import InputError
from wearout.core.names import ITEM, UNASSIGNED, WHOLE_ASSET
from wearout.planning.actions.action import Action
from wearout.planning.choices.editing import with_choice
from wearout.planning.choices.outcomes import Outcome
from wearout.planning.choices.reading import FILE
from wearout.planning.report.actions import subject, worths
from wearout.planning.words import Row, Words
from wearout.web.addresses import item_address, token
from wearout.web.explorer import paged
from wearout.web.views import plan_page
from wearout.web.wording import on_page
from wearout.web.workspace import Form, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")
_KINDS = {
    "": "All kinds",
    "task": "Tasks",
    "investigate": "To investigate",
    "service": "Servicing",
    "stock": "Spares",
    "ask": "Questions",
}
_DETAILS = ("interval", "due", "note", "by")


@dataclass(frozen=True)
class Card:
    """`several` is where the actions are listed that this one sums up."""

    id: str
    action: Action
    subject: str
    link: str | None
    worth: str
    orders: str | None
    outcome: Outcome | None
    cost: str | None
    several: str | None
    answer: str | None


def cards(workspace: Workspace, actions: Sequence[Action]) -> list[Card]:
    schedule, words = workspace.schedule, Words.of(workspace.schedule)
    outcomes = {it.key: it for it in workspace.plan.outcomes if it.status != "superseded"}
    items, assets = set(schedule.register.select(ITEM).rows()), set(schedule.register["asset"])
    found = []
    for action, worth in zip(actions, worths(actions), strict=True):
        names = dict(zip(ITEM, (action.asset, action.component, action.position), strict=True))
        part = None if action.component == WHOLE_ASSET else action.component
        link = several = None
        if tuple(names.values()) in items:
            link = workspace.to(item_address(names))
        elif action.asset in assets:
            link = workspace.to("asset", name=action.asset)
        elif part:
            link = workspace.to("part", name=part)
        if action.asset is not None and action.asset not in assets:
            several = workspace.to("actions", kind=action.kind, search=action.action)
        if action.orders and not several:
            orders = workspace.to("orders", action=action.key)
        else:
            orders = workspace.to("orders", **names | {"asset": None if several else action.asset})
        outcome = outcomes.get(action.key)
        cost = (
            f"{words.risk(outcome.cost)} per {words.period}" if outcome and outcome.cost else None
        )
        label, of_plant = subject(action, words), not (action.asset or part or action.orders)
        orders_link = None if of_plant else orders
        shown = label, link, worth, orders_link, outcome, cost, several
        found.append(Card(token(action.key), action, *shown, _answer(workspace, action)))
    return found


def _answer(workspace: Workspace, action: Action) -> str | None:
    """Where a question is answered."""
    if action.kind != "ask":
        return None
    if action.topic == "parts":
        return workspace.to("orders", component=UNASSIGNED, sort="cost")
    return workspace.to("costs")


def own_task(row: Row, words: Words) -> Action:
    """What the plan does with an item, even if that is nothing, so that it can be overruled."""
    names = row["asset"], row["component"], row["position"]
    return Action("task", *names, words.action(row), "", None, due=row["next_due"])


def worth_heading(workspace: Workspace) -> str:
    words = Words.of(workspace.schedule)
    return words.in_risk_unit(f"Worth per {words.period}")


@router.get("/actions")
def show(workspace: Open, kind: str = "", search: str = "", page: int = 1) -> Response:
    schedule, words = workspace.schedule, Words.of(workspace.schedule)
    actions = [it for it in schedule.actions if kind in ("", it.kind)]
    for word in search.lower().split():
        actions = [it for it in actions if word in f"{subject(it, words)} {it.action}".lower()]
    paging = paged(len(actions), page)
    listed = {it.key for it in schedule.actions}
    return plan_page(
        workspace,
        "actions.html",
        "actions",
        kinds=_KINDS,
        query={"kind": kind, "search": search},
        paging=paging,
        cards=cards(workspace, actions[paging.rows]),
        heading=worth_heading(workspace),
        dropped=[
            it
            for it in workspace.plan.outcomes
            if it.key and it.key not in listed and it.status != "superseded"
        ],
    )


@router.post("/choices")
def decide(workspace: Open, form: Form) -> Response:
    key, choice = field(form, "key"), field(form, "choice")
    typed: dict[str, Any] = {name: field(form, name) for name in _DETAILS}
    plan = workspace.saved_plan()
    try:
        if choice != "change" and (typed["interval"] or typed["due"]):
            raise InputError("An interval or a date is filled in", "Press Change, or clear it.")
        with workspace.store.writing:
            text = workspace.store.text(workspace.id, FILE)
            workspace.amend({FILE: with_choice(text, plan, key, choice, **typed)})
    except InputError as error:
        error = InputError(error.cause[:1].upper() + error.cause[1:], error.remedy)
        values = {"key": key, "typed": typed, "then": field(form, "then")}
        return workspace.page("decide.html", 422, message=on_page(error), **values)
    return workspace.go_to("actions", form)
