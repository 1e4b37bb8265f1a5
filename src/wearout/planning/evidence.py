"""Each item's record, model and forecast, as the columns of the risk register."""

from __future__ import annotations

import numpy as np
import polars as pl
from scipy import special

from wearout.core.arrays import Floats
from wearout.core.names import ITEM
from wearout.histories.spans import date_after
from wearout.planning.assessment import Assessment
from wearout.planning.forecast.risk import item_losses, loss_bounds
from wearout.planning.forecast.wearing import life_left
from wearout.planning.models.counts import bounds
from wearout.planning.models.practice import group_medians
from wearout.planning.models.selection import Models
from wearout.records.model import Plant

WEIBULL, POWER_LAW, CONSTANT_RATE = "weibull", "power-law", "constant-rate"
_BAD_ACTOR_MULTIPLE, _BAD_ACTOR_CHANCE, _FEWEST_PEERS = 1.5, 0.95, 3


def evidence(study: Plant, assessment: Assessment) -> pl.DataFrame:
    timelines, costs = assessment.items.timelines, assessment.consequences
    models, counts = assessment.forecast.models, assessment.forecast.counts
    names = assessment.items.histories.items
    low, high = bounds(counts)
    risk = item_losses(assessment.forecast, costs.loss).mean
    risk_low, risk_high = loss_bounds(assessment.forecast, costs.loss, (low, high))
    due_in = life_left(models.life, assessment.situation.wears_out & assessment.in_service, 0.5)
    repaired = assessment.forecast.repairs.mean > 0
    failures = timelines.total(timelines.failed)
    renewed = timelines.total(timelines.failed & timelines.change_out)
    change_outs = np.where(assessment.items.only_repaired, 0, renewed)
    mended = timelines.total(
        assessment.items.histories.events["repair"].to_numpy() & timelines.change_out
    )
    direction = np.where(
        models.trend.applies, models.trend.direction, assessment.forecast.repair_trend
    )
    trend = np.array([None, "worsening", "improving"], dtype=object)[direction]
    columns = {
        "failures": failures.astype(np.int64),
        "change_outs": change_outs.astype(np.int64),
        "repairs": (failures - change_outs).astype(np.int64),
        "replacements": timelines.total(~timelines.failed & ~timelines.installed).astype(np.int64),
        "mostly_repaired": assessment.items.only_repaired | (mended > renewed / 2),
        "age": np.where(models.life.age_known, models.life.age, np.nan),
        "least_age": models.life.least_age,
        "on_condition": models.life.on_condition & models.life.applies,
        "likely_age": models.life.age,
        "horizon": assessment.items.horizon,
        **models.estimates(),
        "trend": pl.Series(trend.tolist(), dtype=pl.String),
        "suspected_trend": models.trend.suspected,
        "trend_p": models.trend.p_value,
        "bad_actor": _bad_actor_multiples(models, renewed * ~names["unplaced"].to_numpy()),
        "model_weight": counts.weight,
        "model_failures": counts.model.mean,
        "recent_failures": counts.recent.mean,
        "expected_failures": counts.mean,
        "expected_repairs": assessment.forecast.repairs.mean,
        "failures_low": low.astype(np.int64),
        "failures_high": high.astype(np.int64),
        "failure_probability": counts.chance,
        "consequence": np.where(
            repaired, risk / np.maximum(counts.mean, 1e-300), costs.per_failure
        ),
        "risk": risk,
        "risk_low": risk_low,
        "risk_high": risk_high,
        "repair_cost": np.where(repaired | costs.minor, costs.repair_cost, np.nan),
        "booked_cost": costs.booked.failure.of_its_kind.mean,
        "likely_due_in": due_in,
        "likely_due": date_after(due_in, study, assessment.items.histories),
        "newcomer": assessment.forecast.newcomer,
        "failure_cost": costs.failure_cost,
        "planned_cost": costs.planned_cost,
        "failure_cost_source": pl.Series(
            costs.money.failure.worded_source(costs.loses_output), dtype=pl.String
        ),
        "planned_cost_source": pl.Series(costs.money.planned.worded_source(), dtype=pl.String),
        "criticality": assessment.items.facts["criticality"],
    }
    kept = (*ITEM, "unplaced", "process", "in_service", "mixed", "observed", "usage", "end_date")
    return names.select(kept).with_row_index("item").hstack(pl.DataFrame(columns))


def _bad_actor_multiples(models: Models, failures: Floats) -> Floats:
    """How many times as often as the rest of its pool an item fails, if plainly more; else NaN."""
    posterior, pool = models.life.posterior, models.life.fit.pool
    log_lives = np.log(posterior.mean_life)
    centre = posterior.mean(log_lives)
    spread = np.sqrt(posterior.variance(log_lives))
    known = models.life.applies
    log_multiple = group_medians(centre[known], pool[known], pool.max() + 1)[pool] - centre
    chance = special.ndtr((log_multiple - np.log(_BAD_ACTOR_MULTIPLE)) / spread)
    peers = np.bincount(pool, known)[pool]
    enough = (peers >= _FEWEST_PEERS) & (failures >= 3)
    # Where half of a pool hardly runs, its median is no measure of the others.
    rate = np.where(known, np.exp(-centre), 0)
    others = (np.bincount(pool, rate)[pool] - rate) / np.maximum(peers - 1, 1)
    multiple = np.minimum(np.exp(log_multiple), rate / np.maximum(others, 1e-300))
    plain = (chance >= _BAD_ACTOR_CHANCE) & (multiple >= _BAD_ACTOR_MULTIPLE)
    return np.where(known & enough & plain, multiple, np.nan)
