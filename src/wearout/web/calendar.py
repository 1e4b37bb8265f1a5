"""The calendar, with every dated job."""

from __future__ import annotations

import polars as pl
from fastapi import APIRouter, Response

from wearout.core.wording import alike, titled
from wearout.planning.report import calendar
from wearout.render.document import Block, Grid, Link, Text
from wearout.render.grids import trimmed_grid
from wearout.web.addresses import item_address
from wearout.web.explorer import paged
from wearout.web.views import plan_page
from wearout.web.workspace import Open, Workspace

router = APIRouter(prefix="/studies/{study}")


@router.get("/calendar")
def show(workspace: Open, page: int = 1) -> Response:
    plan = workspace.plan
    section, jobs = calendar.calendar_section(plan, with_jobs=False), plan.listing.jobs
    paging = paged(len(jobs), page)
    blocks: list[Block] = [Text(it, "warning") for it in calendar.calendar_warnings(plan)]
    blocks += section.blocks if section else []
    return plan_page(
        workspace,
        "calendar.html",
        "calendar",
        content=workspace.html(blocks) if section else None,
        jobs=workspace.html([_jobs_grid(workspace, jobs[paging.rows])]) if len(jobs) else None,
        paging=paging,
    )


def _jobs_grid(workspace: Workspace, jobs: pl.DataFrame) -> Grid:
    schedule = workspace.plan.schedule
    items = (
        set(schedule.register.select("asset", "component", "position").rows()) if schedule else ()
    )
    currency, rows = workspace.plan.study.settings.currency, []
    for job, cost, hours in zip(
        jobs.to_dicts(), alike(jobs["cost"].to_list()), alike(jobs["hours"].to_list()), strict=True
    ):
        name: str | Link = job["label"]
        if (job["asset"], job["component"], job["position"]) in items:
            name = Link(str(name), workspace.to(item_address(job)))
        rows.append([f"{job['date']:%a %Y-%m-%d}", name, job["task"], cost, hours])
    return trimmed_grid(["Date", "Item", "Task", f"#{titled('Cost', currency)}", "#Hours"], rows)
