"""What happened, as blocks that each stand by themselves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from wearout.core.names import UNASSIGNED, WHOLE_ASSET
from wearout.core.wording import capital, counted, listed, money, number, percent
from wearout.render.document import Block, Document, Grid, Section, Text
from wearout.render.grids import trimmed_grid
from wearout.review.analysis import PeriodReview
from wearout.review.indicators import Level
from wearout.review.repeats import REPEAT_DAYS
from wearout.review.report import charts
from wearout.review.report.words import NOUNS, dates, definitions, figures, title
from wearout.tables.ledger import Reading
from wearout.tables.report import doubt_blocks, reading_sections

_COLUMNS = (
    "failures", "downtime_hours", "cost", "mtbf_hours", "mttr_hours", "availability",
    "planned_share",
)  # fmt: skip
_MOST_CHANGES, _MOST_MONTHS = 10, 36
_SIGNIFICANT = 0.05


def review_document(review: PeriodReview, reading: Reading, rows: int = 25) -> Document:
    """`rows` is how many of each kind of group to list."""
    opening = [*doubt_blocks(reading.warnings), Text(what_happened(review), "lead")]
    months = [charts.monthly(review, it) for it in ("failures", *sorted(review.work.recorded))]
    blocks = review_blocks(review, lambda level: group_grid(review, level, rows))
    sections = [
        Section("", [*opening, *months, *blocks], "answer"),
        Section("Month by month", [months_grid(review)], "months", page_only=True),
        Section("Definitions", [definitions_grid(review)], "definitions", page_only=True),
        *(replace(it, page_only=True) for it in reading_sections(reading)),
    ]
    study = review.study
    return Document(f"Review: {study.name}", sections, dates(review.period), study.sources)


def review_blocks(review: PeriodReview, grid_of: Callable[[Level], Grid]) -> list[Block]:
    """The indicators, what changed, where the losses were, and the repeats."""
    blocks = [
        indicators_grid(review),
        changes_grid(review),
        Text(repeats_said(review)) if review.repeats.failures else None,
        charts.pareto(review),
        charts.jack_knife(review),
        *(grid_of(it) for it in review.groups if len(review.groups[it]) > 1),
    ]
    return [block for block in blocks if block is not None]


def what_happened(review: PeriodReview) -> str:
    """What was lost, how that compares, and where."""
    plant, measure = review.plant, review.measure
    if not plant["failures"]:
        return "No failure was recorded."
    lost = [counted(plant["failures"], "failure")]
    if plant["downtime_hours"]:
        lost.append(f"{number(plant['downtime_hours'])} hours of downtime")
    if plant["cost"]:
        lost.append(f"{money(plant['cost'], review.study.settings.currency)} booked on repairs")
    sentences = [f"{listed(lost)}.", _compared(review)]
    for level in dict.fromkeys(("asset", review.finest)):
        groups = review.groups[level].filter(pl.col(measure) > 0)
        named = groups.filter(~pl.col("name").is_in([UNASSIGNED, WHOLE_ASSET]))
        if len(top := named.head(min(3, len(groups) // 2))):
            share = percent(float(top[measure].sum()) / float(groups[measure].sum()))
            of = f" of the {NOUNS[measure]}" if len(sentences) == 2 else ""
            sentences.append(
                f"By {level}, {listed(review.labels(level, top['name']))} had {share}{of}."
            )
    return " ".join(filter(None, sentences))


def _compared(review: PeriodReview) -> str:
    if review.plant_changes is None or not review.asked:
        return ""
    [row] = review.plant_changes.filter(measure="failures").to_dicts()
    verdict = "more than chance" if row["more_than_chance"] else "within chance"
    return (
        f"The period before had {counted(int(row['before']), 'failure')}: the change is {verdict}."
    )


def indicators_grid(review: PeriodReview) -> Grid:
    comparison, changes = review.comparison, review.plant_changes
    compared = {} if changes is None else changes.rows_by_key("measure", named=True, unique=True)
    rows = []
    for measure in (*_COLUMNS, "planned_orders", "planned_cost"):
        value, change = review.plant[measure], compared.get(measure)
        if value is None or (measure == "planned_orders" and not value):
            continue
        values = [value, *((change["now"], change["before"]) if change else (None, None))]
        rows.append([title(review, measure), *figures(measure, values), _verdict(change)])
    headings = ["Indicator", f"#{dates(review.period)}", "#", "#", "Change"]
    if comparison is not None:
        headings[2:4] = (f"#{dates(it)}" for it in (comparison.now, comparison.before))
        if comparison.now == review.period:
            for row in (headings, *rows):
                del row[2]
    return trimmed_grid(headings, rows)


def _verdict(change: Mapping[str, Any] | None) -> str:
    if change is None or change["p_value"] is None:
        return ""
    if not change["more_than_chance"]:
        return "Within chance"
    rate = " for each hour run" if change["rose"] != (change["now"] > change["before"]) else ""
    return f"{'Up' if change['rose'] else 'Down'}{rate}, by more than chance"


def changes_grid(review: PeriodReview) -> Grid | None:
    changes = review.group_changes
    rows = [
        [
            *review.labels(row["level"], [row["name"]]),
            title(review, row["measure"]),
            *figures(row["measure"], [row["now"], row["before"]]),
            _verdict(row).removesuffix(", by more than chance"),
        ]
        for row in changes[:_MOST_CHANGES]
    ]
    if not rows or review.comparison is None:
        return None
    periods = [dates(it) for it in (review.comparison.now, review.comparison.before)]
    more = f" (the clearest {len(rows)} of {len(changes):,})" if len(changes) > len(rows) else ""
    caption = f"Changes that are more than chance{more}"
    return Grid(["Where", "What", *periods, "Change"], rows, (2, 3), caption, _MOST_CHANGES)


def repeats_said(review: PeriodReview) -> str:
    repeats = review.repeats
    verdict = (
        "That is more than chance: failures come in runs, as when a repair misses the cause."
        if repeats.p_value < _SIGNIFICANT
        else "Taking all items together, that is within chance for this period."
    )
    return (
        f"Repeats: {percent(repeats.share)} of failures had another "
        f"of the same item within {REPEAT_DAYS} days, where chance alone gives "
        f"{percent(repeats.by_chance)}. {verdict}"
    )


def group_grid(review: PeriodReview, level: Level, rows: int = 10) -> Grid:
    groups = review.groups[level]
    shown = groups.head(rows)
    more = f": the top {len(shown)} of {len(groups):,}" if len(groups) > len(shown) else ""
    return _grid(
        review, capital(level), review.labels(level, shown["name"]), shown, f"By {level}{more}"
    )


def months_grid(review: PeriodReview) -> Grid:
    months = review.months.tail(_MOST_MONTHS)
    cut = f"The last {len(months)}: the workbook has all" * (len(months) < len(review.months))
    return _grid(review, "Month", [f"{it:%b %Y}" for it in months["month"]], months, cut)


def definitions_grid(review: PeriodReview) -> Grid:
    return Grid(["Term", "Means"], definitions(review))


def _grid(
    review: PeriodReview, heading: str, names: list[str], table: pl.DataFrame, caption: str
) -> Grid:
    columns = [figures(it, table[it].to_list()) for it in _COLUMNS]
    headings = [heading, *(f"#{title(review, it)}" for it in _COLUMNS)]
    return trimmed_grid(headings, list(zip(names, *columns, strict=True)), caption)
