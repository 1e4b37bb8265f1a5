"""Costs, the risk's bounds and the plant's total, against sums and simulations with known truth."""

import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

import wearout
from wearout.planning.forecast.blend import within_reason
from wearout.planning.forecast.booked import booked
from wearout.planning.forecast.plant_past import Timing
from wearout.planning.forecast.prices import Price
from wearout.planning.forecast.risk import compound
from wearout.planning.models.counts import Blend, Counts, NegativeBinomial, at_rate

FAULTS = Path(__file__).parents[1] / "faults"
START = datetime.date(2015, 1, 1)


def log_of(rows):
    """From rows of day, asset, text and cost."""
    dated = [(START + datetime.timedelta(days=int(day)), *rest) for day, *rest in rows]
    return pl.DataFrame(dated, schema=["Date", "Asset", "Description", "Cost"], orient="row")


def price_of(amounts, item, pool, never_free=False, **more):
    free = np.full(len(pool), never_free)
    return booked(np.array(amounts, float), np.array(item), np.array(pool), free, **more)


class TestBookedAmounts:
    def test_pooling_beats_each_items_own_mean_and_keeps_the_total(self):
        random = np.random.default_rng(0)
        pool, item = np.repeat(np.arange(30), 10), np.repeat(np.arange(300), 4)
        truth = random.lognormal(7, 1, 30)[pool] * random.lognormal(0, 0.3, 300)
        amounts = truth[item] * random.lognormal(-0.72, 1.2, len(item))
        mean = price_of(amounts, item, pool)[0].mean
        own = np.bincount(item, amounts) / 4
        assert np.std(np.log(mean / truth)) < 0.65 * np.std(np.log(own / truth))
        assert mean.sum() == pytest.approx(truth.sum(), rel=0.1)

    def test_items_that_plainly_differ_keep_their_own(self):
        price, _ = price_of([95, 100, 105, 4900, 5000, 5100], [0, 0, 0, 1, 1, 1], [0, 0])
        assert price.mean == pytest.approx([100, 5000], rel=0.01)

    def test_a_blank_says_nothing_and_a_zero_is_free_unless_a_part_was_fitted(self):
        jobs = [300, 300, 0, np.nan], [0] * 4, [0]
        assert price_of(*jobs)[0].mean == pytest.approx([200])
        assert price_of(*jobs, never_free=True)[0].mean == pytest.approx([300])

    def test_prices_are_todays(self):
        years_ago = np.linspace(10, 0, 400)
        amounts = np.where(years_ago < 5, 2000, 1000)
        price, _ = price_of(amounts, np.zeros(400, int), [0], years_ago=years_ago)
        assert price.mean == pytest.approx([2000], rel=0.03)


def test_one_order_of_a_million_sets_no_items_cost():
    random = np.random.default_rng(1)
    rows = [
        (random.uniform(0, 1500), f"Pump {n % 8}", None, random.lognormal(6.2, 0.4))
        for n in range(80)
    ]
    plan = wearout.plan(log_of([*rows, (1400, "Pump 3", None, 1e6)]).drop("Description")).to_dict()
    assert max(it["consequence"] for it in plan["items"]) < 1500
    assert any("1,000,000 on Pump 3" in warning for warning in plan["warnings"])
    assert plan["outlook"]["last_period"]["loss"] > 1e6


@pytest.mark.parametrize(("failures", "spread"), [(0.3, 0.5), (3, 0.3), (3, 1.5), (40, 1)])
def test_the_bounds_of_a_loss_hold_a_simulated_one(failures, spread):
    random = np.random.default_rng(2)
    counts = random.poisson(failures, 20_000)
    sizes = random.lognormal(-(spread**2) / 2, spread, counts.sum())
    lost = np.bincount(np.repeat(np.arange(len(counts)), counts), sizes, len(counts))
    one = np.ones(1)
    price = Price(one, one * np.expm1(spread**2) ** 0.5, 0 * one, one, one, one, one)
    low, high = compound(at_rate(NegativeBinomial(failures * one, failures * one)), price).bounds()
    assert 0.88 <= np.mean((low <= lost) & (lost <= high)) <= 0.975


@pytest.fixture(scope="module")
def engines():
    """Engines that last about 700 days and book 50,000, with small jobs of 200 between."""
    random, rows = np.random.default_rng(3), []
    for truck in (f"Truck {n}" for n in range(12)):
        days = np.cumsum(780 * random.weibull(4, 9)) - random.uniform(0, 700)
        rows += [(it, truck, "Replace engine", 50_000.0) for it in days if 0 < it < 3000]
        rows += [(it, truck, "Repair engine oil leak", 200.0) for it in random.uniform(0, 3000, 30)]
    return log_of(rows)


def items(log, **settings):
    plan = wearout.plan(log, **settings).to_dict()
    return plan["items"], " ".join(plan["warnings"])


