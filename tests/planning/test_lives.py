"""Change-outs, repairs, early failures, unknown ages and whole days, against known truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

from tests.planning.simulation import certain, one, timelines_of
from wearout.planning.forecast.blend import forecast
from wearout.planning.models import long_run
from wearout.planning.models.first_lives import likely_age
from wearout.planning.models.prior import Prior
from wearout.planning.models.renewal_counts import renewal_counts
from wearout.planning.models.repair_ageing import find_repair_ageing
from wearout.planning.models.selection import fit_models

LEARNS = Prior(learns=True)


def watched(random, draw, items, window, *, old=False, pools=1):
    """Renewal processes seen through one window, which opens on new or on old machines."""
    lives = []
    for _ in range(items):
        times = np.cumsum(draw(int(12 * window) + 60)) - old * random.uniform(8, 12)
        lives.append(np.diff(times[(times > 0) & (times < window)], prepend=0))
    timelines = timelines_of(lives, pool=np.arange(items) % pools)
    start_age = np.full(items, np.nan if old else 0.0)
    return replace(timelines, observed=np.full(items, float(window)), start_age=start_age)


def with_early(random, shape, share):
    def draw(count):
        early = random.uniform(size=count) < share
        return np.where(early, random.exponential(0.005, count), random.weibull(shape, count))

    return draw


def estimates(timelines):
    return {key: it[0] for key, it in fit_models(timelines, LEARNS).estimates().items()}


@pytest.mark.parametrize("share", [0.04, 0.15, 0.3])
def test_early_failures_are_counted_and_leave_the_shape_alone(share):
    random = np.random.default_rng(1)
    timelines = watched(random, with_early(random, 3, share), 100, 6)
    found, standard_error = estimates(timelines), np.sqrt(share * (1 - share) / len(timelines.item))
    assert found["early_share"] == pytest.approx(share, abs=2 * standard_error)
    assert found["shape"] == pytest.approx(3, rel=0.08)
    assert found["scale"] == pytest.approx(1, rel=0.04)


@pytest.mark.parametrize("shape", [1, 1.4, 3])
def test_a_plain_weibull_has_no_early_population(shape):
    random = np.random.default_rng(2)
    timelines = watched(random, with_early(random, shape, 0), 120, 6, pools=12)
    assert not fit_models(timelines, LEARNS).life.early.share.any()


def test_a_small_pool_learns_of_early_failures_from_the_plant():
    random = np.random.default_rng(3)
    others = [list(with_early(random, 3, 0.15)(30)) for _ in range(10)]
    own = [0.8, 0.01, 1.1, 0.45, 1.3]
    alone, in_plant = (
        timelines_of([own, *rest], pool=range(1 + len(rest))) for rest in ([], others)
    )
    assert estimates(alone)["shape"] < 1.3
    assert estimates(in_plant)["shape"] > 2


def test_every_renewal_risks_an_early_failure():
    """Against a simulation of one long run, in which a fifth of new parts fail at once."""
    random, interval, horizon = np.random.default_rng(4), 0.6, 3.0
    lives = random.weibull(3, (40_000, 30)) * (random.uniform(size=(40_000, 30)) > 0.2)
    runs, failed = np.minimum(lives, interval), lives < interval
    posterior = replace(certain(3, 1), early_share=one(0.2))
    failures, tasks = long_run.age_replacement(posterior, one(interval))
    assert failures[0] == pytest.approx(failed.sum() / runs.sum(), rel=0.005)
    assert tasks[0] == pytest.approx((~failed).sum() / runs.sum(), rel=0.005)
    assert long_run.run_to_failure(posterior)[0] == pytest.approx(1 / lives.mean(), rel=0.005)

    lives[:, 0] = random.weibull(3, len(lives))  # the part in place has outlived its first days
    counts = (np.cumsum(lives, axis=1) < horizon).sum(axis=1)
    _, mean, variance = renewal_counts(posterior, one(0), one(horizon))
    assert (mean[0], variance[0]) == pytest.approx((counts.mean(), counts.var()), rel=0.03)


def test_first_stretches_on_old_machines_give_the_equilibrium_posterior():
    """One item: a first stretch, two whole lives and a running one, by brute force."""
    first, lives, running = 260.0, [410.0, 300.0], 90.0
    shape = np.geomspace(0.25, 16, 400)[:, None]
    scale = np.geomspace(10, 1e5, 900)
    life = stats.weibull_min(shape, scale=scale)
    log_mass = stats.norm.logpdf(np.log(shape), np.log(1.5), 0.6) + life.logsf(running)
    log_mass += life.logsf(first) - np.log(life.mean()) + sum(map(life.logpdf, lives))
    mass = special.softmax(log_mass)
    timelines = replace(timelines_of([[first, *lives]], running), start_age=one(np.nan))
    posterior = fit_models(timelines, Prior()).life.posterior
    assert posterior.mean(posterior.shape)[0] == pytest.approx((mass * shape).sum(), rel=0.01)
    assert posterior.reliability(one(250))[0] == pytest.approx(
        (mass * life.sf(250)).sum(), abs=0.005
    )


@pytest.mark.parametrize("old", [True, False])
def test_a_short_log_of_long_lives_finds_them_on_old_machines_and_on_new(old):
    random = np.random.default_rng(5)
    timelines = watched(random, with_early(random, 3, 0), 300, 1.0, old=old)
    life = fit_models(replace(timelines, start_age=np.full(300, np.nan)), LEARNS).life
    assert (life.were_new != old).all()
    assert life.applies.all()
    assert life.estimates()["shape"][0] == pytest.approx(3, rel=0.2)
    assert np.median(life.estimates()["scale"]) == pytest.approx(1, rel=0.08)
    silent = ~life.age_known
    assert silent.any()
    assert (life.age[silent] >= 1).all()


def test_the_likely_age_of_a_part_is_that_of_such_parts_in_a_long_run():
    random = np.random.default_rng(6)
    renewals = np.cumsum(random.weibull(2.5, 50_000))
    moments = random.uniform(10, renewals[-1], 100_000)
    ages = moments - renewals[np.searchsorted(renewals, moments) - 1]
    found = likely_age(certain(2.5, 1), one(0.4))
    assert found[0] == pytest.approx(np.median(ages[ages > 0.4]), rel=0.01)


@pytest.mark.parametrize(("shape", "scale"), [(1, 2), (1, 5), (1, 20), (3, 20)])
def test_whole_days_do_not_bias_the_shape(shape, scale):
    times = np.cumsum(scale * np.random.default_rng(7).weibull(shape, 20_000))
    timelines = timelines_of([np.diff(np.unique(np.floor(times)))])
    found = estimates(replace(timelines, resolution=timelines.resolution + 1))
    assert found["shape"] == pytest.approx(shape, rel=0.02)


def test_random_failures_seldom_look_like_wear():
    random = np.random.default_rng(8)
    plants = (watched(random, with_early(random, 1, 0), 24, 10, pools=4) for _ in range(25))
    chances = [fit_models(it, LEARNS).life.fit.wear_out_chance for it in plants]
    assert np.mean(np.array(chances) >= 0.85) <= 0.01


def with_repairs(random, timelines, per_life, power):
    """Each life gains repairs, of which per_life × age^power are expected by an age."""
    events = [(*it, True) for it in zip(timelines.item, timelines.time, strict=True)]
    for item, end in enumerate(timelines.observed):
        edges = [0, *timelines.time[timelines.item == item], end]
        for start, length in zip(edges, np.diff(edges), strict=False):
            shares = random.uniform(size=random.poisson(per_life * length**power)) ** (1 / power)
            events += [(item, start + length * share, False) for share in shares]
    item, time, change_out = map(np.array, zip(*sorted(events), strict=True))
    no = np.zeros(len(item), dtype=bool)
    flags = {"failed": ~no, "installed": no, "change_out": change_out, "resolution": no * 0.0}
    return replace(timelines, item=item, time=time, **flags)


def test_repairs_have_their_own_rate_and_leave_the_life_alone():
    random = np.random.default_rng(9)
    plain = watched(random, with_early(random, 3, 0), 30, 8)
    alone, both = (
        forecast(it, np.ones(30), LEARNS) for it in (plain, with_repairs(random, plain, 5, 1))
    )
    assert both.change_outs.model.mean == pytest.approx(alone.counts.model.mean)
    assert both.repairs.mean.mean() == pytest.approx(5, rel=0.06)
    assert both.counts.mean == pytest.approx(both.change_outs.mean + both.repairs.mean)
    assert both.repair_ageing is None


def test_repairs_that_rise_with_age_are_found_and_cut_by_replacement():
    random = np.random.default_rng(10)
    plain = watched(random, with_early(random, 3, 0), 30, 8)
    ageing = find_repair_ageing(with_repairs(random, plain, 5, 2.5))
    assert ageing.applies.all()
    survival = stats.weibull_min(3).sf
    repairs = integrate.quad(lambda age: survival(age) * 5 * 2.5 * age**1.5, 0, 0.7)[0]
    expected = repairs / integrate.quad(survival, 0, 0.7)[0]
    life = certain(3, 1)
    failures, _ = long_run.age_replacement(life, one(0.7))
    for law, margin in (
        (ageing.weighted(np.ones(30))[:1], 0.15),
        ([[1, 2.5, np.log(5**-0.4)]], 0.001),
    ):
        both, _ = long_run.age_replacement(replace(life, repairs=np.array(law)), one(0.7))
        assert (both - failures)[0] == pytest.approx(expected, rel=margin)


def test_a_plant_of_random_groups_does_not_hide_the_wear_of_one_part():
    random = np.random.default_rng(11)
    own = [0.8, 0.55, 1.1, 0.45, 1.3, 0.9, 0.7]
    plant = timelines_of([own, *random.weibull(0.8, (40, 30))], pool=range(41))
    found = estimates(replace(plant, single=np.arange(41) == 0))
    assert found["shape"] == pytest.approx(estimates(timelines_of([own]))["shape"], rel=0.01)


def test_parts_changed_when_found_worn_give_the_shape_but_are_no_failures():
    random = np.random.default_rng(12)
    ends = watched(random, with_early(random, 2, 0), 100, 6)
    log = replace(ends, failed=random.uniform(size=len(ends.item)) < 0.25)
    found = estimates(replace(log, planned_alike=np.ones(100, dtype=bool)))
    assert found["lives"] == len(ends.item) > 3 * estimates(log)["lives"]
    assert found["shape"] == pytest.approx(estimates(ends)["shape"])
    stretch = log.failed.mean() ** (-1 / found["shape"])
    assert found["scale"] == pytest.approx(estimates(ends)["scale"] * stretch, rel=0.005)


def test_replacement_at_a_set_age_is_no_sign_of_wear_whatever_it_costs():
    lives = np.random.default_rng(13).exponential(1, (20, 30))
    log = replace(timelines_of(np.minimum(lives, 0.7)), failed=(lives < 0.7).ravel())
    found = estimates(replace(log, planned_alike=np.ones(20, dtype=bool)))
    assert found["shape_low"] < 1 < found["shape_high"]


def test_siblings_show_a_habit_that_each_has_kept_only_twice():
    """Old machines, whose parts are replaced at 0.8 of their scale."""
    random = np.random.default_rng(14)
    log = watched(random, lambda count: np.minimum(random.weibull(4, count), 0.8), 150, 2, old=True)
    gaps = np.diff(log.time, prepend=0)
    first = np.diff(log.item, prepend=-1) != 0
    planned = np.where(first, random.uniform(size=len(gaps)) < 0.66, np.isclose(gaps, 0.8))
    life = fit_models(replace(log, failed=~planned), LEARNS).life
    assert np.mean(np.isclose(life.current_interval, 0.8)) > 0.7
    assert life.estimates()["shape_low"][0] < 4 < life.estimates()["shape_high"][0]


@pytest.mark.parametrize("scale", [3, 5.2, 16.5, 50])
def test_whole_days_make_no_early_failures_and_leave_the_forecast_true(scale):
    days = np.unique(np.floor(np.cumsum(np.random.default_rng(15).exponential(scale, 3000))))
    log = timelines_of([np.diff(days)])
    models = fit_models(replace(log, resolution=log.resolution + 1, blind=one(1)), LEARNS)
    assert models.life.early.share[0] == 0
    assert models.counts(log.observed / 10).mean[0] == pytest.approx(len(days) / 10, rel=0.04)


def test_failures_in_bursts_keep_the_rate_that_they_have_shown():
    days = np.unique(np.floor(np.cumsum(0.05 * np.random.default_rng(16).weibull(0.27, 4000))))
    log = timelines_of([np.diff(days)])
    models = fit_models(replace(log, resolution=log.resolution + 1, blind=one(1)), LEARNS)
    rate = len(log.item) / log.observed[0]
    assert long_run.run_to_failure(models.life.posterior)[0] == pytest.approx(rate, rel=0.02)
    assert models.counts(log.observed / 4).mean[0] == pytest.approx(len(log.item) / 4, rel=0.05)


def test_a_few_scattered_lives_give_no_wild_rate():
    log = timelines_of([[0.002, 3], [0.01], [], [], []], running=np.array([1, 2, 0.02, 0.3, 1]))
    life = fit_models(log, LEARNS).life
    assert long_run.run_to_failure(life.posterior).max() < 5 * 3 / log.observed.sum()
