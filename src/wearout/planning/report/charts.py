"""The plan's own charts, as SVG."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.days import day_of
from wearout.core.wording import alike
from wearout.planning.budget.allocation import Allocation
from wearout.planning.policies.what_if import CostCurve
from wearout.planning.words import Row, Words
from wearout.render.drawing import GREEN, GREY, ORANGE
from wearout.render.plot import Axis, Mark, ranked_bars, xy


def failures_so_far(events: pl.DataFrame, item: Row, words: Words) -> str:
    """One item's `Histories.events` and its row of `Histories.items`, on dates if it has them."""
    if item["start_date"] is None:
        at, ends = events["time"].to_numpy(), (0.0, item["observed"])
        across = Axis(f"Time, {words.unit}", limits=ends)
    else:
        at = events["date"].cast(pl.Float64).to_numpy()
        ends = day_of(item["start_date"]), day_of(item["end_date"])
        across = Axis(kind="dates", limits=ends)
    failed = events["failed"].to_numpy()
    count = np.cumsum(failed)
    marks = [Mark("steps", [ends[0], *at, ends[1]], [0, *count, count[-1]])]
    if not failed.all():
        marks.append(Mark("points", at[~failed], count[~failed], colour=GREEN, label="Planned job"))
    return xy(marks, across, Axis("Failures so far", whole=True))


def cost_curve(curve: CostCurve, row: Row, words: Words) -> str:
    # The curve climbs without limit at short intervals, which would flatten the part that matters.
    shown = curve.cost <= 1.6 * max(curve.unmanaged_cost, curve.cost.min())
    marks = [
        Mark("level", y=curve.unmanaged_cost, colour=GREY),
        Mark("line", curve.interval[shown], curve.cost[shown]),
    ]
    if row["policy"] == curve.kind:
        marks.append(Mark("points", row["interval"], row["expected_cost"], colour=ORANGE))
    return xy(marks, Axis(f"Interval, {words.unit}"), Axis(f"Cost per {words.period}"))


def budget_curve(allocation: Allocation, words: Words) -> str:
    here = Mark("points", allocation.spent, allocation.residual_risk, colour=ORANGE)
    axes = Axis(f"Spend per {words.period}"), Axis("Risk that remains")
    return xy([Mark("line", *allocation.curve), here], *axes)


def plan_moves_risk(groups: pl.DataFrame) -> bool:
    moved = (groups["risk"] - groups["residual_risk"]).abs().sum()
    return float(moved) > 1e-9 * float(groups["risk"].sum())


def group_risks(groups: pl.DataFrame, names: list[str]) -> str:
    """In the colours of the chart on page one."""
    cases = {"If nothing changes": groups["risk"]}
    if plan_moves_risk(groups):
        cases["With the plan"] = groups["residual_risk"]
    figures = alike([it for risks in cases.values() for it in risks], rough=True)
    notes = [" → ".join(figures[row :: len(groups)]) for row in range(len(groups))]
    return ranked_bars(names, cases, notes, colours=(ORANGE, GREEN))
