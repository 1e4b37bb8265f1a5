"""The risk register as the `items` of the plan's JSON."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.rows import rows_of
from wearout.planning.pipeline import Schedule
from wearout.planning.words import Words, item_actions


def items_content(schedule: Schedule) -> pl.DataFrame:
    """A row per item. A struct column is an object within it."""
    names = schedule.study.require_log().assets.select("asset", "asset_name")
    register = schedule.register.hstack(_worded(schedule)).join(
        names, on="asset", how="left", maintain_order="left"
    )
    return register.select(
        "asset", "asset_name", "component", "position", "process", "in_service",
        "failures", "change_outs", "repairs", "replacements", "observed", "age",
        "likely_due", "likely_due_in", "expected_failures",
        _bounds("failures").alias("forecast_bounds"),
        "failure_probability", "consequence", "failure_cost", "repair_cost", "planned_cost", "risk",
        _bounds("risk").alias("risk_bounds"),
        "residual_risk", "failure_on_demand", "criticality", "strategy",
        bad_actor=pl.col("bad_actor").is_not_null(),
        model=_model(),
        policy=_policy(),
        today=pl.struct(
            interval="current_interval", change="change", yearly_saving="yearly_saving"
        ),
        warnings="warnings",
    )  # fmt: skip


def _worded(schedule: Schedule) -> pl.DataFrame:
    words = Words.of(schedule)
    reasons, warnings, counts = [], [], []
    for row in rows_of(schedule.register):
        reasons.append(words.reason(row))
        warnings += (own := words.warnings(row))
        counts.append(len(own))
    # Polars is slow to take a list of lists.
    owner = np.repeat(np.arange(len(counts)), counts)
    lists = pl.DataFrame([pl.Series("row", owner), pl.Series("warnings", warnings, pl.String)])
    return (
        pl.DataFrame([item_actions(schedule), pl.Series("reason", reasons, pl.String)])
        .with_columns(row=pl.int_range(pl.len()))
        .join(lists.group_by("row").all(), on="row", how="left", maintain_order="left")
        .select("action", "reason", pl.col("warnings").fill_null([]))
    )


def _bounds(name: str) -> pl.Expr:
    low = pl.col(f"{name}_low")
    return pl.when(low.is_not_null()).then(pl.concat_arr(low, f"{name}_high").arr.to_list())


def _model() -> pl.Expr:
    return pl.struct(
        kind="model",
        shape="shape",
        shape_bounds=_bounds("shape"),
        scale="scale",
        wear_out_chance="wear_out_chance",
        mean_life="mean_life",
        early_share="early_share",
        trend="trend",
        trend_p="trend_p",
        pooled_with="siblings",
    )


def _policy() -> pl.Expr:
    runner_up = pl.struct(
        kind="runner_up", interval="runner_up_interval", expected_cost="runner_up_cost"
    )
    return pl.struct(
        pl.col("policy").alias("kind"),
        "interval", "action", "decided_by", "next_due", "due_in", "own_interval", "lacks",
        "job_cost", "spend", "expected_cost", "saving", "chance_it_pays",
        interval_range=_bounds("interval"),
        break_even_cost_ratio="break_even_ratio",
        break_even_failure_cost="break_even_cost",
        runner_up=pl.when(pl.col("runner_up").is_not_null()).then(runner_up),
        reason="reason",
    )  # fmt: skip
