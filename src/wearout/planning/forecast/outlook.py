"""The whole plant over the horizon, with the items that have not failed yet."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Bools, Floats
from wearout.histories.model import Histories
from wearout.planning.forecast.blend import Forecast
from wearout.planning.forecast.consequences import Jobs
from wearout.planning.forecast.plant_past import Timing
from wearout.planning.forecast.risk import Loss, item_losses
from wearout.planning.items import Items
from wearout.planning.models.counts import NegativeBinomial, bounds

# Booked prices wander, with wages, contracts and the machines' ages.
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
    timing, current = Timing(ago, span), failed & running[timelines.item]
    unseen = _unseen(items, ago, span, first, timing.past(current).rate() - known)
    drift = timing.past(failed).drift(chance=1)
    total = known + unseen
    variance = counts.variance[running].sum() + unseen + drift * total**2
    low, high = bounds(NegativeBinomial(np.array([total]), np.array([variance])))

    def per_event(field: str) -> Floats:
        both = np.nan_to_num([getattr(it, field) for it in (prices.repair, prices.failure)])
        return np.asarray(both[main.astype(np.int64), timelines.item])

    means, scatters = per_event("mean"), per_event("scatter")
    size, scatter = means[first], scatters[first]
    unseen_risk = unseen * size.sum() / max(len(size), 1)
    risk = np.nansum(losses.mean[running]) + unseen_risk
    past = prices.past(main)
    if scatters[failed].any():
        # An ageing plant keeps meeting big jobs for the first time, which no item's past prices.
        unforetold = timing.past(current, past).beyond(risk)
        risk, unseen_risk = risk + unforetold, unseen_risk + unforetold
    drift += _PRICE_DRIFT**2 * bool(np.any(prices.failure.scatter > 0))
    variance = np.nansum(losses.variance[running]) + drift * risk**2
    variance += unseen * (size**2 + scatter**2).sum() / max(len(size), 1)
    if past[failed].any():
        own = timing.past(failed, past / past[failed].mean()).drift(chance=0)
        variance = max(variance, np.expm1(own) * risk**2)
    chance = 1 - np.exp(-unseen) * np.prod(1 - counts.chance[running])
    least, most = Loss(np.array([chance]), np.array([risk]), np.array([variance])).bounds(many=True)
    sizes = means[failed]
    if not scatters[failed].any() and np.ptp(sizes) == 0:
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


def _unseen(items: Items, ago: Floats, span: float, first: Bools, left_over: float) -> float:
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
    # The known items' own priors hold part of the lesser measure already.
    return float(np.clip(left_over, min(of_newcomers, once) / 2, max(of_newcomers, once)))
