"""The few missing facts that would change the plan most, with their break-even values."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.names import UNASSIGNED, WHOLE_ASSET, part_label
from wearout.core.wording import number, percent
from wearout.planning.actions.action import Action
from wearout.planning.forecast.consequences import DOWNTIME, MONEY
from wearout.planning.models import long_run
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.cost_curves import cost_curves
from wearout.planning.policies.policy import RUN_TO_FAILURE
from wearout.planning.policies.situation import REFERENCE_COST_RATIO
from wearout.planning.words import Row, Words

TOP_ITEMS = 20
_MOST_PARTS = 5
# Risks closer than this are level, within the error of their forecasts.
_CLEAR_LEAD = 1.2
# A failure is seldom this many times as dear as its planned job, so it is not worth asking.
_LIKELIEST_RATIO = 20
_MUCH_UNASSIGNED, _HARDLY = 0.15, 0.02


def ask_actions(schedule: Schedule) -> list[Action]:
    running = schedule.register.filter("in_service")
    if not running["expected_failures"].sum() > 0:
        return []
    found = (_cost_of_failures(schedule), _unranked(schedule), _unnamed_parts(schedule))
    return [*_wearing_parts(schedule), *filter(None, found)]


def awaiting_costs(schedule: Schedule) -> pl.DataFrame:
    """The register's items that wear, and have no task for want of a cost that would justify one.

    Each has the `then_interval` that is best at `then_ratio`, and the failures it has `prevented`.
    """
    costs, situation = schedule.assessment.consequences, schedule.assessment.situation
    unsure = ~situation.costed | (costs.money.failure.booked & ~costs.loses_output)
    rows = schedule.register.filter(
        "in_service",
        "wears_out",
        ~pl.col("unplaced"),
        pl.col("interval").is_null() & (pl.col("decided_by") != "budget"),
        (pl.col("policy") == RUN_TO_FAILURE) | (pl.col("decided_by") == "diagram"),
        pl.col("break_even_ratio") < _LIKELIEST_RATIO,
        pl.lit(pl.Series(unsure)).gather(pl.col("item")),
    ).head(50 * TOP_ITEMS)
    ratio = np.maximum(REFERENCE_COST_RATIO, np.ceil(2 * rows["break_even_ratio"].to_numpy()))
    items, interval, left = rows["item"].to_numpy(), np.zeros(0), np.zeros(0)
    if len(rows):
        posterior = situation.models.life.posterior[items]
        curves = cost_curves(posterior, long_run.age_replacement, ratio)
        interval = curves.best(situation.time_unit)
        left = curves.at(curves.failures, interval)
    prevented = (situation.unmanaged_rate[items] - left) * situation.horizon[items]
    return rows.with_columns(then_ratio=ratio, then_interval=interval, prevented=prevented).sort(
        pl.Series(prevented * np.nan_to_num(costs.per_failure[items], nan=1)), descending=True
    )


def break_even(row: Row, words: Words) -> str:
    """The cost at which a wearing item's planned replacement begins to pay."""
    ratio, failure = row["break_even_ratio"], row["failure_cost"]
    if row["break_even_cost"] is not None:
        if failure is None:
            return f"a failure costs over {words.about(row['break_even_cost'], 2)}"
        more, booked = row["break_even_cost"] - failure, words.about(failure, 2)
        if more < _HARDLY * failure:
            return f"a breakdown costs hardly any more than the {booked} booked"
        return f"a breakdown costs {words.about(more, 2)} more than the {booked} booked"
    if failure is not None:
        return f"the job costs under {words.about(failure / ratio, 2)}"
    return f"a failure costs over {number(ratio, 2)} times the job"


