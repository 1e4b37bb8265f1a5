"""Values frozen from surpyval 0.30, lifelines 0.30.3 and predictr 0.1.37, on the same lives."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import wearout
from tests.life.samples import sample, spindles, suspended_lives

SURPYVAL = list(csv.reader(Path(__file__).with_name("surpyval_fits.csv").read_text().split()))[1:]


@pytest.mark.parametrize(("kind", "dist", "first", "second", "log_likelihood"), SURPYVAL)
def test_every_distribution_and_censoring_matches_surpyval(
    kind, dist, first, second, log_likelihood
):
    fit = wearout.fit_life(**sample(kind), dist=dist)
    assert list(fit.parameters.values()) == pytest.approx([float(first), float(second)], rel=1e-5)
    assert fit.log_likelihood == pytest.approx(float(log_likelihood), abs=2e-6)


def test_a_threshold_matches_surpyval():
    times, failed = suspended_lives(5, 200, shape=3)
    fit = wearout.fit_life(times + 50, failed, dist="weibull3")
    assert list(fit.parameters.values()) == pytest.approx([3.12603, 109.5284, 42.3979], rel=1e-4)
    assert fit.log_likelihood == pytest.approx(-675.373794, abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "dist", "errors"),
    [
        ("right", "weibull", {"shape": 0.258872, "scale": 6.91598}),
        ("truncated", "weibull", {"shape": 0.321506, "scale": 11.63115}),
        ("interval", "weibull", {"shape": 0.250867, "scale": 5.74148}),
        ("right", "lognormal", {"mu": 0.0817987, "sigma": 0.0632171}),
    ],
)
def test_standard_errors_match_lifelines(kind, dist, errors):
    fit = wearout.fit_life(**sample(kind), dist=dist)
    assert {name: fit.standard_error(name) for name in errors} == pytest.approx(errors, rel=1e-4)


def test_fisher_bounds_follow_from_predictrs_standard_error():
    fit = wearout.fit_life(*spindles(), bounds="fisher")
    factor = np.exp(1.959964 * 0.3453118 / 1.391818)
    assert fit.bounds("shape") == pytest.approx([1.391818 / factor, 1.391818 * factor], rel=1e-5)


def test_kaplan_meier_matches_lifelines():
    steps = wearout.kaplan_meier(*spindles())
    shown = steps.filter(steps["time"].is_in([160.0, 2526.0, 5806.0]))
    expected = [
        [0.928571, 0.743482, 0.981642],
        [0.728778, 0.481414, 0.872031],
        [0.236178, 0.017044, 0.599606],
    ]
    assert shown["reliability", "lower", "upper"].to_numpy() == pytest.approx(
        np.array(expected), abs=1e-6
    )


def test_kaplan_meier_with_late_entry_matches_lifelines():
    lives = sample("truncated")
    steps = wearout.kaplan_meier(lives["times"], lives["upper"] < np.inf, entry=lives["entry"])
    assert steps.filter(steps["time"] <= 100)["reliability"][-1] == pytest.approx(0.3432848)


@pytest.mark.parametrize(
    ("dist", "peer"),
    [
        ("weibull", lambda shape, scale: stats.weibull_min(shape, scale=scale)),
        ("weibull3", lambda shape, scale, shift: stats.weibull_min(shape, shift, scale)),
        ("exponential", lambda shape, scale: stats.expon(scale=scale)),
        ("lognormal", lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu))),
        ("normal", stats.norm),
        ("logistic", stats.logistic),
        ("loglogistic", lambda shape, scale: stats.fisk(shape, scale=scale)),
        ("sev", stats.gumbel_l),
        ("erlang", lambda shape, scale: stats.gamma(shape, scale=scale)),
    ],
)
def test_the_curves_and_moments_match_scipy(dist, peer):
    fit = wearout.fit_life(**sample("right"), dist=dist)
    law, ages = peer(*fit.parameters.values()), np.array([30.0, 90, 250])
    assert fit.reliability(ages) == pytest.approx(law.sf(ages))
    assert fit.density(ages) == pytest.approx(law.pdf(ages))
    assert fit.hazard(ages) == pytest.approx(law.pdf(ages) / law.sf(ages))
    assert fit.risk(90, 5000) == pytest.approx(5000 * law.cdf(90))
    assert fit.interval_for(reliability=0.8) == pytest.approx(law.isf(0.8))
    assert fit.interval_for(0.8, survived=50) == pytest.approx(law.isf(0.8 * law.sf(50)) - 50)
    assert (fit.mean, fit.standard_deviation) == pytest.approx((law.mean(), law.std()))


@pytest.mark.parametrize("ranks", ["benard", "exact"])
def test_regression_matches_a_plain_least_squares_line(ranks):
    times = np.sort(sample("complete")["times"])
    order = np.arange(1, 61)
    shares = (order - 0.3) / 60.4 if ranks == "benard" else stats.beta(order, 61 - order).median()
    x, y = np.log(times), np.log(-np.log1p(-shares))
    on_x, on_y = stats.linregress(y, x), stats.linregress(x, y)
    rrx, rry = (wearout.fit_life(times, method=it, ranks=ranks) for it in ("rrx", "rry"))
    assert (rrx.shape, rrx.scale) == pytest.approx((1 / on_x.slope, np.exp(on_x.intercept)))
    assert (rry.shape, rry.scale) == pytest.approx(
        (on_y.slope, np.exp(-on_y.intercept / on_y.slope))
    )
