"""The orders behind any figure, and correcting one."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Annotated, Any

import polars as pl
from fastapi import APIRouter, Depends, HTTPException, Response

from wearout.core.errors import InputError
from wearout.core.names import WHOLE_ASSET, asset_labels, item_label, part_label
from wearout.core.wording import alike, counted, listed, money, number
from wearout.planning.words import part_named
from wearout.records.classes.names import CLASSES
from wearout.records.corrections.reading import AUTOMATIC, FILE, with_correction
from wearout.records.model import Log
from wearout.records.report import classed_orders
from wearout.review.report.words import dates
from wearout.web.addresses import NO_POSITION, token
from wearout.web.explorer import paged
from wearout.web.wording import on_page
from wearout.web.workspace import Form, NoLogError, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")
_CORRECTED_CLASSES = {
    "change-out": "Change-out: the part failed and was renewed",
    "planned change-out": "Planned change-out",
    "repair": "Repair: nothing was renewed",
    "follow-up": "Follow-up to an earlier job",
    "service": "Service",
    "inspection": "Inspection",
    "ignore": "Leave it out",
    AUTOMATIC: "As wearout reads it",
}
_SIZES = {"cost": "Cost", "downtime_hours": "Hours down", "labour_hours": "Labour hours"}
_FIELDS = ("order_class", "asset", "component", "position", "note")
_MOST_NAMES = 1000


@dataclass(frozen=True)
class Query:
    """`of` and `name` pick a row of the review, and `action` is an action's key."""

    asset: str = ""
    component: str = ""
    position: str = ""
    kind: str = ""
    search: str = ""
    of: str = ""
    name: str = ""
    action: str = ""
    order: str = ""
    sort: str = ""
    page: int = 1


@router.get("/orders")
def show(workspace: Open, query: Annotated[Query, Depends()]) -> Response:
    return _page(workspace, query)


def _page(workspace: Workspace, query: Query, error: str = "", **typed: str) -> Response:
    """It needs no plan unless it is about one, so a correction shows at once."""
    study = workspace.soon("study", workspace.study)
    if (log := study.log) is None:
        raise NoLogError
    orders, about = _chosen(workspace, log, query)
    sizes = {key: title for key, title in _SIZES.items() if (log.orders[key] > 0).any()}
    when = "date" if log.dated else "time"
    orders = orders.sort(
        query.sort if query.sort in sizes else when, descending=True, nulls_last=True
    )
    paging, labels = paged(len(orders), query.page), asset_labels(log.assets)
    shown = orders[paging.rows]
    figures = zip(*(alike(shown[key].to_list()) for key in _SIZES), strict=True)
    rows = [
        row
        | {
            "id": token(row["order"]),
            "when": row[when] if log.dated else number(row[when], 6),
            "asset_label": labels.get(row["asset"], row["asset"]),
            "part": row["component"] not in (None, WHOLE_ASSET)
            and part_label(part_named(row["component"]), row["position"]),
            "figures": dict(zip(_SIZES, worded, strict=True)),
        }
        for row, worded in zip(shown.to_dicts(), figures, strict=True)
    ]
    totals = [counted(len(orders), "order")] + [
        f"{money(total, study.settings.currency)} booked" if key == "cost"
        else f"{number(total)} {title.lower()}"
        for key, title in sizes.items()
        if (total := float(orders[key].sum()))
    ]  # fmt: skip
    return workspace.page(
        "orders.html",
        422 if error else 200,
        here="orders",
        query={key: value for key, value in asdict(query).items() if key != "page"},
        about=about,
        totals=listed(totals),
        rows=rows,
        dated=log.dated,
        worded=any(row["text"] or row["work_type"] for row in rows),
        sizes=sizes,
        paging=paging,
        kinds=CLASSES,
        classes=_CORRECTED_CLASSES,
        assets=log.assets["asset"].head(_MOST_NAMES),
        components=log.items["component"].unique().sort().head(_MOST_NAMES),
        error=error,
        typed=typed,
    )


def _chosen(workspace: Workspace, log: Log, query: Query) -> tuple[pl.DataFrame, str]:
    orders: pl.DataFrame = workspace.work.result("orders", lambda: classed_orders(log))
    about = []
    if query.action:
        action = next((it for it in workspace.schedule.advice if it.key == query.action), None)
        if action is None:
            raise HTTPException(404, "The plan does not have this action any more.")
        orders = orders.filter(pl.col("order").is_in(action.orders))
        about.append(f"behind “{action.action}”")
    if query.of and (review := workspace.schedule.review):
        if query.of not in ("plant", *review.groups):
            raise HTTPException(404, "The review has no such row.")
        behind = review.orders(query.of, query.name)["order"]
        orders = orders.filter(pl.col("order").is_in(behind.implode()))
        about.append(f"behind the failures of {query.name or 'the plant'}, {dates(review.period)}")
    exact = {"asset": query.asset, "component": query.component, "class": query.kind}
    for column, value in (exact | {"order": query.order}).items():
        orders = orders.filter(pl.col(column).cast(pl.String) == value) if value else orders
    side = None if query.position == NO_POSITION else query.position
    if side is None:
        orders = orders.filter(pl.col("position").is_null())
    elif side:
        sides = pl.col("position").cast(pl.String).str.split(" and ")
        orders = orders.filter(sides.list.contains(side))
    if query.asset and query.component:
        about.append(f"on {item_label(query.asset, part_named(query.component), side or None)}")
    elif query.asset or query.component:
        about.append(f"on {query.asset or part_named(query.component)}")
    text = pl.concat_str("order", "asset", "component", "text", separator=" ", ignore_nulls=True)
    for word in query.search.lower().split():
        orders = orders.filter(text.str.to_lowercase().str.contains(word, literal=True))
    return orders, ", ".join(about)


@router.post("/orders")
def correct(workspace: Open, form: Form) -> Response:
    order = field(form, "order")
    typed: dict[str, Any] = {name: field(form, name) for name in _FIELDS}
    try:
        if not any(typed[name] for name in _FIELDS[:-1]):
            raise InputError("Nothing was changed", "Give its class, asset, part or position.")
        with workspace.store.writing:
            text = workspace.store.text(workspace.id, FILE)
            workspace.amend({FILE: with_correction(text, order=order, **typed)})
    except InputError as error:
        return _page(workspace, Query(order=order), on_page(error), **typed)
    return workspace.go_to("orders", form)
