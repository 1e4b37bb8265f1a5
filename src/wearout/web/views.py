"""The report's sections as pages of their own, and what every page of the plan shows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from fastapi import APIRouter, HTTPException, Response

from wearout.planning.pipeline import PlantPlan
from wearout.planning.report import plant
from wearout.planning.report.choices import choices_section
from wearout.planning.report.content import budget_problem
from wearout.planning.report.parts import part_sections
from wearout.planning.report.sections import method_section, period, track_record_section
from wearout.planning.report.services import services_section
from wearout.planning.report.stock import stock_section
from wearout.planning.report.wearing import wearing_section
from wearout.render.document import Section
from wearout.web.store import PREVIOUS_PLAN
from wearout.web.workspace import Open, Workspace

router = APIRouter(prefix="/studies/{study}")
View = tuple[str, Callable[[], Section]]


def views_of(plan: PlantPlan) -> dict[str, View]:
    """Each view's title, and its content, which is drawn only when it is opened."""
    sections = [*part_sections(plan), choices_section(plan)]
    if schedule := plan.schedule:
        linked = set(schedule.register["item"])
        sections[:0] = [
            plant.tasks_section(schedule, linked),
            plant.budget_section(schedule),
            wearing_section(schedule, linked),
            services_section(schedule),
            stock_section(schedule),
            (by := plant.processes_section(schedule)) and replace(by, title="Where the risk is"),
        ]
    views: dict[str, View] = {it.anchor: (it.title, partial(replace, it)) for it in sections if it}
    if schedule:
        views["track-record"] = (
            "Track record",
            partial(track_record_section, schedule, plain=True),
        )
        views["method"] = ("Method", partial(method_section, schedule))
    return views


def plan_page(
    workspace: Workspace, template: str, here: str, status: int = 200, **values: Any
) -> Response:
    views = workspace.soon("views", lambda: views_of(workspace.saved_plan()))
    links = {f"plan/{name}": title for name, (title, _) in views.items()}
    if (workspace.folder / PREVIOUS_PLAN).is_file() and workspace.plan.schedule:
        links = {"changes": "What changed"} | links
    return workspace.page(
        template,
        status,
        here=here,
        views=links,
        period=period(workspace.plan),
        problem=budget_problem(workspace.plan.schedule),
        **values,
    )


def first_view(workspace: Workspace) -> Response:
    """Where a study with no log opens."""
    return workspace.go_to(next((f"plan/{it}" for it in views_of(workspace.plan)), "reading"))


@router.get("/plan/{view}")
def show_view(workspace: Open, view: str) -> Response:
    views = views_of(workspace.plan)
    if view not in views:
        raise HTTPException(404, "This plan has no such view.")
    content = workspace.soon(
        f"view {view} {workspace.trial_budget}", lambda: workspace.html([views[view][1]()])
    )
    return plan_page(workspace, "view.html", f"plan/{view}", content=content)
