"""The calendar's charts: who stops when, and each month's spend and hours."""

from __future__ import annotations

import polars as pl

from wearout.core.days import day_of
from wearout.core.wording import shortened
from wearout.planning.calendar.listing import Listing
from wearout.planning.calendar.tasks import MONTH
from wearout.planning.words import Words
from wearout.render.document import Figure
from wearout.render.drawing import BLUE, GREY, ORANGE
from wearout.render.plot import WIDE, Axis, Mark, xy

_MOST_PLACES, _MOST_TICKS = 20, 12


def calendar_figures(listing: Listing, currency: str, long_run: float | None) -> list[Figure]:
    months = listing.months
    starts = [day_of(month) for month in months["month"]]
    ends = [day_of(month) + 1 for month in months["month"].dt.month_end()]
    step = -(-len(months) // _MOST_TICKS)
    names = months["month"].dt.to_string("%b" if step == 1 else "%b %y" if step < 12 else "%Y")
    ticks = {start + MONTH / 2: name for start, name in zip(starts, names, strict=True)}
    time = Axis(
        "",
        "dates",
        (starts[0], ends[-1]),
        dict(list(ticks.items())[:: step if step == 1 else 2 * step]),
    )

    def by_month(column: str, title: str, colour: str, average: float | None = None) -> Figure:
        left, right = [it + 2 for it in starts], [it - 2 for it in ends]
        marks = [Mark("bars", left, months[column].to_numpy(), right, colour)]
        if average:
            marks.append(Mark("level", y=[average], colour=GREY, label="Long-run average"))
        return Figure(
            f"{title} in each month.", lambda: xy(marks, time, Axis(title, whole=column == "jobs"))
        )

    figures = []
    if months["cost"].sum():
        average = long_run and long_run * MONTH / listing.calendar.limits.days
        figures.append(
            by_month("cost", f"Spend ({currency})" if currency else "Spend", BLUE, average)
        )
    timed = months["hours"].sum()
    figures.append(
        by_month("hours", "Labour hours", ORANGE) if timed else by_month("jobs", "Jobs", ORANGE)
    )
    if (count := listing.calendar.jobs["place"].n_unique()) > 1:
        which = f", for the {_MOST_PLACES} dearest of {count:,}" if count > _MOST_PLACES else ""
        caption = f"Days with work, by asset or line{which}. Grey is work that needs no stop."
        figures.append(Figure(caption, lambda: _stops(listing, time), wide=True))
    return figures


def _stops(listing: Listing, time: Axis) -> str:
    jobs = listing.calendar.jobs
    dearest = jobs.group_by("place").agg(pl.sum("cost"), pl.len())
    dearest = dearest.sort("cost", "len", "place", descending=[True, True, False]).head(
        _MOST_PLACES
    )
    rows = {place: len(dearest) - row for row, place in enumerate(dearest["place"])}
    visits = (
        jobs.filter(pl.col("place").is_in(list(rows)))
        .group_by("place", "date", maintain_order=True)
        .agg(pl.col("stops").any(), shared=pl.col("stops").sum() > 1)
        .with_columns(x=pl.col("date").cast(pl.Int64), y=pl.col("place").replace_strict(rows))
    )
    kinds = (
        (~pl.col("stops"), GREY, ""),
        (pl.col("stops") & ~pl.col("shared"), BLUE, "A stop for one job"),
        (pl.col("shared"), ORANGE, "A shared stop"),
    )
    marks = [
        Mark("points", own["x"].to_numpy(), own["y"].to_numpy(), colour=colour, label=label)
        for which, colour, label in kinds
        for own in visits.filter(which).partition_by("place")
    ]
    names = Words.of(listing.schedule).assets if listing.schedule else {}
    labels = {
        float(row): shortened(names.get(place, place) or "The plant", 30)
        for place, row in rows.items()
    }
    return xy(
        marks, time, Axis("", "linear", (0.4, len(rows) + 0.6), labels), WIDE, 80 + 20 * len(rows)
    )
