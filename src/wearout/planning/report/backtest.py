"""The forecast's track record."""

from __future__ import annotations

from typing import Any

import polars as pl

from wearout.core.wording import alike, bounded, counted, number, percent, rough
from wearout.planning.forecast.backtest import (
    FORECASTERS,
    TrackRecord,
    risk_scores,
    scores,
    total_scores,
)
from wearout.planning.forecast.consequences import FAILURES, MONEY
from wearout.render.document import Block, Grid, Text
from wearout.render.grids import trimmed_grid

_NAMES = {"wearout": "This forecast", "constant_rate": "Constant rate", "crow_amsaa": "Crow-AMSAA"}
_PLAIN_NAMES = {"constant_rate": "The past rate", "crow_amsaa": "The past trend"}
_FEW_FORECASTS = 30


def backtest_content(record: TrackRecord, horizon: str) -> dict[str, Any]:
    forecasts = record.forecasts
    scored = scores(forecasts)
    return {
        "horizon": horizon,
        "forecasts": len(forecasts),
        "log_loss": scored["log_loss"],
        "mean_absolute_error": scored["mean_absolute_error"],
        "coverage": scored["coverage"]["wearout"],
        "baseline_coverage": {name: scored["coverage"][name] for name in FORECASTERS[1:]},
        "total": total_scores(record.totals),
        "risk": {"measure": record.measure, **risk_scores(record)},
        "dates": _by_date(record).to_dicts(),
    }


def track_record_blocks(record: TrackRecord, horizon: str, *, plain: bool = False) -> list[Block]:
    """`plain` leaves out the statistician's score."""
    forecasts = record.forecasts
    if forecasts.is_empty():
        return [
            Text(
                f"The log is too short to test a forecast of {horizon} against its own past.",
                "warning",
            )
        ]
    scored, dates = scores(forecasts), record.totals
    loss = scored["log_loss"]
    gain = 1 - loss["wearout"] / min(loss[name] for name in FORECASTERS[1:])
    verdict = (
        f"From {counted(len(dates), 'past date')}, each item's failures over the next "
        f"{horizon.removeprefix('1 ')} were forecast with only what was known then. "
        f"The 90% ranges held {percent(scored['coverage']['wearout'])} of "
        f"the {len(forecasts):,} outcomes, and "
    )
    if plain:
        verdict += (
            f"the forecasts scored {percent(abs(gain))} {'better' if gain >= 0 else 'worse'} than "
            "the better of two simple methods."
        )
    else:
        verdict += (
            f"the log loss was {percent(abs(gain))} {'below' if gain >= 0 else 'above'} that of "
            "the better simple method."
        )
    losses = [None if plain else loss[it] for it in FORECASTERS]
    columns = {
        "Method": [(_NAMES | _PLAIN_NAMES if plain else _NAMES)[it] for it in FORECASTERS],
        "#Log loss (lower is better)": alike(losses, 4),
        "#Mean error, failures": alike([scored["mean_absolute_error"][it] for it in FORECASTERS]),
        "#Within the 90% range": [percent(scored["coverage"][it]) for it in FORECASTERS],
    }
    grid = trimmed_grid([*columns], [*zip(*columns.values(), strict=True)])
    blocks: list[Block] = [Text(verdict), Text(_plant_verdict(record)), grid]
    if len(forecasts) < _FEW_FORECASTS:
        blocks.append(Text("So few forecasts cannot tell these methods apart.", "warning"))
    return blocks


def _plant_verdict(record: TrackRecord) -> str:
    total, risk, dates = total_scores(record.totals), risk_scores(record), len(record.totals)
    text = (
        f"For the whole plant, {number(total['forecast'])} failures were forecast and "
        f"{number(total['actual'])} followed, within the range at "
        f"{round(total['coverage'] * dates)} of {counted(dates, 'date')}."
    )
    what = "cost" if record.measure == MONEY else record.measure
    if record.measure != FAILURES:
        text += (
            f" Of booked {what}, {number(rough(risk['forecast']))} was forecast and "
            f"{number(rough(risk['actual']))} followed, and the items' ranges held "
            f"{percent(risk['coverage'])} of outcomes."
        )
    if risk["top_tenth_share"] is not None:
        text += (
            f" The riskiest tenth of the items had {percent(risk['top_tenth_share'])} of the "
            f"{what} that followed; a Pareto of the past caught "
            f"{percent(risk['pareto_top_tenth_share'])}."
        )
    return text


def dates_grid(record: TrackRecord) -> Grid:
    def ranged(row: dict[str, Any], mean: str, name: str) -> str:
        return bounded(row[mean], row[f"{name}_low"], row[f"{name}_high"])

    loss = "Cost" if record.measure == MONEY else "Hours down"
    headings = ["From", "Plant's failures forecast", "Followed", f"{loss} forecast", "Followed"]
    shown = len(headings) - 2 * (record.measure == FAILURES)
    rows = [
        [
            str(row["date"] or position),
            ranged(row, "expected_failures", "failures"),
            number(row["failures"]),
            ranged(row, "risk", "risk"),
            number(row["lost"]),
        ][:shown]
        for position, row in enumerate(record.totals.iter_rows(named=True), 1)
    ]
    return Grid(headings[:shown], rows, range(1, shown), terminal_rows=40)


def _by_date(record: TrackRecord) -> pl.DataFrame:
    """The totals of the items that were scored, and under `plant` those of the whole plant."""
    of_items = record.forecasts.group_by("trial", maintain_order=True).agg(
        pl.first("date"),
        items=pl.len(),
        expected_failures=pl.sum("wearout"),
        failures=pl.sum("failures"),
    )
    plant = record.totals.drop("trial", "date").to_struct()
    return of_items.drop("trial").with_columns(plant=plant)
