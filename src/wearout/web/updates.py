"""Adding next month's export, and seeing what it changed."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import PurePath
from typing import Any

from fastapi import APIRouter, HTTPException, Response

from wearout.api.plan import Plan
from wearout.core.errors import InputError
from wearout.core.wording import counted
from wearout.planning.monitor import read_saved_plan
from wearout.planning.report.actions import FIRST_ACTIONS
from wearout.planning.report.plant import movements_section
from wearout.render.document import Bullets, Section, Text
from wearout.study.kinds import IGNORE
from wearout.study.loading import TABLE_SUFFIXES
from wearout.web.actions import cards, worth_heading
from wearout.web.reading import reading_page
from wearout.web.start import uploaded
from wearout.web.store import PREVIOUS_PLAN
from wearout.web.views import plan_page
from wearout.web.wording import on_page
from wearout.web.workspace import Form, Open, Workspace

router = APIRouter(prefix="/studies/{study}")


@router.post("/export")
def add_export(workspace: Open, form: Form) -> Response:
    """The export goes beside the earlier ones whatever its name, so that no history is lost."""
    try:
        files, plan = uploaded(form), workspace.saved_plan()
        if odd := [it for it in files if PurePath(it).suffix.lower() not in TABLE_SUFFIXES]:
            raise InputError("is not an export", "Add it under “Add other files”.", file=odd[0])
        earlier = [key for key, kind in plan.study.kinds.items() if kind == "log"]
        with workspace.store.writing:
            named = _with_free_names(workspace, files)
            tables = dict.fromkeys(earlier, IGNORE if "instead" in form else "log")
            tables |= dict.fromkeys(named, "log")
            settings = workspace.store.settings_with(
                workspace.id, {"tables": tables, "as_of": None}
            )
            previous = {PREVIOUS_PLAN: "".join(Plan(plan)._json())} if plan.schedule else {}
            workspace.store.add(workspace.id, {**named, **settings, **previous})
    except InputError as error:
        return reading_page(workspace, {"export": on_page(error)})
    return workspace.go_to("changes" if previous else "overview")


def _with_free_names(workspace: Workspace, files: dict[str, bytes]) -> dict[str, bytes]:
    taken, named = {file.name.casefold() for file in workspace.folder.iterdir()}, {}
    for name, content in files.items():
        path = PurePath(name)
        names = (name if it == 1 else f"{path.stem} {it}{path.suffix}" for it in count(1))
        free = next(it for it in names if it.casefold() not in taken)
        taken.add(free.casefold())
        named[free] = content
    return named


@router.get("/changes")
def show(workspace: Open) -> Response:
    if not (file := workspace.folder / PREVIOUS_PLAN).is_file():
        raise HTTPException(404, "No export has been added to this study.")
    plan, schedule = workspace.plan, workspace.schedule
    moved: Section | Text | None
    try:
        moved = movements_section(replace(plan, previous=read_saved_plan(file)))
    except InputError as error:
        moved = Text(on_page(error), "warning")
    before: dict[str, Any] = {}
    with suppress(ValueError):
        before = json.loads(file.read_bytes())
    advised = {it["key"]: it for it in before.get("actions", [])}
    keys = {it.key for it in schedule.advice}
    gone = [
        f"{' · '.join(filter(None, (it['asset'], it['component']))) or 'The plant'}: {it['action']}"
        for key, it in advised.items()
        if key not in keys
    ]
    added = plan.reading.rows["used"] - before.get("rows", {}).get("used", 0)
    lead = (
        f"The log has {counted(abs(added), 'order')} {'more' if added >= 0 else 'fewer'}, and "
        f"runs to {schedule.assessment.items.histories.as_of or 'the end of the record'}."
    )
    dropped = Section("No longer advised", [Bullets(gone[:FIRST_ACTIONS])]) if gone else None
    return plan_page(
        workspace,
        "changes.html",
        "changes",
        lead=lead,
        cards=cards(
            workspace, [it for it in schedule.actions if it.key not in advised][:FIRST_ACTIONS]
        ),
        heading=worth_heading(workspace),
        content=workspace.html([dropped, moved]),
    )
