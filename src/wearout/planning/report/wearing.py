"""The parts that wear out and have no task yet: when each is likely due, and what would pay."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.wording import MISSING, between, chance, number
from wearout.planning.forecast.wearing import life_left
from wearout.planning.pipeline import Schedule
from wearout.planning.report.register import item_cell
from wearout.planning.words import Row, Words
from wearout.render.document import Section, Text
from wearout.render.grids import trimmed_grid

_MOST_LISTED = 40
_EARLY, _LATE = 0.1, 0.9


def wearing_section(schedule: Schedule, linked: set[int]) -> Section | None:
    waiting = schedule.register.filter("in_service", "wears_out", pl.col("interval").is_null())
    if waiting.is_empty():
        return None
    words, shown = Words.of(schedule), waiting.head(_MOST_LISTED)
    chosen = np.isin(np.arange(len(schedule.evidence)), shown["item"])
    life = schedule.assessment.forecast.models.life
    early, late = (life_left(life, chosen, level) for level in (_EARLY, _LATE))
    rows = [
        [
            item_cell(row, words, linked),
            chance(row["wear_out_chance"]),
            words.time(row["mean_life"]),
            str(row["likely_due"] or f"in {words.time(row['likely_due_in'])}"),
            between(early[row["item"]], late[row["item"]], 2),
            words.about(row["booked_cost"], 2),
            _break_even(row, words),
        ]
        for row in shown.iter_rows(named=True)
    ]
    headings = [
        "Part",
        "#Wears out",
        "#Mean life",
        "Likely due",
        f"#{words.unit.capitalize()} left, {_LATE - _EARLY:.0%} range",
        "#Booked for a change-out",
        "#Planning pays if a breakdown costs",
    ]
    note = (
        "A part is as likely to fail before its likely date as after. Where a planned change-out "
        "has no cost of its own, it is taken to cost what the log booked for one on failure."
    )
    if len(waiting) > len(shown):
        note += f" These are the {len(shown)} riskiest of {len(waiting):,}."
    grid = trimmed_grid(headings, rows)
    return Section("Wearing, with no task", [grid, Text(note, "note")], "wearing")


def _break_even(row: Row, words: Words) -> str:
    ratio, cost = row["break_even_ratio"], row["break_even_cost"]
    if ratio is None or not np.isfinite(ratio):
        return MISSING
    return f"{number(ratio, 2)} planned jobs" if cost is None else words.money(float(f"{cost:.2g}"))
