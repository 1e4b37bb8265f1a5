"""What the page opens on: what happened, the outlook and the first actions."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Response

from wearout.planning.report.actions import first_and_rest
from wearout.planning.report.answer import headline, last_period_said, losses_chart
from wearout.planning.report.content import budget_problem, plan_doubts
from wearout.planning.report.sections import joined_said
from wearout.render.document import Block, Grid, Link, Text
from wearout.review.analysis import PeriodReview
from wearout.review.indicators import Level
from wearout.review.report import sections
from wearout.review.report.words import dates
from wearout.web.actions import cards, worth_heading
from wearout.web.views import plan_page
from wearout.web.workspace import Open, Workspace

router = APIRouter(prefix="/studies/{study}")
_FIRST_DOUBTS = 2


@router.get("/overview")
def show(workspace: Open) -> Response:
    schedule, review = workspace.schedule, workspace.schedule.review
    problem = budget_problem(schedule)
    doubts = [Text(it, "warning") for it in plan_doubts(workspace.plan) if it != problem]
    story = [Text(last_period_said(schedule), "lead"), *headline(schedule), losses_chart(schedule)]
    return plan_page(
        workspace,
        "overview.html",
        "overview",
        doubts=workspace.html(doubts[:_FIRST_DOUBTS]),
        more_doubts=(len(doubts[_FIRST_DOUBTS:]), workspace.html(doubts[_FIRST_DOUBTS:])),
        story=workspace.html(story),
        cards=cards(workspace, first_and_rest(schedule)[0]),
        count=len(schedule.actions),
        heading=worth_heading(workspace),
        reviewed=review and f"{dates(review.period)}. {joined_said(schedule)}",
        review=review and workspace.html(review_blocks(workspace, review)),
    )


def review_blocks(
    workspace: Workspace, review: PeriodReview, asset: str | None = None
) -> list[Block]:
    """The report's review, with each name leading to its page and each figure to its orders."""
    return sections.review_blocks(review, partial(linked_grid, workspace, review, asset=asset))


def linked_grid(
    workspace: Workspace,
    review: PeriodReview,
    level: Level,
    rows: int = 10,
    asset: str | None = None,
) -> Grid:
    grid, linked = sections.group_grid(review, level, rows), []
    for name, (label, failures, *rest) in zip(
        review.groups[level]["name"], grid.rows, strict=False
    ):
        page = workspace.to(level, name=name)
        if level == "process" or asset:
            page = workspace.to("plan", asset=asset, **{level: name})
        orders = workspace.to("orders", of=level, name=name, asset=asset)
        linked.append([Link(str(label), page), Link(str(failures), orders), *rest])
    return replace(grid, rows=linked)