def _wearing_parts(schedule: Schedule) -> list[Action]:
    """One question for each kind of part, told of the item on which most hangs.

    Its worth is the loss that replacing would prevent, at only the costs that are known.
    """
    words, costs = Words.of(schedule), schedule.assessment.consequences
    parts = awaiting_costs(schedule).partition_by("component", maintain_order=True)
    actions = []
    for part in parts[:_MOST_PARTS]:
        row, alone = part.row(0, named=True), part["asset"].n_unique() == 1
        prevented = part["prevented"].to_numpy()
        worth = float(prevented @ np.nan_to_num(costs.per_failure[part["item"]])) or None
        asked = (
            "a planned job"
            if row["failure_cost"] and row["break_even_cost"] is None
            else "a breakdown"
        )
        years = row["then_interval"] / (row["usage"] or np.nan) / DAYS_PER_YEAR
        every = (
            f" every {number(years, 2)} years"
            if years > 1.5
            else words.every(row["then_interval"], row["usage"])
        )
        actions.append(
            Action(
                "ask",
                row["asset"] if alone else None,
                row["component"],
                row["position"] if len(part) == 1 else None,
                f"Say what {asked} costs, lost output included",
                f"It wears out{_first_due(part, words)}. Planned replacement pays if "
                f"{break_even(row, words)}. If a failure costs {row['then_ratio']:g} planned jobs, "
                f"replace it{every}.",
                worth,
                "cost",
                other_worth=None if worth else (float(prevented.sum()), "failures"),
                ceiling=True,
            )
        )
    return actions


def _first_due(part: pl.DataFrame, words: Words) -> str:
    for row in part.drop_nulls("likely_due").sort("likely_due", "item").head(1).to_dicts():
        place = part_label(words.asset(row["asset"]), row["position"])
        which = f"the one on {place} " if len(part) > 1 else ""
        return f", and {which}is likely to fail by {row['likely_due']}"
    return ""


def _cost_of_failures(schedule: Schedule) -> Action | None:
    """Where the ranking rests on less than the whole cost, how little it takes to overturn it."""
    words, costs = Words.of(schedule), schedule.assessment.consequences
    top = costable(schedule).drop_nulls("risk").filter(pl.col("risk") > 0).head(TOP_ITEMS)
    if top.is_empty():
        return None
    if words.measure == MONEY:
        partial = costs.money.failure.booked & ~costs.loses_output
        if not partial[top["item"].to_numpy()].any():
            return None
        task, basis = "Say what a breakdown costs beyond its repair", "what repairs booked"
    elif words.measure == DOWNTIME:
        task, basis = "Say what an hour of downtime costs", "hours down"
    else:
        task, basis = "Say what a failure costs, for the top items", words.risk_unit
    reason = f"Risks are ranked by {basis} alone."
    first = top.row(0, named=True)
    for second in top.filter(pl.col("risk") * _CLEAR_LEAD <= first["risk"]).head(1).to_dicts():
        ratio = first["risk"] / second["risk"]
        dearer = (
            f"{percent(ratio - 1)} dearer than"
            if ratio < 2
            else f"{number(ratio, 2)} times as dear as"
        )
        reason += (
            f" {words.name(second)} passes {words.name(first)} as the top one if its failures are "
            f"{dearer} they look."
        )
    reason += " Checks and spares cannot be priced in full without it."
    return Action("ask", None, None, None, task, reason, None, "failure cost")


def _unranked(schedule: Schedule) -> Action | None:
    words, running = Words.of(schedule), costable(schedule)
    unranked, top = running.filter(pl.col("risk").is_null()), running["risk"].drop_nulls().head(10)
    if unranked.is_empty() or top.is_empty() or not unranked["expected_failures"][0] > 0:
        return None
    row = unranked.row(0, named=True)
    reason = (
        f"It has no cost and so no rank, with {number(row['expected_failures'], 2)} failures "
        f"expected. It is among the top risks if one costs over "
        f"{words.about(top[-1] / row['expected_failures'], 2)}."
    )
    subject = row["asset"], row["component"], row["position"]
    return Action("ask", *subject, "Say what its failure costs", reason, None, "rank")


def _unnamed_parts(schedule: Schedule) -> Action | None:
    running = schedule.register.filter("in_service")
    unnamed, risk = (
        float(it["risk"].sum()) for it in (running.filter(component=UNASSIGNED), running)
    )
    if not unnamed > _MUCH_UNASSIGNED * risk:
        return None
    reason = (
        f"Orders that name no known part carry {percent(unnamed / risk)} of the risk, and no task "
        "can be set for them. Correct the dearest of them, or add the plant's own words for parts."
    )
    return Action(
        "ask", None, None, None, "Say which part each order is about", reason, None, "parts"
    )


def costable(schedule: Schedule) -> pl.DataFrame:
    """The register's items for which a user could state a cost."""
    whole_asset = (pl.col("component") == WHOLE_ASSET) & (pl.len().over("asset") > 1)
    named = (pl.col("component") != UNASSIGNED) & ~whole_asset
    return schedule.register.filter("in_service", named, ~pl.col("unplaced"))
