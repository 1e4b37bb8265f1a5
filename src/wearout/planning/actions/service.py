"""Services whose interval should change."""

from __future__ import annotations

from collections import Counter
from itertools import groupby

import polars as pl

from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.wording import counted, quoted
from wearout.planning.actions.action import Action
from wearout.planning.forecast.consequences import FAILURES
from wearout.planning.forecast.outlook import horizon_days
from wearout.planning.pipeline import Schedule
from wearout.planning.services.servicing import LABOUR
from wearout.planning.services.wording import reason, service_groups
from wearout.planning.words import Row, Words

_MOST, _LONG_LABEL, _LONGEST_LABEL = 25, 48, 90
_LEAST_SHARE = 0.01  # of the labour of all servicing: a smaller saving is not worth a line
_FILLER = 0.8  # a word in this share of the tasks' names tells none of them apart


def service_actions(schedule: Schedule) -> list[Action]:
    if schedule.services.is_empty():
        return []
    as_advised = pl.col("interval_days") == pl.col("advised_days")
    changed = schedule.services.filter(as_advised, pl.col("interval") != pl.col("interval_now"))
    if changed.is_empty():
        return []
    words, years = Words.of(schedule), horizon_days(schedule.assessment.items) / DAYS_PER_YEAR
    least = _LEAST_SHARE * float(schedule.services["yearly_hours"].sum())
    slight = (pl.col("unit") == LABOUR) & (pl.col("yearly_saving") < least)
    groups = service_groups(changed).filter(~slight.fill_null(False)).head(_MOST)
    filler = _filler(schedule.services["task"].unique().to_list())
    return [_action(row, words, years, filler) for row in groups.to_dicts()]


def _filler(names: list[str]) -> set[str]:
    seen = Counter(word for name in names for word in set(name.split()))
    return {word for word, count in seen.items() if count >= max(_FILLER * len(names), 4)}


def _label(name: str, filler: set[str]) -> str:
    """A long name without the words that every task has."""
    if len(name) > _LONG_LABEL:
        runs = groupby(name.split(), filler.__contains__)
        name = ", ".join(" ".join(run) for common, run in runs if not common) or name
    return quoted(name, _LONGEST_LABEL)


def _action(row: Row, words: Words, years: float, filler: set[str]) -> Action:
    worth = other = None
    if row["unit"] == words.measure:
        worth = row["yearly_saving"] * years
    elif words.measure == FAILURES and row["yearly_extra_failures"] < 0:
        worth = -row["yearly_extra_failures"] * years
    elif row["unit"] is not None:
        other = (row["yearly_saving"] * years, row["unit"])
    elif row["yearly_hours_saved"] is not None:
        other = (row["yearly_hours_saved"] * years, LABOUR)
    assets, first = row["assets"], words.asset(row["assets"][0])
    others = f"On {first} and {counted(len(assets) - 1, 'like asset')}. " * (len(assets) > 1)
    return Action(
        "service",
        assets[0] if len(assets) == 1 else None,
        row["component"],
        None,
        f"{row['verdict'].capitalize()} {_label(row['task'], filler)} from "
        f"{words.time(row['interval_now'])} to {words.time(row['interval'])}",
        others + reason(row, words),
        worth,
        topic=row["task"],
        orders=tuple(row["orders"]),
        other_worth=other,
    )
