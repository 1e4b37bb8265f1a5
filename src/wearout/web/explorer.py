"""The plan's items, searched, filtered, sorted and cut into pages."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import polars as pl

from wearout.core.wording import alike, chance
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.policy import RUN_TO_FAILURE
from wearout.planning.words import Words
from wearout.web.addresses import item_address, item_names

_PAGE_ROWS = 50
_SHOWS = {
    "": ("In service", pl.col("in_service")),
    "tasks": ("With a task", pl.col("in_service") & (pl.col("policy") != RUN_TO_FAILURE)),
    "due": ("Due now", pl.col("due_in") == 0),
    "wearing": ("Wearing out", pl.col("in_service") & pl.col("wears_out")),
    "worsening": (
        "Worsening, or a bad actor",
        pl.col("in_service")
        & ((pl.col("trend") == "worsening") | pl.col("bad_actor").is_not_null()),
    ),
    "all": ("All", pl.lit(True)),
    "retired": ("Out of service", ~pl.col("in_service")),
}


@dataclass(frozen=True)
class Query:
    """`sort` is a column of the register, with a minus before it for the largest first."""

    search: str = ""
    show: str = ""
    process: str = ""
    asset: str = ""
    part: str = ""
    sort: str = "-risk"
    page: int = 1
    budget: str = ""


@dataclass(frozen=True)
class Paging:
    count: int
    page: int
    pages: int

    @property
    def rows(self) -> slice:
        return slice((self.page - 1) * _PAGE_ROWS, self.page * _PAGE_ROWS)


def paged(count: int, page: int) -> Paging:
    pages = max(1, -(-count // _PAGE_ROWS))
    return Paging(count, min(max(page, 1), pages), pages)


def item_table(schedule: Schedule, query: Query) -> dict[str, Any]:
    words = Words.of(schedule)
    columns = {
        "asset": "Item",
        "-risk": words.in_risk_unit("Risk"),
        "policy": "What to do",
        "due_in": "Next due",
        "-residual_risk": "Risk with the plan",
        "-failures": "Past failures",
        "-expected_failures": "Expected (90% range)",
        "-failure_probability": "Chance of failure",
    }
    planned = pl.col("due_in").is_not_null() | pl.col("change").is_not_null()
    if schedule.register.filter("in_service", planned).is_empty():
        del columns["due_in"], columns["-residual_risk"]
    rows = schedule.register.filter(_SHOWS.get(query.show, _SHOWS[""])[1])
    named = {"process": query.process, "asset": query.asset, "component": query.part}
    rows = rows.filter(pl.lit(True), **{column: name for column, name in named.items() if name})
    text = pl.concat_str(
        "asset", "component", "position", "process", separator=" ", ignore_nulls=True
    )
    for word in query.search.lower().split():
        rows = rows.filter(text.str.to_lowercase().str.contains(word, literal=True))
    key = query.sort.lstrip("-")
    if key in (column.lstrip("-") for column in columns):
        by = [key, "component"] if key == "asset" else [key]
        rows = rows.sort(by, descending=key != query.sort, nulls_last=True, maintain_order=True)
    rows = rows.sort("in_service", descending=True, maintain_order=True)
    paging = paged(len(rows), query.page)
    shown = rows[paging.rows]
    risks = alike([*shown["risk"], *shown["residual_risk"]], rough=True)
    expected = alike(shown["expected_failures"].to_list(), 2)
    return {
        "columns": columns,
        "paging": paging,
        "shows": {key: label for key, (label, _) in _SHOWS.items()},
        "processes": schedule.register["process"].drop_nulls().unique().sort().to_list(),
        "rows": [
            {
                "address": item_address(row),
                "names": item_names(row),
                "name": words.name(row),
                "risk": risks[place],
                "action": words.action(row),
                "due": words.due(row),
                "residual_risk": risks[len(shown) + place],
                "failures": f"{row['failures']:,}",
                "expected": words.failures(row, expected[place]),
                "chance": chance(row["failure_probability"]),
            }
            for place, row in enumerate(shown.iter_rows(named=True))
        ],
    }
