"""Like services gathered together, and why each has its verdict."""

from __future__ import annotations

import polars as pl

from wearout.core.wording import amount, chance, counted, number, percent
from wearout.planning.forecast.consequences import MONEY
from wearout.planning.services.advice import FEWEST_FAILURES, Verdict
from wearout.planning.words import Row, Words

_WORTH_MENTION = 0.1  # faults found on each visit
_YEARLY = (
    "yearly_cost",
    "yearly_hours",
    "yearly_saving",
    "yearly_hours_saved",
    "yearly_extra_failures",
)
GROUP = ("pool", "verdict", "protected", "idle", "helps", "new_interval")


def with_groups(services: pl.DataFrame) -> pl.DataFrame:
    changes = pl.col("interval") != pl.col("interval_now")
    return services.with_columns(new_interval=pl.when(changes).then("interval_days"))


def service_groups(services: pl.DataFrame) -> pl.DataFrame:
    """A row for each task on like assets with like advice, the greatest saving first."""
    own = {*GROUP, *_YEARLY, "asset", "orders", "interval_now", "interval"}
    return (
        with_groups(services)
        .group_by(GROUP, maintain_order=True)
        .agg(
            *(pl.when(pl.col(it).count() > 0).then(pl.sum(it)).alias(it) for it in _YEARLY),
            pl.median("interval_now", "interval"),
            pl.first(*(name for name in services.columns if name not in own)),
            assets="asset",
            orders=pl.col("orders").list.last(),
        )
        .sort("yearly_saving", "yearly_cost", "yearly_hours", descending=True, nulls_last=True)
    )


def reason(row: Row, words: Words) -> str:
    """Of a row of `service_groups`."""
    return " ".join(filter(None, [_finding(row), _conclusion(row, words)]))


def _finding(row: Row) -> str:
    failures = counted(row["failures"], "failure")
    if row["pool_assets"] > 1:
        failures += f" on {row['pool_assets']:,} like assets"
    if row["seasonal"]:
        return "It is always done in one season, so its effect cannot be told from the season's."
    if row["helps"]:
        return (
            f"Failures come {number(row['rise'], 2)} times as often in the second half of the "
            f"interval as in the first ({failures}; {chance(row['chance_it_helps'])} sure)."
        )
    found = ""
    if row["found_per_visit"] >= _WORTH_MENTION and row["failures"] >= FEWEST_FAILURES:
        found = (
            f", but for the faults that {percent(min(row['found_per_visit'], 1))} of visits find"
        )
    if row["idle"]:
        return f"Failures show no rise with the time since it ({failures}){found}."
    if row["verdict"] == Verdict.LENGTHEN:
        return f"Any failures that it holds off cost less than it does ({failures})."
    if row["failures"] < FEWEST_FAILURES:
        return f"With {failures} between services, the log cannot show whether it helps."
    return "The log does not show clearly whether it helps."


def _conclusion(row: Row, words: Words) -> str:
    saving = row["yearly_saving"]
    saved = words.money(saving) if row["unit"] == MONEY else amount(saving, row["unit"] or "")
    if row["verdict"] == Verdict.SHORTEN:
        averted = number(-row["yearly_extra_failures"], 2)
        return f"This averts about {averted} failures a year, and saves {saved} net."
    if row["verdict"] == Verdict.LENGTHEN:
        gain = "" if saving is None else f"This saves {saved} a year. "
        return f"{gain}Unless a rule or warranty forbids it, take this one step and look again."
    if row["protected"]:
        return "It is required or guards safety, so it is never lengthened."
    if row["irregular"]:
        return "It keeps to no schedule, so there is no interval to lengthen."
    if row["condition"]:
        return "It is a check or a top-up, whose interval the machine's condition should set."
    if row["helps"] and row["unit"] != MONEY and row["break_even_ratio"] is not None:
        ratio = number(row["break_even_ratio"], 2)
        return f"Doing it more often pays if a failure costs over {ratio} services."
    if row["helps"]:
        return "No other interval would surely cost less."
    if row["idle"]:
        return "A longer interval would save too little to be worth the risk."
    return "Carry on as today."
