import numpy as np
import pytest
from scipy import optimize, special, stats

import wearout
from tests.life.samples import spindles, suspended_lives, weibull_lives

DROP = stats.chi2(1).ppf(0.95) / 2


def profile(law_at, times, failed, limits):
    """The highest log-likelihood over the log of the one parameter that is left free."""

    def loss(log_free):
        law = law_at(np.exp(log_free))
        return -law.logpdf(times[failed]).sum() - law.logsf(times[~failed]).sum()

    return -optimize.minimize_scalar(loss, bounds=np.log(limits), method="bounded").fun


def test_likelihood_bounds_lie_where_an_independent_profile_has_fallen_by_the_critical_value():
    times, failed = spindles()
    fit = wearout.fit_life(times, failed)
    # Each bound pins one point of the reliability curve.
    pinned = [
        *((age, 0.9) for age in fit.interval_bounds(0.9)),
        *((2000, share) for share in fit.reliability_bounds(2000)),
        *((scale, np.exp(-1)) for scale in fit.bounds("scale")),
    ]
    for age, share in pinned:

        def law(shape, age=age, share=share):
            return stats.weibull_min(shape, scale=age / (-np.log(share)) ** (1 / shape))

        height = profile(law, times, failed, (0.2, 6))
        assert fit.log_likelihood - height == pytest.approx(DROP, abs=1e-4)


@pytest.mark.parametrize(
    ("dist", "name", "law", "limits"),
    [
        ("gamma", "shape", lambda held, free: stats.gamma(held, scale=free), (100, 1e5)),
        ("lognormal", "mu", lambda held, free: stats.lognorm(free, scale=np.exp(held)), (0.1, 9)),
        ("normal", "scale", lambda held, free: stats.norm(free, held), (100, 1e5)),
    ],
)
def test_so_do_those_of_other_distributions(dist, name, law, limits):
    times, failed = spindles()
    fit = wearout.fit_life(times, failed, dist=dist)
    for bound in fit.bounds(name):
        height = profile(lambda free, bound=bound: law(bound, free), times, failed, limits)
        assert fit.log_likelihood - height == pytest.approx(DROP, abs=1e-4)


def test_so_do_those_of_a_threshold():
    times, failed = suspended_lives(5, 200, shape=3)
    fit = wearout.fit_life(times + 50, failed, dist="weibull3")
    for bound in fit.bounds("threshold"):
        held = wearout.fit_life(np.maximum(times + 50 - bound, 0), failed)
        assert fit.log_likelihood - held.log_likelihood == pytest.approx(DROP, abs=1e-4)


def test_fisher_bounds_of_an_exponential_have_their_closed_form():
    times, failed = spindles()
    fit = wearout.fit_life(times, failed, dist="exponential", bounds="fisher", confidence=0.9)
    mean = times.sum() / 11 * np.exp(np.array([-1, 1]) * special.ndtri(0.95) / np.sqrt(11))
    assert fit.bounds("mean") == pytest.approx(mean, rel=1e-5)
    assert fit.interval_bounds(0.9) == pytest.approx(-np.log(0.9) * mean, rel=1e-5)
    assert fit.reliability_bounds(1000) == pytest.approx(np.exp(-1000 / mean), rel=1e-5)


def test_with_no_failures_weibayes_gives_the_chi_square_bound():
    fit = wearout.fit_life([100, 200, 200], failed=False, shape=2)
    assert fit.scale == pytest.approx(300)
    lowest = 300 / np.sqrt(stats.chi2(2).ppf(0.975) / 2)
    assert fit.bounds("scale") == pytest.approx((lowest, np.inf))


def test_the_default_bounds_hold_the_truth_about_as_often_as_they_claim():
    random = np.random.default_rng(1)
    truth = 100 * np.sqrt(-np.log(0.9))
    bounds = [wearout.fit_life(weibull_lives(random, 30)).interval_bounds(0.9) for _ in range(150)]
    held = sum(low < truth < high for low, high in bounds)
    assert stats.binomtest(int(held), 150, 0.95).pvalue > 0.01


@pytest.mark.parametrize("units", [6, 18])
def test_the_correction_removes_the_bias_of_a_small_samples_shape(units):
    random, shapes = np.random.default_rng(units), []
    for _ in range(400):
        lives = np.sort(weibull_lives(random, units))
        test = np.minimum(lives, lives[5]), np.arange(units) < 6
        shapes.append([wearout.fit_life(*test, unbiased=it).shape for it in (False, True)])
    plain, corrected = np.mean(shapes, axis=0) / 2
    assert plain > 1.25
    assert corrected == pytest.approx(1, abs=0.08)
