"""The recent rate and its memory, against sums by hand and simulations with known truth."""

from dataclasses import replace

import numpy as np
import pytest

from tests.planning.simulation import timelines_of
from wearout.planning.forecast.blend import forecast
from wearout.planning.forecast.memory import Memory
from wearout.planning.forecast.recent import Tuning, recent_rates
from wearout.planning.models.prior import Prior


def every(timelines):
    return np.ones(len(timelines.item), dtype=bool)


def logged(random, rates, days=2000):
    """Assets × parts at these rates. As in a log, a part that never failed is not there."""
    counts = random.poisson(rates * days)
    asset, part = np.nonzero(counts)
    gaps = [np.diff(np.sort(random.uniform(0, days, it)), prepend=0) for it in counts[asset, part]]
    timelines = replace(
        timelines_of(gaps, pool=part),
        asset=asset,
        observed=np.full(len(asset), float(days)),
        start_age=np.full(len(asset), np.nan),
    )
    return timelines, rates[asset, part]


def test_the_recent_rate_is_the_manuals_formula():
    timelines = timelines_of([[100, 100, 100], [300]], running=100.0)
    long_run = recent_rates(timelines, every(timelines))(Tuning()).value[0]
    faded, time = 1 / 8 + 1 / 4 + 1 / 2, (1 - 1 / 16) * 100 / np.log(2)
    activity = (faded + 4) / (long_run * time + 4)
    rate = recent_rates(timelines, every(timelines))(Tuning(half_life=100, steadiness=2))
    assert rate.value[0] == pytest.approx((faded + 2) / (time + 2 / (activity * long_run)))


def test_a_memory_has_the_mean_and_variance_of_its_mixture():
    timelines, horizon = timelines_of([[5, 5, 5, 300]], running=400.0), np.array([365.0])
    tunings = {Tuning(): 0.25, Tuning(half_life=50): 0.75}
    long, short, both = (
        Memory(it).counts(timelines, horizon, every(timelines))
        for it in (*({one: 1.0} for one in tunings), tunings)
    )
    assert both.mean == pytest.approx(0.25 * long.mean + 0.75 * short.mean)
    apart = 0.25 * 0.75 * (long.mean - short.mean) ** 2
    assert both.variance == pytest.approx(0.25 * long.variance + 0.75 * short.variance + apart)
    assert Memory(tunings).half_life == 50


def test_a_rare_fault_is_not_forecast_as_if_every_asset_had_had_it():
    random = np.random.default_rng(0)
    rates = np.append(1 / 300, np.full(20, 1 / 20_000)) * random.exponential(size=(150, 21))
    timelines, truth = logged(random, rates)
    rare = timelines.pool > 0
    ahead = forecast(timelines, np.full(len(timelines), 365.0), Prior(learns=True)).counts.mean
    assert timelines.total(timelines.failed)[rare].sum() / 2000 > 4 * truth[rare].sum()
    # A pool has only a repeat or two to go by, so its prior half a failure shows.
    assert 0.5 < ahead[rare].sum() / (365 * truth[rare].sum()) < 2
    assert ahead[~rare].sum() == pytest.approx(365 * truth[~rare].sum(), rel=0.15)


def test_a_part_that_one_machine_alone_has_keeps_its_rate():
    random, rates = np.random.default_rng(1), np.zeros((100, 2))
    rates[:, 0], rates[0, 1] = 1 / 300, 1 / 50
    timelines, _ = logged(random, rates)
    rate = recent_rates(timelines, every(timelines))(Tuning(silent_assets=True)).value
    shown = timelines.total(timelines.failed) / 2000
    assert rate[timelines.pool == 1] == pytest.approx(shown[timelines.pool == 1], rel=0.03)


def test_groups_whose_rates_wander_do_not_discredit_a_wearing_parts_model():
    random, days = np.random.default_rng(3), 3000
    groups = []
    for _ in range(60):
        monthly = random.poisson(np.exp(np.cumsum(random.normal(0, 0.25, 100))).clip(0.1, 8))
        times = 30 * (np.repeat(np.arange(100), monthly) + random.uniform(size=monthly.sum()))
        groups.append(np.diff(np.sort(times), prepend=0))
    engines = [own[np.cumsum(own) < days] for own in 1500 * random.weibull(4, (6, 5))]
    single = np.arange(66) >= 60
    timelines = replace(
        timelines_of(groups + engines, pool=np.where(single, 6, np.arange(66) % 6)),
        observed=np.full(66, float(days)),
        single=single,
        mixed=~single,
    )
    weight = forecast(timelines, np.full(66, 365.0), Prior(learns=True)).change_outs.weight
    assert weight[single].min() > 0.8 > 0.3 > weight[~single].max()