class TestChangeOutsAndRepairs:
    def test_a_stated_failure_cost_prices_no_repair(self, engines):
        found, _ = items(engines, failure_cost=200_000)
        assert {(it["failure_cost"], round(it["repair_cost"], -1)) for it in found} == {
            (200_000, 200)
        }
        yearly = 12 * (200_000 * 365 / 707 + 200 * 30 * 365 / 3000)
        assert sum(it["risk"] for it in found) == pytest.approx(yearly, rel=0.3)
        for item in found:
            assert item["risk"] == pytest.approx(item["consequence"] * item["expected_failures"])

    def test_booked_costs_give_a_likely_date_and_a_break_even_but_no_task(self, engines):
        found, _ = items(engines)
        life = stats.weibull_min(4, scale=780)
        for item in found:
            assert item["policy"]["kind"] == "run-to-failure"
            left = life.isf(life.sf(item["age"]) / 2) - item["age"]
            assert item["likely_due_in"] == pytest.approx(left, abs=90)
        even = found[0]["policy"]["break_even_failure_cost"]
        for share, kind in ((0.9, "run-to-failure"), (1.15, "age-replacement")):
            again, _ = items(engines, failure_cost=share * even)
            same = next(it for it in again if it["asset"] == found[0]["asset"])
            assert same["policy"]["kind"] == kind

    @pytest.mark.parametrize(
        "settings", [{"breakdown_factor": 4}, {"breakdown_hours": 100, "downtime_cost": 1500}]
    )
    def test_a_breakdown_may_be_stated_by_what_was_booked(self, engines, settings):
        found, _ = items(engines, **settings)
        assert {(it["failure_cost"], it["planned_cost"]) for it in found} == {(200_000, 50_000)}
        assert {(round(it["repair_cost"], -1), it["policy"]["kind"]) for it in found} == {
            (200, "age-replacement")
        }

    def test_the_table_and_the_settings_say_the_same(self, engines, tmp_path):
        engines.write_csv(tmp_path / "log.csv")
        (tmp_path / "study.toml").write_text("[costs]\nfailure = 9\nrepair = 70\n")
        (tmp_path / "components.csv").write_text("Component,Breakdown factor\nEngine,3\n")
        found, _ = items(tmp_path)
        assert {(it["failure_cost"], it["repair_cost"]) for it in found} == {(150_000, 70)}

    @pytest.mark.parametrize(
        ("settings", "words"),
        [
            ({"downtime_cost": 900}, "cost of downtime had no effect"),
            ({"breakdown_hours": 9}, "downtime had no effect"),
            ({"breakdown_factor": 3, "failure_cost": 9e4}, "booked cost had no effect"),
        ],
    )
    def test_a_cost_without_effect_is_doubted(self, engines, settings, words):
        assert words in items(engines, **settings)[1]

    def test_a_log_of_repairs_alone_is_not_priced_as_change_outs(self, engines):
        found, warnings = items(engines.filter(pl.col("Cost") < 999), failure_cost=20_000)
        assert {round(it["consequence"], -1) for it in found} == {200}
        assert "failure cost had no effect" in warnings


def test_a_wild_model_gives_way_to_the_recent_rate_but_a_worn_part_does_not():
    rate, means = np.full(2, 0.05), np.array([1.1, 1e8])
    blend = Blend(
        np.full(2, 0.99), Counts(np.full(2, 0.9), means, means), NegativeBinomial(rate, rate)
    )
    assert within_reason(blend).mean == pytest.approx([1.09, 0.05], abs=0.001)


