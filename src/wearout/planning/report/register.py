"""The items by risk, and their fitted models."""

from __future__ import annotations

import polars as pl

from wearout.core.wording import MISSING, alike, bounded, chance, titled
from wearout.planning.pipeline import Schedule
from wearout.planning.words import Row, Words
from wearout.render.document import Block, Grid, Link, Section, Text
from wearout.render.grids import trimmed_grid

MOST_ROWS = 300
_MOST_ITEMS, _MOST_RETIRED = 50, 8


def item_anchor(row: Row) -> str:
    return f"item-{row['item']}"


def item_cell(row: Row, words: Words, linked: set[int]) -> str | Link:
    return Link(words.name(row), item_anchor(row)) if row["item"] in linked else words.name(row)


def cut_short(total: int, shown: int = MOST_ROWS) -> list[Block]:
    text = f"The first {shown} of {total:,} are shown; the workbook has them all."
    return [Text(text, "note")] if total > shown else []


def register_section(schedule: Schedule, linked: set[int]) -> Section:
    words = Words.of(schedule)
    blocks: list[Block] = []
    for caption, in_service, most in (
        ("", True, _MOST_ITEMS),
        ("Out of service: as if they still ran", False, _MOST_RETIRED),
    ):
        rows = schedule.register.filter(pl.col("in_service") == in_service)
        if len(rows):
            blocks += [
                risk_grid(rows.head(most), words, linked, caption),
                *cut_short(len(rows), most),
            ]
    return Section("Top risks", blocks, "register", page_only=True)


def risk_grid(rows: pl.DataFrame, words: Words, linked: set[int], caption: str = "") -> Grid:
    headings = [
        "Item",
        "Past failures",
        "Expected (90% range)",
        "Chance",
        words.in_risk_unit("Risk"),
        "What to do",
    ]
    cells = [
        [
            item_cell(row, words, linked),
            f"{row['failures']:,}",
            words.failures(row, expected),
            chance(row["failure_probability"]),
            risk,
            words.action(row),
        ]
        for row, expected, risk in zip(
            rows.iter_rows(named=True),
            alike(rows["expected_failures"].to_list(), 2),
            alike(rows["risk"].to_list(), rough=True),
            strict=True,
        )
    ]
    return Grid(headings, cells, (1, 2, 3, 4), caption, minor=(1, 3))


def models_grid(rows: pl.DataFrame, words: Words) -> Grid:
    """For the method section: what was fitted to the items of the appendix."""
    cells = [
        [
            words.name(row),
            row["model"].capitalize(),
            bounded(row["shape"], row["shape_low"], row["shape_high"], 2),
            scale,
            f"{row['siblings']:,}" if row["shape"] is not None else MISSING,
            chance(row["model_weight"]),
        ]
        for row, scale in zip(
            rows.iter_rows(named=True), alike(rows["scale"].to_list()), strict=True
        )
    ]
    headings = [
        "Item",
        "Model",
        "#Shape (90% bounds)",
        f"#{titled('Scale', words.unit)}",
        "#Pooled with",
        "#Model's weight in the forecast",
    ]
    return trimmed_grid(headings, cells, "Models fitted")
