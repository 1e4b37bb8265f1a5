import numpy as np
import pytest
from scipy import stats

import wearout
from tests.life.samples import suspended_lives
from tests.life.test_hard_cases import true_optimum


@pytest.mark.parametrize("layout", ["equal", "gaps in the labels", "shuffled", "named"])
def test_each_group_reaches_its_own_optimum(layout):
    times, failed = suspended_lives(0, 1200)
    group = np.repeat(np.arange(60), 20)
    if layout != "equal":
        group = np.sort(3 * (60 * np.random.default_rng(1).random(1200) ** 2).astype(int))
    if layout in ("shuffled", "named"):
        group = np.random.default_rng(2).permutation(group)
    if layout == "named":
        group = np.char.add("pump ", group.astype(str))
    fleet = wearout.fit_fleet(times, failed, group=group)
    assert fleet.group.tolist() == sorted(set(group.tolist()))
    for place, label in enumerate(fleet.group):
        own, failing = times[group == label], failed[group == label]
        shape, scale = true_optimum(own, failing)
        law = stats.weibull_min(shape, scale=scale)
        height = law.logpdf(own[failing]).sum() + law.logsf(own[~failing]).sum()
        found = fleet.shape[place], fleet.scale[place], fleet.log_likelihood[place]
        assert found == pytest.approx((shape, scale, height), rel=1e-7)


def test_counts_late_entry_and_standard_errors_match_single_fits():
    times, failed = suspended_lives(1, 300)
    random = np.random.default_rng(3)
    group, count = random.integers(5, size=300), random.integers(1, 4, 300)
    entry = times * random.uniform(0, 0.5, 300)
    fleet = wearout.fit_fleet(times, failed, group=group, count=count, entry=entry)
    for label in range(5):
        rows = np.repeat(np.flatnonzero(group == label), count[group == label])
        fit = wearout.fit_life(times[rows], failed[rows], entry=entry[rows])
        assert (fleet.shape[label], fleet.shape_error[label], fleet.scale_error[label]) == (
            pytest.approx((fit.shape, fit.standard_error("shape"), fit.standard_error("scale")))
        )


def test_a_group_with_no_fit_says_why_and_spoils_no_other():
    times = [10, 25, 40, 5, 6, 7, 7, -1, 9]
    group = ["good"] * 3 + ["unfailed"] * 2 + ["tied"] * 2 + ["wrong"] * 2
    fleet = wearout.fit_fleet(times, list("FFFSSFFFF"), group=group)
    assert fleet.shape[0] == pytest.approx(true_optimum(np.array(times[:3]), np.ones(3, bool))[0])
    assert "no failures" in fleet.reasons["unfailed"]
    assert "spread" in fleet.reasons["tied"]
    assert "negative" in fleet.reasons["wrong"]
    frame = fleet.to_frame()
    assert frame["shape"].is_null().to_list() == [False, True, True, True]
    assert frame["reason"].is_null().to_list() == [True, False, False, False]
