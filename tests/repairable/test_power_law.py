import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.repairable.simulate import history_of, power_law_times
from wearout.repairable.bounds import beta_bounds, mtbf_bounds, next_failure_bounds
from wearout.repairable.fit_test import cramer_von_mises
from wearout.repairable.overhaul import best_overhaul
from wearout.repairable.power_law import PowerLaw, fit_power_law
from wearout.repairable.recurrences import recurrences
from wearout.repairable.trend import laplace, lewis_robinson, mil_hdbk_189, pooled_mil_hdbk_189

MACHINES = 20_000
# Four standard errors of a 90% coverage, or of a 5% size, over that many machines.
COVERAGE_ERROR, SIZE_ERROR = 0.0085, 0.0062


def coverage(bounds, truth):
    fitted = ~np.isnan(bounds[0])
    return np.mean(((bounds[0] <= truth) & (truth <= bounds[1]))[fitted])


def test_the_closed_form():
    curve = fit_power_law(history_of([1, 2, 4], end=8))
    beta = 3 / (6 * np.log(2))
    assert curve.beta == pytest.approx(beta)
    assert curve.lambda_ == pytest.approx(3 / 8**beta)
    assert curve.next_failure == pytest.approx((4 / curve.lambda_) ** (1 / beta))
    assert curve.intensity(8.0) == pytest.approx(1 / curve.instantaneous_mtbf)
    assert curve.expected_failures(0.0) == 0


@given(
    st.lists(st.lists(st.floats(0, 100), max_size=6).map(np.round), min_size=1, max_size=5),
    st.sampled_from([np.nan, 0, 50, 100]),
    st.sampled_from([1e-6, 1, 1e9]),
)
def test_a_machine_fits_the_same_alone_or_among_others_and_in_any_unit(machines, end, unit):
    def answers(history):
        bounds = [*mtbf_bounds(history, 0.9), *next_failure_bounds(history, 0.9)]
        return np.array(
            [
                fit_power_law(history).beta,
                *beta_bounds(history, 0.9),
                *(np.where(bound < 1e200, bound, np.inf) / history.end for bound in bounds),
                mil_hdbk_189(history).p_value,
                laplace(history).p_value,
                lewis_robinson(history).p_value,
                cramer_von_mises(history).statistic,
            ]
        )

    group = np.repeat(np.arange(len(machines)), [len(times) for times in machines])
    ends = np.full(len(machines), end * unit)
    together = answers(recurrences(np.concatenate(machines)[::-1] * unit, group[::-1], ends))
    alone = np.hstack([answers(history_of(times, end)) for times in machines])
    np.testing.assert_allclose(together, alone, rtol=1e-6)


def test_the_correction_removes_the_bias():
    history = history_of(power_law_times(MACHINES, 8, beta=2, seed=1))
    assert fit_power_law(history).beta.mean() == pytest.approx(2 * 8 / 6, rel=0.015)
    assert fit_power_law(history, unbiased=True).beta.mean() == pytest.approx(2, rel=0.015)


@pytest.mark.parametrize(("failures", "beta"), [(2, 1), (5, 0.6), (20, 2.5)])
def test_bounds_are_exact_when_the_record_stops_at_a_failure(failures, beta):
    times = power_law_times(MACHINES, failures + 1, beta, seed=failures)
    history = history_of(times[:, :-1])
    mtbf = history.end ** (1 - beta) / beta
    for bounds, truth in (
        (beta_bounds, beta),
        (mtbf_bounds, mtbf),
        (next_failure_bounds, times[:, -1]),
    ):
        assert coverage(bounds(history, 0.9), truth) == pytest.approx(0.9, abs=COVERAGE_ERROR)


@pytest.mark.parametrize(("expected", "beta"), [(5, 0.6), (20, 2.5)])
def test_bounds_cover_when_the_record_stops_at_a_set_time(expected, beta):
    times, end = power_law_times(MACHINES, 60, beta, seed=expected), expected ** (1 / beta)
    history = history_of(times, end)
    following = times[np.arange(MACHINES), history.failures]
    assert coverage(beta_bounds(history, 0.9), beta) == pytest.approx(0.9, abs=COVERAGE_ERROR)
    assert 0.9 < coverage(mtbf_bounds(history, 0.9), end ** (1 - beta) / beta) < 0.98
    assert coverage(next_failure_bounds(history, 0.9), following) == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize("end", [np.nan, 1.0])
def test_mtbf_bounds_of_a_long_record_reach_the_normal_limit(end):
    count = 100_000
    history = history_of(np.arange(1, count + 1) / (count + 1), end)
    factors = np.ravel(mtbf_bounds(history, 0.9)) / fit_power_law(history).instantaneous_mtbf
    assert np.log(factors) == pytest.approx(stats.norm.ppf([0.05, 0.95]) * (2 / count) ** 0.5, 0.01)


@pytest.mark.parametrize("test", [mil_hdbk_189, laplace, cramer_von_mises])
@pytest.mark.parametrize("end", [np.nan, 12])
def test_a_constant_rate_is_rejected_one_time_in_twenty(test, end):
    times = power_law_times(MACHINES, 12 if np.isnan(end) else 40, beta=1, seed=2)
    assert np.mean(test(history_of(times, end)).p_value < 0.05) == pytest.approx(
        0.05, abs=SIZE_ERROR
    )


@pytest.mark.parametrize("test", [mil_hdbk_189, laplace, lewis_robinson, pooled_mil_hdbk_189])
@pytest.mark.parametrize("beta", [0.4, 2.5])
def test_a_trend_is_found_and_its_direction_told(test, beta):
    result = test(history_of(power_law_times(200, 60, beta, seed=3)))
    assert np.mean((result.p_value < 0.05) & (result.worsening == (beta > 1))) > 0.9


def test_only_lewis_robinson_is_not_fooled_by_clusters():
    gaps = np.random.default_rng(4).weibull(0.5, size=(4000, 60))
    history = history_of(gaps.cumsum(axis=1))
    assert np.mean(laplace(history).p_value < 0.05) > 0.25
    assert np.mean(lewis_robinson(history).p_value < 0.05) == pytest.approx(0.05, abs=0.015)


def test_laplace_and_lewis_robinson_by_hand():
    history = history_of([1, 2, 6, 12])
    score = (3 - 6) / (12 * (1 / 36) ** 0.5)
    assert laplace(history).statistic == pytest.approx(score)
    assert lewis_robinson(history).statistic == pytest.approx(score / (6**0.5 / 3))


def test_cramer_von_mises_agrees_with_scipy_and_rejects_a_bathtub():
    times = np.concatenate([np.arange(1, 16), np.arange(985, 1000)])
    test = cramer_von_mises(history_of(times, end=1000))
    beta = 29 / np.log(1000 / times).sum()
    peer = stats.cramervonmises(times / 1000, "powerlaw", args=(beta,))
    assert test.statistic == pytest.approx(peer.statistic)
    assert test.p_value < 0.001


def test_the_overhaul_interval_is_the_numerical_optimum():
    curve = PowerLaw(np.array([2.5, 1.0, 0.5]), np.full(3, 7.0), np.full(3, 300.0))
    best = optimize.minimize_scalar(
        lambda time: (900 + 200 * 7 * (time / 300) ** 2.5) / time, bounds=(1, 1e4)
    )
    overhaul = best_overhaul(curve, overhaul_cost=900, failure_cost=200)
    assert (overhaul.interval[0], overhaul.cost_rate[0]) == pytest.approx((best.x, best.fun))
    assert np.isnan(overhaul.interval[1:]).all()
