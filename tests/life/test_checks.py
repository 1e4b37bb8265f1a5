"""Exploration and validation, against SciPy and against lives whose truth is known."""

import itertools

import numpy as np
import pytest
from scipy import stats

import wearout
from tests.life.samples import sample, spindles, suspended_lives, weibull_lives
from wearout.life import goodness
from wearout.life.choices import Choices
from wearout.life.exploration import serial_correlation
from wearout.life.fitting import fit_lives
from wearout.life.lives import right_censored


def answer(*lives, **options):
    return wearout.fit_life(*lives, **options).to_dict()["fits"][0]


def checked(times, failed=True):
    fit = fit_lives(right_censored(times, failed), Choices())
    return fit, {test.name: test for test in goodness.fit_tests(fit).tests}


def test_the_statistics_of_a_complete_sample_match_scipy():
    times = sample("complete")["times"]
    fit, tests = checked(times)
    shape, scale = fit.model.parameters.values()
    law = stats.weibull_min(shape, scale=scale)
    known = {"c": shape, "loc": 0, "scale": scale}
    peer = stats.goodness_of_fit(stats.weibull_min, times, known_params=known, n_mc_samples=1)
    counts = np.histogram(law.cdf(times), np.linspace(0, 1, 11))[0]
    assert {name: test.statistic for name, test in tests.items()} == pytest.approx(
        {
            "anderson_darling": peer.statistic,
            "kolmogorov_smirnov": stats.kstest(times, law.cdf).statistic,
            "chi_square": stats.chisquare(counts).statistic,
        }
    )


def test_p_values_are_uniform_despite_suspensions_and_estimated_parameters(monkeypatch):
    monkeypatch.setattr(goodness, "_REPLICATES", 99)
    results = [checked(*suspended_lives(seed, 25))[1] for seed in range(120)]
    for name in ("anderson_darling", "kolmogorov_smirnov"):
        assert stats.kstest([each[name].p_value for each in results], "uniform").pvalue > 0.01


def test_two_populations_mixed_are_rejected():
    random = np.random.default_rng(0)
    times = np.append(weibull_lives(random, 30, 6, 20), weibull_lives(random, 30, 6, 200))
    assert [test.p_value < 0.01 for test in checked(times)[1].values()] == [True] * 3


def test_a_test_that_does_not_hold_is_left_out_with_the_reason():
    spans = answer(**sample("interval"))
    assert (spans["tests"], "exact failure times" in spans["tests_note"]) == ([], True)
    suspended = answer(*spindles())
    assert "chi_square" not in [test["name"] for test in suspended["tests"]]
    assert suspended["aicc"] == pytest.approx(2 * 106.3047 + 4 + 12 / 27, abs=1e-3)


def test_few_lives_cannot_tell_distributions_apart_and_many_can():
    few = wearout.fit_life(*spindles()).compare()
    assert few["plausible"].sum() > 4
    many = wearout.fit_life(np.exp(np.random.default_rng(0).normal(5, 1, 600))).compare()
    assert many.filter("plausible")["distribution"].to_list() == ["lognormal"]


def test_shortening_lives_show_a_trend_but_sorted_ones_are_not_tested():
    times = weibull_lives(np.random.default_rng(0), 40, 3) * np.geomspace(1, 0.15, 40)
    order = answer(times)["order"]
    assert (order["trend_p"] < 0.01, order["worsening"], order["serial_p"] < 0.01) == (True,) * 3
    assert answer(np.sort(times))["order"] is None


def test_serial_correlation_is_standardised_over_every_order():
    orders = [serial_correlation(np.array(it, float)) for it in itertools.permutations(range(6))]
    correlations, p_values = np.array(orders).T
    scores = (correlations - correlations.mean()) / correlations.std()
    assert p_values == pytest.approx(2 * stats.norm.sf(np.abs(scores)))


@pytest.mark.parametrize(
    ("shape", "wear"), [(0.5, "early-failures"), (1, "unproven"), (3, "wear-out")]
)
def test_wear_is_claimed_only_where_the_bounds_show_it(shape, wear):
    assert answer(stats.weibull_min(shape).ppf((np.arange(30) + 0.5) / 30))["wear"] == wear
