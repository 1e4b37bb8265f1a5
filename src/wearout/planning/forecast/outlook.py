"""The whole plant over the horizon, with the items that have not failed yet."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats
from wearout.histories.model import Histories
from wearout.planning.forecast.blend import Forecast
from wearout.planning.forecast.consequences import Jobs
from wearout.planning.forecast.risk import Loss, item_losses
from wearout.planning.items import Items
from wearout.planning.models.counts import LEVEL, NegativeBinomial, bounds

# The plant's own failures fade by half in this share of the horizon, unless that leaves too few.
_HALF_LIFE, _FEWEST_RECENT = 0.5, 30
# The plant's rate wanders as a whole. This is its usual relative change from period to period,
# and how many of the log's own periods that guess is worth.
_USUAL_DRIFT, _DRIFT_PERIODS, _MOST_PERIODS = 0.2, 2, 12
# Booked prices wander too, with wages, contracts and the machines' ages.
_PRICE_DRIFT = 0.2


@dataclass(frozen=True)
class LastPeriod:
    """What happened in the last horizon. `share` is how much of one the log covers."""

    failures: int
    loss: float
    share: float


@dataclass(frozen=True)
class Outlook:
    """`unseen_failures` are the part of the total that falls on items with no record so far.

    `unseen_risk` is their loss, and that of jobs far dearer than their items' records foretell.
    """

    expected_failures: float
    bounds: tuple[int, int]
    risk: float
    risk_bounds: tuple[float, float]
    unseen_failures: float
    unseen_risk: float
    last_period: LastPeriod


def daily_running(histories: Histories) -> Floats:
    return (histories.items["usage"] * histories.items["uptime"]).to_numpy()


def horizon_days(items: Items) -> int:
    daily = daily_running(items.histories)
    return max(1, round(float(np.median(items.horizon[daily > 0] / daily[daily > 0]))))


def plant_outlook(items: Items, forecast: Forecast, prices: Jobs) -> Outlook:
    timelines, running = items.timelines, items.histories.items["in_service"].to_numpy()
    ago, span = _periods_ago(items)
    failed, main = timelines.failed, timelines.change_out
    counts, losses = forecast.counts, item_losses(forecast, prices)
    known = float(counts.mean[running].sum())

    # The failures that brought their items into the log.
    first = failed & (np.diff(timelines.item, prepend=-1) != 0)
    unseen = _unseen(items, ago, span, first, known)
    drift = _drift(ago[failed], np.ones(failed.sum()), span, chance=1)
    total = known + unseen
    variance = counts.variance[running].sum() + unseen + drift * total**2
    low, high = bounds(NegativeBinomial(np.array([total]), np.array([variance])))

    def per_event(field: str) -> Floats:
        failure, repair = (
            getattr(it, field)[timelines.item] for it in (prices.failure, prices.repair)
        )
        return np.asarray(np.nan_to_num(np.where(main, failure, repair)))

    size, scatter = per_event("mean")[first], per_event("scatter")[first]
    unseen_risk = unseen * size.sum() / max(len(size), 1)
    risk = np.nansum(losses.mean[running]) + unseen_risk
    past = np.nan_to_num(np.where(main, prices.failure.past, prices.repair.past))
    if per_event("scatter")[failed].any():
        current = failed & running[timelines.item]
        unforetold = _unforetold(ago[current], past[current], span, risk)
        risk, unseen_risk = risk + unforetold, unseen_risk + unforetold
    drift += _PRICE_DRIFT**2 * bool(np.any(prices.failure.scatter > 0))
    variance = np.nansum(losses.variance[running]) + drift * risk**2
    variance += unseen * (size**2 + scatter**2).sum() / max(len(size), 1)
    if past[failed].any():
        own = _drift(ago[failed], past[failed] / past[failed].mean(), span, chance=0)
        variance = max(variance, np.expm1(own) * risk**2)
    chance = 1 - np.exp(-unseen) * np.prod(1 - counts.chance[running])
    least, most = Loss(np.array([chance]), np.array([risk]), np.array([variance])).bounds(many=True)
    sizes = per_event("mean")[failed]
    if not per_event("scatter")[failed].any() and np.ptp(sizes) == 0:
        least, most = low * sizes[0], high * sizes[0]

    lately = failed & (ago < 1)
    return Outlook(
        total,
        (int(low[0]), int(high[0])),
        float(risk),
        (float(least[0]), float(most[0])),
        unseen,
        float(unseen_risk),
        LastPeriod(int(lately.sum()), float(past[lately].sum()), min(span, 1.0)),
    )


def _periods_ago(items: Items) -> tuple[Floats, float]:
    """How many horizons ago each event was, and the log began."""
    histories, timelines = items.histories, items.timelines
    if histories.as_of is None:
        horizon = np.maximum(items.horizon, 1e-300)
        ago = (timelines.observed[timelines.item] - timelines.time) / horizon[timelines.item]
        return ago, float(np.median(timelines.observed / horizon))
    days = horizon_days(items)
    before = (histories.as_of - histories.events["date"].dt.date()).dt.total_days().to_numpy()
    start = histories.items["start_date"].dt.date().min()
    assert isinstance(start, datetime.date)
    return (before + 0.5) / days, ((histories.as_of - start).days + 1) / days


def _unseen(items: Items, ago: Floats, span: float, first: Bools, known: float) -> float:
    """What the plant's recent rate leaves over after the known items, within two direct measures.

    One is the recent failures of items that were new to the log. The other is Good and Turing's:
    items seen just once fail as often, together, as those not seen at all.
    """
    timelines = items.timelines
    running = items.histories.items["in_service"].to_numpy()[timelines.item]
    failed, window = timelines.failed & running, min(1, span / 3)
    newcomer = timelines.total(first & (ago < window)) > 0
    of_newcomers = (failed & newcomer[timelines.item]).sum() / window
    once = (first & failed & (timelines.total(failed) == 1)[timelines.item]).sum() / span
    left_over = _recent_rate(ago[failed], np.ones(failed.sum()), span) - known
    # The known items' own priors hold part of the lesser measure already.
    return float(np.clip(left_over, min(of_newcomers, once) / 2, max(of_newcomers, once)))


def _unforetold(ago: Floats, size: Floats, span: float, risk: float) -> float:
    """What the plant's recent loss leaves over after `risk`, as far as it is beyond chance.

    An ageing plant keeps meeting big jobs for the first time, and no item's past prices them.
    This is a James-Stein estimate, so one huge order adds nothing.
    """
    recent = _recency(ago, span) * size
    gap = float(recent.sum()) - risk
    return max(gap - float(recent @ recent) / gap, 0) if gap > 0 else 0


def _recent_rate(ago: Floats, size: Floats, span: float) -> float:
    """The sum of `size` per horizon, with the older ones fading."""
    return float(_recency(ago, span) @ size)


def _recency(ago: Floats, span: float) -> Floats:
    fading = np.log(2) / max(_HALF_LIFE, _FEWEST_RECENT * span / max(len(ago), 1))
    return np.asarray(np.exp(-fading * ago) * fading / -np.expm1(-fading * span))


def _drift(ago: Floats, size: Floats, span: float, chance: float) -> float:
    """The squared relative error of the recent rate at past dates, less `chance` × Poisson's.

    It rests on few periods, so it is widened as Student's bounds are beside the normal's.
    """
    period = min(1, span / 4)
    excess = []
    for back in period * np.arange(1, min(int(0.75 * span / period), _MOST_PERIODS) + 1):
        known = ago >= back
        forecast = _recent_rate(ago[known] - back, size[known], span - back) * period + 1
        actual = size[~known & (ago >= back - period)].sum() + 1
        excess.append(min(np.log(actual / forecast) ** 2, 2) - chance / forecast)
    measured = max(sum(excess), 0) + _DRIFT_PERIODS * _USUAL_DRIFT**2
    periods, upper = len(excess) + _DRIFT_PERIODS, (1 + LEVEL) / 2
    return float(measured / periods * (special.stdtrit(periods, upper) / special.ndtri(upper)) ** 2)
