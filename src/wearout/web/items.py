"""One item: its evidence, its task, other intervals, and its own costs."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import polars as pl
from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import RedirectResponse

from wearout.core.names import ITEM, WHOLE_ASSET
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.what_if import cost_curve
from wearout.planning.report.evidence import item_section
from wearout.planning.words import Row, Words, part_named
from wearout.web.actions import cards, own_task
from wearout.web.addresses import item_address, item_names, token
from wearout.web.boxes import Boxes
from wearout.web.item_costs import COSTS, CostRow, entries_with, stored_boxes
from wearout.web.views import plan_page
from wearout.web.workspace import Form, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")


def _item(schedule: Schedule, item: str) -> Row:
    """By its token, or by its row number, as the first release gave it."""
    for number, *names in schedule.register.select("item", *ITEM).iter_rows():
        if item in (token(*names), str(number)):
            return schedule.register.row(by_predicate=pl.col("item") == number, named=True)
    raise HTTPException(404, "This plan has no such item. It may have been renamed or merged.")


@router.get("/items/{item}")
def show_item(workspace: Open, item: str) -> Response:
    row = _item(workspace.schedule, item)
    if item.isdigit():
        return RedirectResponse(workspace.to(item_address(row)), 303)
    return _page(workspace, row, _boxes(workspace, row), _entered(workspace, row).asset is None)


def _entered(workspace: Workspace, row: Row) -> CostRow:
    """The entry that prices this item: its own, or else that of the part on every asset."""
    assets = {
        entry.asset
        for entry in workspace.store.settings(workspace.id).costs.items
        if token(entry.component) == token(row["component"])
    }
    shared = None in assets and row["asset"] not in assets
    return CostRow(None if shared else row["asset"], row["component"], prefix="")


def _boxes(workspace: Workspace, row: Row) -> Boxes:
    entries = workspace.store.settings(workspace.id).costs.items
    return Boxes(stored_boxes([_entered(workspace, row)], entries))


def _page(workspace: Workspace, row: Row, boxes: Boxes, everywhere: bool) -> Response:
    schedule, names = workspace.schedule, tuple(row[name] for name in ITEM)
    wider = (names[0], None, None), (None, names[1], None)
    actions = [
        it
        for it in schedule.advice
        if (subject := (it.asset, it.component, it.position)) == names
        or (it.kind != "service" and subject in wider and row["in_service"])
    ]
    task = own_task(row, Words.of(schedule))
    if row["in_service"] and task.key not in {it.key for it in actions}:
        actions.append(task)
    return plan_page(
        workspace,
        "item.html",
        "plan",
        422 if boxes.errors else 200,
        row=row,
        names=item_names(row),
        part=row["component"] != WHOLE_ASSET and part_named(row["component"]),
        asset=Words.of(schedule).asset(row["asset"]),
        content=workspace.html([replace(item_section(schedule, row), anchor="")]),
        cards=cards(workspace, actions),
        what_if=_what_if(schedule, row),
        costs=COSTS,
        boxes=boxes,
        everywhere=everywhere,
    )


def _what_if(schedule: Schedule, row: Row) -> dict[str, Any] | None:
    """The worded figures at each of the slider's stops."""
    curve, words = cost_curve(schedule.assessment, row["item"]), Words.of(schedule)
    if curve is None:
        return None
    stops = [
        [words.policy(curve.kind, interval), *map(words.money, figures)]
        for interval, *figures in zip(
            curve.interval, curve.cost - curve.spend, curve.spend, curve.cost, strict=True
        )
    ]
    planned = row["policy"] == curve.kind
    start = abs(curve.interval - row["interval"]).argmin() if planned else curve.cost.argmin()
    return {
        "stops": stops,
        "start": int(start),
        "period": words.period,
        "unmanaged": words.money(curve.unmanaged_cost),
    }


@router.post("/items/{item}")
def save_item_costs(workspace: Open, item: str, form: Form) -> Response:
    schedule = workspace.saved_plan().schedule or workspace.schedule
    row, everywhere = _item(schedule, item), "everywhere" in form
    if (field(form, "asset"), field(form, "component")) != (row["asset"], row["component"]):
        raise HTTPException(409, "The study has changed since this page was opened.")
    with workspace.store.writing:
        boxes = _boxes(workspace, row)
        boxes.take(form)
        boxes.typed = {cost: boxes.value(cost) for cost in COSTS}
        others = [
            entry
            for entry in workspace.store.settings(workspace.id).costs.items
            if not (everywhere and token(entry.component) == token(row["component"]))
        ]
        priced = CostRow(None if everywhere else row["asset"], row["component"], prefix="")
        entries = entries_with(workspace, others, [priced], boxes)
        if not boxes.errors:
            workspace.store.change(workspace.id, {"costs": {"items": entries or None}})
            return workspace.go_to(item_address(row), form)
    return _page(workspace, row, boxes, everywhere)