class TestOutlook:
    def test_assets_that_have_not_failed_yet_count(self):
        outlook = wearout.plan(FAULTS / "one-off-assets.csv").to_dict()["outlook"]
        assert outlook["expected_failures"] == pytest.approx(30 * 365 / 87, rel=0.1)
        assert outlook["last_period"]["failures"] == 30
        assert outlook["risk_bounds"] == outlook["bounds"]

    def test_a_trend_does_not_run_away_and_is_doubted(self):
        found, warnings = items(FAULTS / "open-orders-only.csv")
        for item in found:
            assert item["forecast_bounds"][0] <= item["expected_failures"] < 150
            assert item["risk_bounds"][0] <= item["risk"] <= item["risk_bounds"][1]
        assert "but the last year had 22" in warnings

    def test_an_asset_first_seen_last_week_is_not_on_top(self):
        found, warnings = items(FAULTS / "late-first-record.csv")
        assert [it["asset"] for it in found[:2]] == ["TRAM-1", "TRAM-3"]
        assert "first seen: TRAM-3" in warnings

    @pytest.fixture
    def sparse(self):
        """1,500 fans, of which most have not failed, at 300 failures a year of 1,000 each."""
        random = np.random.default_rng(4)
        days, fans = random.uniform(0, 1461, 1200), random.integers(0, 1500, 1200)
        costs = random.lognormal(np.log(1000) - 0.5, 1, 1200)
        rows = zip(days, (f"Fan {it}" for it in fans), [None] * 1200, costs, strict=True)
        return log_of(rows).drop("Description")

    def test_the_total_is_the_plants_true_rate(self, sparse):
        plan = wearout.plan(sparse, horizon="365d").to_dict()
        outlook = plan["outlook"]
        assert outlook["expected_failures"] == pytest.approx(300, rel=0.15)
        assert outlook["risk"] == pytest.approx(300_000, rel=0.2)
        assert outlook["bounds"][0] < 270 < 330 < outlook["bounds"][1] < 500
        last = sparse.filter(pl.col("Date") > pl.max("Date") - datetime.timedelta(days=365))
        assert outlook["last_period"]["failures"] == last.n_unique(["Date", "Asset"])
        assert outlook["last_period"]["loss"] == pytest.approx(last["Cost"].sum())
        assert not any("but the last" in warning for warning in plan["warnings"])

    @pytest.mark.parametrize(("big_jobs", "cost", "due"), [(30, 1e5, 3e6), (1, 3e6, 0)])
    def test_a_run_of_big_jobs_counts_in_the_total_but_one_does_not(self, big_jobs, cost, due):
        """Pumps book 200,000 a year. In the last two, parts begin to go that none had before."""
        random = np.random.default_rng(6)
        rows = [
            (random.uniform(0, 2922), f"Pump {n % 10}", "Seal", random.lognormal(6.78, 0.5))
            for n in range(1600)
        ]
        days = np.linspace(2900, 2200, 2 * big_jobs if due else big_jobs)
        rows += [(day, f"Pump {n % 10}", f"Part {n}", cost) for n, day in enumerate(days)]
        plan = wearout.plan(log_of(rows).rename({"Description": "Component"})).to_dict()
        outlook, of_items = plan["outlook"], sum(it["risk"] for it in plan["items"])
        assert outlook["risk"] == pytest.approx(of_items + outlook["unseen_risk"])
        if due:
            assert outlook["risk"] == pytest.approx(200_000 + due, rel=0.3)
        else:
            assert outlook["unseen_risk"] < cost / 10

    def test_recent_loss_beyond_the_items_risks_is_added_by_the_manuals_formula(self):
        random = np.random.default_rng(7)
        days = np.arange(0, 2920, 2)
        big = (days > 2700) & (days % 10 == 0)
        costs = np.where(big, 1e5, random.lognormal(6.78, 0.5, len(days)))
        pumps = [f"Pump {n % 11}" for n in range(len(days))]
        rows = zip(days, pumps, ["Seal"] * len(days), costs, strict=True)
        log = log_of(rows).rename({"Description": "Component"})
        plan = wearout.plan(log, horizon="365d").to_dict()
        of_items, fading = sum(it["risk"] for it in plan["items"]), np.log(2) / 0.5
        recent = costs * fading * np.exp(-fading * (days[-1] - days + 0.5) / 365)
        gap = recent.sum() - of_items
        assert gap > 0.2 * of_items
        added = gap - (recent**2).sum() / gap
        assert plan["outlook"]["risk"] == pytest.approx(of_items + added, rel=0.01)

    def test_the_backtest_scores_the_whole_plant(self, sparse):
        result = wearout.backtest(sparse, horizon="365d").to_dict()
        followed = sparse.filter(
            pl.col("Date") > datetime.date.fromisoformat(result["dates"][0]["date"])
        )
        assert result["total"]["actual"] == followed.n_unique(["Date", "Asset"])
        assert result["risk"]["actual"] == pytest.approx(followed["Cost"].sum())
        assert result["total"]["forecast"] == pytest.approx(result["total"]["actual"], rel=0.15)


def test_a_drift_that_rests_on_few_periods_has_students_width():
    """A steady plant over four periods is tried on three, and the usual 20% counts for two more."""
    steady = Timing((np.arange(4000) + 0.5) / 1000, 4).past(np.ones(4000, dtype=bool))
    widening = stats.t.ppf(0.95, 5) / stats.norm.ppf(0.95)
    assert steady.rate() == pytest.approx(1000)
    assert steady.drift(chance=1) == pytest.approx(2 * 0.2**2 / 5 * widening**2)


def test_the_risk_ranks_better_than_a_pareto_where_costs_are_skewed():
    random, rows = np.random.default_rng(5), []
    for part in range(10):
        rate, cost = random.lognormal(0, 0.5), random.lognormal(7, 0.7)
        for asset in range(15):
            for day in random.uniform(0, 2200, random.poisson(6 * rate)):
                paid = cost * random.lognormal(0, 1.5) * (random.random() > 0.2)
                rows.append((day, f"Line {asset}", f"Part {'ABCDEFGHIJ'[part]}", paid))
    risk = wearout.backtest(log_of(rows).rename({"Description": "Component"})).to_dict()["risk"]
    assert risk["measure"] == "money"
    assert 0.85 <= risk["coverage"] <= 0.97
    assert risk["top_tenth_share"] > risk["pareto_top_tenth_share"] > 0.1
