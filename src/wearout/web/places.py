"""Assets and parts: each one's record, items and actions, and renaming, merging or retiring it."""

from __future__ import annotations

from dataclasses import replace

import polars as pl
from fastapi import APIRouter, HTTPException, Response

from wearout.core.errors import InputError
from wearout.core.names import keys_of
from wearout.core.wording import alike, capital
from wearout.planning.report.actions import FIRST_ACTIONS
from wearout.planning.words import Words, part_named
from wearout.records.corrections.reading import FILE, with_correction
from wearout.render.document import Block, Grid, Link, Text
from wearout.review.report import charts
from wearout.review.report.sections import what_happened
from wearout.review.report.words import dates
from wearout.web.actions import cards, worth_heading
from wearout.web.explorer import Query, item_table
from wearout.web.overview import linked_grid, review_blocks
from wearout.web.views import plan_page
from wearout.web.wording import on_page
from wearout.web.workspace import Form, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")
_MOST_LISTED = 200
_COLUMNS = {"asset": "asset", "part": "component"}


@router.get("/assets")
def show_all(workspace: Open) -> Response:
    schedule, review = workspace.schedule, workspace.schedule.review
    blocks: list[Block] = []
    others = schedule.assets
    if review is not None:
        blocks.append(Text(f"{dates(review.period)}, the greatest loss first.", "note"))
        blocks += [linked_grid(workspace, review, it, _MOST_LISTED) for it in review.groups]
        others = others.join(review.groups["asset"], on="name", how="anti", maintain_order="left")
    if len(others):
        place = list(review.groups).index("asset") + 2 if review else 0
        caption = "In service, but not observed in this period" if review else ""
        blocks.insert(place, _forecast_grid(workspace, others.head(_MOST_LISTED), caption))
    return plan_page(workspace, "view.html", "assets", content=workspace.html(blocks))


def _forecast_grid(workspace: Workspace, assets: pl.DataFrame, caption: str) -> Grid:
    words = Words.of(workspace.schedule)
    links = [Link(words.asset(it), workspace.to("asset", name=it)) for it in assets["name"]]
    expected = alike(assets["expected_failures"].to_list(), 2)
    rows = [*zip(links, expected, alike(assets["risk"].to_list(), rough=True), strict=True)]
    return Grid(["Asset", "Expected failures", words.in_risk_unit("Risk")], rows, (1, 2), caption)


@router.get("/asset")
def show_asset(workspace: Open, name: str) -> Response:
    return _page(workspace, "asset", name)


@router.get("/part")
def show_part(workspace: Open, name: str) -> Response:
    return _page(workspace, "part", name)


def _page(
    workspace: Workspace, level: str, name: str, error: str = "", typed: str = ""
) -> Response:
    schedule, column = workspace.schedule, _COLUMNS[level]
    log = schedule.study.require_log()
    names = (log.assets if level == "asset" else log.items)[column].unique().sort()
    if name not in names:
        raise HTTPException(404, f"This plan has no such {level}. It may have been renamed.")
    blocks: list[Block | None] = []
    if level == "asset" and schedule.review:
        review = schedule.review.of_asset(name)
        blocks = [Text(f"{dates(review.period)}: {what_happened(review)}", "lead")]
        if review.plant["failures"]:
            blocks += [
                charts.monthly(review, review.measure),
                *review_blocks(workspace, review, name),
            ]
    actions = [it for it in schedule.actions if getattr(it, column) == name]
    query = Query(show="all", **{level: name})  # type: ignore[arg-type]
    return plan_page(
        workspace,
        "place.html",
        "assets",
        422 if error else 200,
        level=level,
        column=column,
        name=name,
        title=Words.of(schedule).asset(name)
        if level == "asset"
        else f"{capital(part_named(name))}, on all assets",
        lead=workspace.html(blocks[:2]),
        review=workspace.html(blocks[2:]),
        cards=cards(workspace, actions[:FIRST_ACTIONS]),
        heading=worth_heading(workspace),
        table=item_table(schedule, query),
        others=names.filter(names != name).head(_MOST_LISTED * 5),
        errors={"rename_to": error} if error else {},
        typed=typed,
    )


@router.post("/names")
def rename(workspace: Open, form: Form) -> Response:
    """A name that exists already merges the two. Stated costs follow the new name."""
    level = "asset" if field(form, "level") == "asset" else "part"
    column, name, new = _COLUMNS[level], field(form, "name"), field(form, "rename_to")
    store, retired = workspace.store, field(form, "retired")
    try:
        if not (new or retired):
            raise InputError("Nothing was filled in", "Give a new name, or a date.")
        with store.writing:
            text = store.text(workspace.id, FILE)
            if new:
                text = with_correction(text, rename_to=new, **{column: name})
            if retired:
                text = with_correction(text, retired=retired, **{column: new or name})
            entries = store.stored(workspace.id).get("costs", {}).get("items", [])
            moved = [it for it in entries if new and len(set(keys_of([it.get(column), name]))) == 1]
            # The costs of the name that is kept win, as later entries do.
            entries = [it | {column: new} for it in moved] + [
                it for it in entries if it not in moved
            ]
            costs = (
                store.settings_with(workspace.id, {"costs": {"items": entries}}) if moved else {}
            )
            workspace.amend({FILE: text or "", **costs})
    except InputError as error:
        return _page(workspace, level, name, on_page(error), new)
    return workspace.go_to(_address(workspace, level, new or name), form)


def _address(workspace: Workspace, level: str, name: str) -> str:
    """By the name as the log spells it."""
    log = replace(workspace).study().require_log()
    names = (log.assets if level == "asset" else log.items)[_COLUMNS[level]].unique().to_list()
    spelt = dict(zip(keys_of(names), names, strict=True)).get(keys_of([name])[0])
    return workspace.to(level, name=spelt).removeprefix(f"{workspace.url}/") if spelt else "assets"
