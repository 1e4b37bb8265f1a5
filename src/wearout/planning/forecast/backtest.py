"""Forecast from past dates with only what was known then, and score it against what followed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core import progress
from wearout.core.arrays import Floats
from wearout.core.names import ITEM
from wearout.planning.forecast.blend import Forecast, forecast
from wearout.planning.forecast.consequences import DOWNTIME, FAILURES, MONEY, Jobs, booked_jobs
from wearout.planning.forecast.outlook import plant_outlook
from wearout.planning.forecast.prices import Price, Source
from wearout.planning.forecast.risk import item_losses, loss_bounds
from wearout.planning.forecast.trials import Trial, trials
from wearout.planning.items import Items
from wearout.planning.models.counts import Blend, NegativeBinomial, bounds
from wearout.planning.models.timelines import Timelines
from wearout.records.model import Plant
from wearout.repairable.power_law import fit_power_law
from wearout.repairable.recurrences import recurrences

FORECASTERS = ("wearout", "constant_rate", "crow_amsaa")
MOST_DATES = 40
_FEWEST_FOR_CROW_AMSAA = 3
_COLUMN_OF = {MONEY: "cost", DOWNTIME: "downtime_hours"}
_FEWEST_BOOKED = 0.2  # of the failures: with fewer, a score would be of the bookkeeping


@dataclass(frozen=True)
class TrackRecord:
    """`forecasts` has a row per date and item: its outcome, and each forecaster's mean, bounds and
    log loss. `totals` has a row per date, for the whole plant. Losses are in `measure`.
    """

    forecasts: pl.DataFrame
    totals: pl.DataFrame
    measure: str


def backtest(study: Plant, items: Items, most_dates: int = MOST_DATES) -> TrackRecord:
    events = items.histories.events
    booked = {name: events.filter("failed")[it].fill_null(0) > 0 for name, it in _COLUMN_OF.items()}
    measure = next(
        (name for name, it in booked.items() if it.sum() >= _FEWEST_BOOKED * len(it)), FAILURES
    )
    column = _COLUMN_OF.get(measure)
    amounts = np.ones(len(events)) if column is None else events[column].fill_null(0).to_numpy()
    frames, totals = [], []
    for number, trial in enumerate(trials(study, items, amounts, most_dates)):
        progress.step(f"Testing the forecast at past dates ({number + 1})")
        known = trial.known.timelines
        # The baselines have no answer for an item that has not failed yet.
        scored = trial.watched & (known.total(known.counted) > 0)
        if not scored.any():
            continue
        ahead, prices = (
            forecast(known, trial.known.horizon, items.prior),
            _prices(trial.known, column),
        )
        label = {"trial": pl.lit(number), "date": pl.lit(trial.date, pl.Date)}
        frames.append(_item_rows(trial, ahead, prices).filter(scored).with_columns(**label))
        totals.append(_plant_row(trial, ahead, prices).with_columns(**label))
    if not frames:
        return TrackRecord(pl.DataFrame(), pl.DataFrame(), measure)
    return TrackRecord(pl.concat(frames[::-1]), pl.concat(totals[::-1]), measure)


def _prices(known: Items, column: str | None) -> Jobs:
    """The log's own, since a stated cost has no outcome to be tested against."""
    if column is not None:
        return booked_jobs(known, known.histories.events[column], as_booked=True)[0]
    return Jobs(*[Price.fixed(np.ones(len(known.horizon)), Source.TABLE, known.timelines.item)] * 3)


def _item_rows(trial: Trial, ahead: Forecast, prices: Jobs) -> pl.DataFrame:
    known = trial.known.timelines
    forecasts: dict[str, Blend | NegativeBinomial] = {
        "wearout": ahead.counts,
        **_baselines(known, trial.known.horizon),
    }
    columns = {"observed": known.observed, "failures": trial.failures, "lost": trial.lost}
    for name, counts in forecasts.items():
        columns[name] = counts.mean
        columns[f"{name}_low"], columns[f"{name}_high"] = bounds(counts)
        columns[f"{name}_loss"] = -counts.log_chance_of(trial.failures)
    columns["lost_before"] = known.total(prices.past(known.change_out) * known.failed)
    columns["risk"] = np.nan_to_num(item_losses(ahead, prices).mean)
    low, high = loss_bounds(ahead, prices, (columns["wearout_low"], columns["wearout_high"]))
    columns["risk_low"], columns["risk_high"] = np.nan_to_num(low), np.nan_to_num(high)
    return trial.known.histories.items.select(*ITEM, **columns)


