import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from tests.repairable.simulate import history_of, power_law_times
from wearout.repairable.availability import availability
from wearout.repairable.fleet import fit_fleet
from wearout.repairable.mean_cumulative import mean_cumulative
from wearout.repairable.recurrences import recurrences

BETA, FLEETS = 1.6, 600
ENDS = np.linspace(0.5, 3, 40)
# Three standard errors of a 90% coverage over that many fleets.
COVERAGE_ERROR = 0.037


@pytest.fixture(scope="module")
def fleets():
    return [history_of(power_law_times(len(ENDS), 30, BETA, seed), ENDS) for seed in range(FLEETS)]


def test_the_fleet_fit_is_the_numerical_optimum(fleets):
    def cost(logs):
        rate, beta = np.exp(logs)
        times = fleets[0].times
        return rate * (ENDS**beta).sum() - np.log(rate * beta * times ** (beta - 1)).sum()

    curve = fit_fleet(fleets[0], 0.9).curve
    best = np.exp(optimize.minimize(cost, [0, 0]).x)
    assert [curve.lambda_[0], curve.beta[0]] == pytest.approx(best, rel=1e-5)


def test_the_fleets_bounds_cover_and_like_machines_pass_as_alike(fleets):
    fits = [fit_fleet(history, 0.9) for history in fleets]
    mtbf = ENDS[-1] ** (1 - BETA) / BETA
    for held in (
        [fit.beta_bounds[0] < BETA < fit.beta_bounds[1] for fit in fits],
        [fit.mtbf_bounds[0] < mtbf < fit.mtbf_bounds[1] for fit in fits],
        [fit.alike_p > 0.1 for fit in fits],
    ):
        assert np.mean(held) == pytest.approx(0.9, abs=COVERAGE_ERROR)


def test_a_bad_machine_makes_the_fleet_unlike():
    times = power_law_times(5, 200, beta=1, seed=1) / np.array([[1], [1], [1], [1], [6]])
    assert fit_fleet(history_of(times, 10), 0.9).alike_p < 1e-6


@pytest.mark.parametrize("times", [[], [5], [5, 5]])
def test_a_fleet_with_no_failure_before_its_end_has_no_fit(times):
    assert fit_fleet(recurrences(times, [0] * len(times), [5, 3]), 0.9) is None


def test_the_mean_cumulative_bounds_cover(fleets):
    held = []
    for history in fleets:
        estimate = mean_cumulative(history)
        at = np.searchsorted(estimate.times, 2) - 1
        lower, upper = estimate.bounds(0.9)
        held.append(lower[at] < 2**BETA < upper[at])
    assert np.mean(held) == pytest.approx(0.9, abs=COVERAGE_ERROR)


def test_the_mean_cumulative_bounds_cover_in_a_fleet_of_four():
    held = []
    for seed in range(FLEETS):
        lower, upper = mean_cumulative(history_of(power_law_times(4, 40, 1, seed), 10)).bounds(0.9)
        held.append(lower[-1] < 10 < upper[-1])
    assert np.mean(held) == pytest.approx(0.9, abs=COVERAGE_ERROR)


@given(
    st.lists(
        st.tuples(st.lists(st.integers(1, 9), max_size=5), st.integers(0, 9)),
        min_size=2,
        max_size=6,
    )
)
def test_the_mean_cumulative_function_equals_its_definition(machines):
    times = [time for failures, _ in machines for time in failures]
    group = [index for index, (failures, _) in enumerate(machines) for _ in failures]
    estimate = mean_cumulative(recurrences(times, group, [end for _, end in machines]))
    mean, residuals = 0, np.zeros(len(machines))
    for time, ours, error in zip(
        estimate.times, estimate.mean, estimate.standard_error, strict=True
    ):
        watched = np.array([end >= time for _, end in machines])
        counts = np.array([failures.count(time) for failures, _ in machines]) * watched
        step = counts.sum() / watched.sum()
        mean += step
        residuals += watched * (counts - step) / watched.sum()
        assert (ours, error**2) == pytest.approx((mean, residuals @ residuals))
    assert len(estimate.times) == len({t for times, end in machines for t in times if t <= end})


def machines_with(uptime, repairs):
    return availability(np.array(uptime), np.array([1, 1]), np.array(repairs), np.array([0, 1]))


def test_importance_is_the_slope_of_the_lines_availability():
    base, nudge = machines_with([90.0, 40.0], [10.0, 10.0]), 1e-6
    longer = machines_with([90.0, 40.0 + nudge], [10.0, 10.0])
    quicker = machines_with([90.0, 40.0], [10.0, 10.0 - nudge])
    assert base.series_share == pytest.approx(0.9 * 0.8)
    for changed, importance in (longer, base.mtbf_importance), (quicker, base.mttr_importance):
        slope = (changed.series_share - base.series_share) / nudge
        assert (base.series_importance * importance)[1] == pytest.approx(slope, rel=1e-5)


def test_an_untimed_repair_counts_as_a_usual_one():
    result = availability(
        np.array([80.0, 50.0]),
        np.array([2, 1]),
        np.array([10, np.nan, np.nan]),
        np.array([0, 0, 1]),
    )
    assert result.share[0] == pytest.approx(0.8)
    assert np.isnan(result.share[1])


def test_availability_bounds_cover():
    random, machines = np.random.default_rng(1), 20_000
    lower, upper = availability(
        random.gamma(8, 90, machines),
        np.full(machines, 8),
        random.exponential(10, machines * 3),
        np.repeat(np.arange(machines), 3),
    ).bounds(0.9)
    assert [np.mean(lower > 0.9), np.mean(upper < 0.9)] == pytest.approx([0.05, 0.05], abs=0.0062)


@pytest.mark.parametrize(("most", "times"), [(3, [2, 4, 6]), (9, [1, 2, 3, 4, 5, 6])])
def test_thinning_keeps_even_steps_and_the_last(most, times):
    estimate = mean_cumulative(history_of([[1, 3, 5], [2, 4, 6]], 9)).thinned(most)
    assert estimate.times.tolist() == times
    assert estimate.mean == pytest.approx(np.array(times) / 2)
