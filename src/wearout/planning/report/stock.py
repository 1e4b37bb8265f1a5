"""The spares that the plan's forecast calls for."""

from __future__ import annotations

from typing import Any

import polars as pl

from wearout.core.wording import MISSING, alike
from wearout.planning.pipeline import Schedule
from wearout.planning.stock import TRIAL_LEAD_TIMES, store_of, trial_levels
from wearout.render.document import Block, Section, Text
from wearout.render.grids import trimmed_grid
from wearout.spares.levels import USUAL_FILL_RATE
from wearout.spares.register import stock_register
from wearout.spares.report.sections import stock_blocks

_MOST_UNSTATED = 12


def stock_content(schedule: Schedule) -> list[dict[str, Any]]:
    """The keys of `wearout spares`. A part with no lead time has its demand alone."""
    demand = schedule.part_demand
    levels = stock_register(store_of(demand)).drop("demand_per_year", "planned_demand_per_year")
    rates = demand.select(
        "part", "component", demand_per_year="demand", planned_demand_per_year="planned"
    )
    return rates.join(levels, on="part", how="left", maintain_order="left").to_dicts()


def stock_section(schedule: Schedule) -> Section | None:
    demand, blocks = schedule.part_demand, list[Block]()
    if len(levels := stock_register(store_of(demand))):
        blocks += stock_blocks(levels, schedule.study.settings.currency)
    unstated = demand.filter(pl.col("lead_time").is_null(), pl.col("evidence") > 1)
    shown = trial_levels(unstated.head(_MOST_UNSTATED))
    rates = (alike(shown[name].to_list(), 2) for name in ("demand", "planned"))
    rows = [
        [
            row["part"],
            f"{len(row['items']):,}",
            failing,
            planned if row["planned"] else MISSING,
            *(f"{row[name]:,}" for name in TRIAL_LEAD_TIMES),
        ]
        for row, failing, planned in zip(shown.to_dicts(), *rates, strict=True)
    ]
    if rows:
        text = (
            f"How many to hold, to meet {USUAL_FILL_RATE:.0%} of failures at once. No lead time is "
            "given for these parts, so three are tried. One part is taken to fit all like assets. "
            "Add Lead time, Price and In stock to the components table for firm advice."
        )
        headings = ["Part", "#Fitted", "#Replaced on failure, a year", "#Planned a year"]
        held = [f"#Hold, if delivery takes {name}" for name in TRIAL_LEAD_TIMES]
        blocks += [Text(text), trimmed_grid([*headings, *held], rows)]
    return Section("Spares", blocks, "spares") if blocks else None