def _plant_row(trial: Trial, ahead: Forecast, prices: Jobs) -> pl.DataFrame:
    outlook = plant_outlook(trial.known, ahead, prices)
    figures = {
        "expected_failures": outlook.expected_failures,
        "failures_low": outlook.bounds[0],
        "failures_high": outlook.bounds[1],
        "failures": trial.plant_failures,
        "risk": outlook.risk,
        "risk_low": outlook.risk_bounds[0],
        "risk_high": outlook.risk_bounds[1],
        "lost": trial.plant_lost,
    }
    return pl.DataFrame([figures], dict.fromkeys(figures, pl.Float64))


def scores(forecasts: pl.DataFrame) -> dict[str, dict[str, float]]:
    """Log loss, mean absolute error and coverage of the 90% bounds, by forecaster."""
    failures = pl.col("failures")
    measures: dict[str, Callable[[str], pl.Expr]] = {
        "log_loss": lambda name: pl.col(f"{name}_loss"),
        "mean_absolute_error": lambda name: (pl.col(name) - failures).abs(),
        "coverage": lambda name: failures.is_between(f"{name}_low", f"{name}_high"),
    }
    return {
        measure: {name: forecasts.select(of(name).mean()).item() for name in FORECASTERS}
        for measure, of in measures.items()
    }


def _held(outcome: str, name: str) -> pl.Expr:
    """A sum of equal prices may differ from their multiple in the last digit."""
    return pl.col(outcome).is_between(
        pl.col(f"{name}_low") * (1 - 1e-9), pl.col(f"{name}_high") * (1 + 1e-9)
    )


def total_scores(totals: pl.DataFrame) -> dict[str, float]:
    """The plant's failures, summed over the dates, and the share of dates within the bounds."""
    return totals.select(
        forecast=pl.sum("expected_failures"),
        actual=pl.sum("failures"),
        coverage=_held("failures", "failures").mean(),
    ).row(0, named=True)


def risk_scores(record: TrackRecord) -> dict[str, float | None]:
    """The share of items within their bounds, and of the loss that fell on the top tenth.

    The latter is a mean over the dates, so that one dear order cannot decide it.
    """

    def caught(ranked_by: str) -> pl.Expr:
        rank = pl.col(ranked_by).rank("ordinal", descending=True)
        on_top = rank <= (pl.len() / 10).ceil()
        share = ((pl.col("lost") * on_top).sum() / pl.sum("lost")).over("trial")
        return share.filter(pl.col("trial").is_first_distinct()).fill_nan(None).mean()

    of_items = record.forecasts.select(
        coverage=_held("lost", "risk").mean(),
        top_tenth_share=caught("risk"),
        pareto_top_tenth_share=caught("lost_before"),
    )
    of_plant = record.totals.select(
        forecast=pl.sum("risk"), actual=pl.sum("lost"), total_coverage=_held("lost", "risk").mean()
    )
    return of_items.hstack(of_plant).row(0, named=True)


def _baselines(known: Timelines, horizon: Floats) -> dict[str, NegativeBinomial]:
    history = recurrences(known.time[known.failed], known.item[known.failed], known.observed)
    steady = history.failures * horizon / np.maximum(known.observed, 1e-300)
    curve = fit_power_law(history)
    with np.errstate(over="ignore"):
        trend = curve.expected_failures(known.observed + horizon) - history.failures
    # On one or two failures Crow-AMSAA can give any number at all, which would flatter us.
    usable = (history.failures >= _FEWEST_FOR_CROW_AMSAA) & (trend < 1e9)
    trend = np.where(usable, trend, steady)
    return {
        "constant_rate": NegativeBinomial(steady, steady),
        "crow_amsaa": NegativeBinomial(trend, trend),
    }
