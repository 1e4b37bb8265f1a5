"""Spares to buy, and dear parts whose supply nobody has stated."""

from __future__ import annotations

import polars as pl

from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.wording import amount, counted, number, percent
from wearout.planning.actions.action import Action
from wearout.planning.forecast.consequences import MONEY
from wearout.planning.forecast.outlook import horizon_days
from wearout.planning.pipeline import Schedule
from wearout.planning.stock import TRIAL_LEAD_TIMES, store_of, trial_levels
from wearout.planning.words import Row, Words
from wearout.spares.levels import USUAL_FILL_RATE, Rule
from wearout.spares.register import stock_register

_MOST, _MOST_UNSTATED = 25, 2
# A part with no stated lead time is raised only if it carries this share of the plant's risk, and
# has been changed out this often.
_DEAR, _FEWEST_CHANGE_OUTS = 0.05, 3


def stock_actions(schedule: Schedule) -> list[Action]:
    demand, words = schedule.part_demand, Words.of(schedule)
    years = horizon_days(schedule.assessment.items) / DAYS_PER_YEAR
    stated = demand.drop_nulls("lead_time").select("component", "assets")
    to_buy = (
        stock_register(store_of(demand))
        .hstack(stated)
        .filter(pl.col("stock") > pl.col("in_stock").fill_null(0))
        .sort("yearly_saving", descending=True, nulls_last=True, maintain_order=True)
    )
    unstated = demand.filter(
        pl.col("lead_time").is_null(),
        pl.col("risk") >= _DEAR * float(schedule.assets["risk"].sum()),
        pl.col("evidence") >= _FEWEST_CHANGE_OUTS,
    )
    return [
        *(_buy(row, words, years) for row in to_buy.head(_MOST).to_dicts()),
        *(_check(row) for row in trial_levels(unstated.head(_MOST_UNSTATED)).to_dicts()),
    ]


def _action(row: Row, action: str, reason: str, worth: float | None = None) -> Action:
    asset = row["assets"][0] if len(row["assets"]) == 1 else None
    # Without today's stock, the saving is against holding none.
    at_most = worth is not None and row["in_stock"] is None
    return Action(
        "stock", asset, row["component"], None, action, reason, worth, row["part"], ceiling=at_most
    )


def _needed(row: Row, demand: float) -> str:
    often = (
        f"{number(demand, 2)} fail a year"
        if demand >= 1
        else f"One fails in {amount(1 / demand, 'years', 2)}"
    )
    return f"{often} across {counted(len(row['assets']), 'asset')}"


def _buy(row: Row, words: Words, years: float) -> Action:
    action = f"Hold {counted(row['stock'], 'spare')}"
    if row["to_order"] is not None:
        action += f": order {row['to_order']:,}"
    wait = amount(row["lead_time_days"], "days")
    reason = f"{_needed(row, row['demand_per_year'])}, and delivery takes {wait}."
    if row["insurance"] and row["break_even_cost_per_day"]:
        reason += (
            f" It pays if a day's wait costs over {words.money(row['break_even_cost_per_day'])}."
        )
    else:
        why = "costs least, and " * (row["rule"] == Rule.LEAST_COST)
        today = (
            ""
            if row["fill_rate_now"] is None
            else f", against {percent(row['fill_rate_now'])} today"
        )
        reason += f" This stock {why}meets {percent(row['fill_rate'])} of failures at once{today}."
    if row["planned_demand_per_year"] > 0:
        reason += (
            f" Order {number(row['planned_demand_per_year'], 2)} a year more for planned jobs."
        )
    saving = row["yearly_saving"] if words.measure == MONEY else None
    return _action(row, action, reason, saving * years if saving and saving > 0 else None)


def _check(row: Row) -> Action:
    quick, *_, slow = (f"{row[name]:,} if delivery takes {name}" for name in TRIAL_LEAD_TIMES)
    reason = (
        f"{_needed(row, row['demand'])}. To meet {USUAL_FILL_RATE:.0%} of failures at once, hold "
        f"{quick}, or {slow}."
    )
    return _action(row, "Check the spares held and the lead time", reason)
