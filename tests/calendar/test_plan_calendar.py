"""The calendar of a whole plan: its packages, its budget, and its agreement with the rest."""

import datetime
import io
import itertools
from collections import Counter
from importlib.resources import files

import numpy as np
import polars as pl
import pytest
from scipy import integrate, stats

import wearout
from benchmarks.plants import day, work_orders
from tests.calendar.plants import COSTS, DAYS, SCALES, dates, item, log_of, planned, serviced_log

EXAMPLES = files("wearout") / "examples"


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return planned(tmp_path_factory.mktemp("plant"))


def true_yearly_cost(component, interval):
    """Barlow and Hunter's rate for the life that was simulated."""
    costs = pl.read_csv(io.StringIO(COSTS)).filter(Component=component).row(0)
    life = stats.weibull_min(3, scale=SCALES[component])
    cycle = integrate.quad(life.sf, 0, interval)[0]
    return 365.25 * (costs[1] * life.cdf(interval) + costs[2] * life.sf(interval)) / cycle


def test_common_intervals_cost_no_task_over_two_percent(plan, tmp_path):
    content = plan.to_dict()
    own = planned(tmp_path, settings="[schedule]\npackage = false").to_dict()
    extra = 0
    for packed in content["items"]:
        alone = item(own, packed["asset"], packed["component"])["policy"]
        assert packed["policy"]["own_interval"] == alone["interval"]
        assert packed["policy"]["interval"] % 7 == 0
        assert packed["policy"]["expected_cost"] < 1.02 * alone["expected_cost"]
        extra += packed["policy"]["expected_cost"] - alone["expected_cost"]
    assert content["calendar"]["packaging"]["saving"] == pytest.approx(-extra)
    assert content["calendar"]["packaging"]["on_ladder"] >= 8


def test_a_dear_stop_nests_the_intervals_and_saves_what_is_said(plan, tmp_path):
    content = planned(tmp_path, settings="[schedule]\nstop_cost = 1500").to_dict()
    together = alone = 0
    for pump in {it["asset"] for it in content["items"]}:
        every = {part: item(content, pump, part)["policy"]["interval"] for part in SCALES}
        assert all(long % short == 0 for short, long in itertools.pairwise(sorted(every.values())))
        shared = set(dates(content, pump, "Seal"))
        assert all(set(dates(content, pump, part)) <= shared for part in SCALES)
        together += 1500 * 365.25 / every["Seal"]
        for part, scale in SCALES.items():
            together += true_yearly_cost(part, every[part])
            tried = scale * np.linspace(0.3, 1.2, 19)
            alone += min(true_yearly_cost(part, it) + 1500 * 365.25 / it for it in tried)
    assert content["calendar"]["packaging"]["saving"] == pytest.approx(alone - together, rel=0.25)
    assert content["calendar"]["stops"] < plan.to_dict()["calendar"]["stops"] / 2
    assert content["calendar"]["stop_cost"] == 1500 * content["calendar"]["stops"]


def test_a_line_stops_as_one(tmp_path):
    assets = "Asset,Line,Stop cost\n" + "".join(f"Pump {n},North,3000\n" for n in range(1, 5))
    content = planned(
        tmp_path, settings='[schedule]\nstops_by = "process"', assets=assets
    ).to_dict()
    assert content["calendar"]["stops"] == max(
        len(dates(content, f"Pump {n}", "Seal")) for n in range(1, 5)
    )
    assert all(job["stop"].startswith("North") for job in content["calendar"]["jobs"])


def test_one_assets_stop_cost_is_not_anothers(tmp_path):
    assets = "Asset,Stop cost\nPump 1,1000000\nPump 2,100\nPump 3,\nPump 4,\n"
    content = planned(tmp_path, assets=assets).to_dict()
    jobs = content["calendar"]["jobs"]
    assert {job["asset"] for job in jobs} == {"Pump 2", "Pump 3", "Pump 4"}
    stops = {job["stop"] for job in jobs if job["asset"] == "Pump 2"}
    assert content["calendar"]["stop_cost"] == 100 * len(stops)


def test_work_that_would_not_pay_for_its_stops_is_dropped(tmp_path):
    content = planned(tmp_path, settings="[schedule]\nstop_cost = 1e6").to_dict()
    assert content["calendar"]["jobs"] == []
    assert {it["policy"]["decided_by"] for it in content["items"]} == {"stop cost"}


@pytest.mark.parametrize("seed", range(3))
def test_dated_spend_never_passes_a_feasible_budget(tmp_path, seed):
    settings = ["", "[schedule]\nstop_cost = 800", "[schedule]\ncrew_hours = 16"][seed]
    table = COSTS.replace("Craft\n", "Craft,Mandatory interval\n").replace(
        ",3,Fitter", ",3,Fitter,100d"
    )
    plant = planned(tmp_path, log_of(seed), settings, components=table)._plant
    whole, least = plant.calendar.cost, plant.with_budget(0).calendar.cost
    assert 4 * 3 * 500 <= least <= 4 * 5 * 500
    risks = []
    for limit in np.linspace(least, whole, 9):
        within = plant.with_budget(limit)
        allocation = within.schedule.allocation
        assert within.calendar.jobs["cost"].sum() == allocation.spent <= limit
        assert allocation.spent >= 0.85 * limit
        assert allocation.shortfall == 0
        risks.append(allocation.residual_risk + within.calendar.stop_cost)
    assert np.all(np.diff(risks[::2]) < 0)
    assert plant.with_budget(least - 100).schedule.allocation.shortfall == 100


def test_the_example_keeps_to_its_budget_and_does_not_spend_it_on_day_one():
    content = wearout.plan(EXAMPLES / "plant", budget=40_000).to_dict()
    jobs, by_day = content["calendar"]["jobs"], Counter()
    for job in jobs:
        by_day[job["date"]] += job["cost"] or 0
    assert (
        content["calendar"]["cost"] == content["budget"]["spent"] == pytest.approx(by_day.total())
    )
    assert 38_000 < by_day.total() <= 40_000
    assert by_day[min(by_day)] < 0.2 * by_day.total()
    assert content["budget"]["long_run"] != content["budget"]["spent"]


def test_no_risk_is_removed_by_a_task_with_no_job_in_the_horizon(tmp_path):
    log = work_orders({("Pump 1", "Gearbox"): np.cumsum([900, 1100, 1000, 950, 1050, 1000])})
    table = "Component,Failure cost,Planned cost\nGearbox,30000,5000\n"
    content = planned(tmp_path, log, as_of=6010, components=table).to_dict()
    [gearbox], [later] = content["items"], content["calendar"]["later"]
    assert (content["calendar"]["jobs"], content["budget"]["spent"]) == ([], 0)
    assert later["next_due"] == gearbox["policy"]["next_due"] > day(6010 + 365)
    assert gearbox["residual_risk"] == pytest.approx(gearbox["risk"])


def test_items_actions_schedule_and_calendar_agree(tmp_path):
    plan = wearout.plan(EXAMPLES / "plant", budget=40_000)
    plan.save(tmp_path)
    content, sheet = plan.to_dict(), pl.read_csv(tmp_path / "schedule.csv")
    calendar = content["calendar"]
    names = ("asset", "component", "position")
    due = {it["key"]: it["due"] for it in content["actions"]}
    tasks = [it for it in content["items"] if it["policy"]["due_in"] is not None]
    assert len(tasks) == len(sheet.filter(pl.col("Policy") != "service")) > 15
    for each in tasks:
        policy, own = each["policy"], [each[name] for name in names]
        [row] = [
            it
            for it in sheet.to_dicts()
            if [it[name.title()] for name in names] == own and it["Policy"] == policy["kind"]
        ]
        jobs = [
            it
            for it in calendar["jobs"] + calendar["later"]
            if [it[name] for name in names] == own and it["task"] == policy["action"]
        ]
        assert policy["next_due"] == row["Next due"] == jobs[0].get("date", jobs[0].get("next_due"))
        assert due.get(jobs[0]["key"], policy["next_due"]) == policy["next_due"]
        assert row["Interval"] == policy["interval"]
        assert {it.get("cost", policy["job_cost"]) for it in jobs} == {policy["job_cost"]}
        assert row["Cost of a planned job (EUR)"] == policy["job_cost"]
        gaps = np.diff([np.datetime64(it["date"]) for it in jobs if "date" in it]).astype(int)
        assert all(
            abs(gap - policy["interval"]) <= 4 + min(0.1 * policy["interval"], 7) for gap in gaps
        )
    looks = sheet.filter(Policy="inspection", Component="Main gearbox")
    assert set(looks["Cost of a planned job (EUR)"]) == {150}


def test_a_mandatory_interval_is_never_lengthened_to_save_a_stop(tmp_path):
    table = "Component,Failure cost,Planned cost,Mandatory interval\nSeal,5000,600,\n"
    table += "Bearing,9000,1500,100d\n"
    content = planned(tmp_path, settings="[schedule]\nstop_cost = 5000", components=table).to_dict()
    for pump in range(1, 5):
        bearing = item(content, f"Pump {pump}", "Bearing")
        days = [
            (it - datetime.date.fromisoformat(day(DAYS))).days
            for it in dates(content, f"Pump {pump}", "Bearing")
        ]
        assert bearing["policy"]["interval"] <= 100
        assert np.diff([*days, 365]).max() <= 100
        assert days[0] <= max(100 - bearing["age"], 3)


def test_the_tables_of_crews_and_shutdowns_are_kept(tmp_path):
    table = COSTS.replace("Craft\n", "Craft,Needs shutdown\n").replace(
        "Millwright", "Millwright,yes"
    )
    content = planned(
        tmp_path,
        settings='[schedule]\nworking_days = ["Tue", "Thu"]',
        components=table,
        crews="Craft,Hours per week\nfitter,11\nmillwright,32\n",
        shutdowns="From,To\n"
        + "".join(f"{day(DAYS + n)},{day(DAYS + n + 13)}\n" for n in (50, 230)),
    ).to_dict()
    still = {day(DAYS + first + n) for first in (50, 230) for n in range(14)}
    hours = Counter()
    for job in content["calendar"]["jobs"]:
        date = datetime.date.fromisoformat(job["date"])
        assert job["date"] in still or (date.weekday() in (1, 3) and job["component"] != "Gearbox")
        hours[job["craft"], date.isocalendar()[:2]] += job["hours"]
    assert max(it for (craft, _), it in hours.items() if craft == "Fitter") <= 11
    assert 16 <= max(it for (craft, _), it in hours.items() if craft == "Millwright") <= 32


def test_a_crew_that_is_too_small_is_named_with_the_hours_it_lacks(plan, tmp_path):
    content = planned(tmp_path, crews="Craft,Hours per week\nMillwright,10\n").to_dict()
    wanted = sum(
        it["hours"] for it in plan.to_dict()["calendar"]["jobs"] if it["craft"] == "Millwright"
    )
    [unmet] = content["calendar"]["unmet"]
    assert (unmet["limit"], unmet["about"], unmet["by"]) == ("crew hours", "Millwright", wanted)
    assert unmet["text"] in content["warnings"]
    assert all("crew" in it["lacks"] for it in content["calendar"]["undated"])
    left_off = [it for it in content["items"] if it["policy"]["lacks"]]
    assert {(it["policy"]["saving"], it["policy"]["spend"]) for it in left_off} == {(0, 0)}
    spared = sum(item(plan.to_dict(), it["asset"], "Gearbox")["policy"]["spend"] for it in left_off)
    assert content["budget"]["long_run"] == pytest.approx(plan.budget.long_run - spared)


def test_hours_come_from_the_log_where_no_table_gives_them(tmp_path):
    hours = pl.when(Component="Seal").then(2.5).otherwise(9.0).alias("Labour hours")
    table = "Component,Failure cost,Planned cost\nSeal,5000,600\nBelt,4000,500\n"
    jobs = planned(tmp_path, log_of().unique().with_columns(hours), components=table).to_dict()[
        "calendar"
    ]["jobs"]
    assert {(it["component"], it["hours"]) for it in jobs} == {("Seal", 2.5), ("Belt", 9)}


def test_running_hours_have_a_ladder_of_their_own(tmp_path):
    settings = "[calendar]\ndays_per_week = 5\nhours_per_day = 16\n[schedule]\nstop_cost = 1500"
    content = planned(tmp_path, settings=settings).to_dict()
    every = sorted(item(content, "Pump 1", part)["policy"]["interval"] for part in SCALES)
    assert content["time_unit"] == "hours"
    assert all(it % 50 == 0 and it % every[0] == 0 for it in every)
    gaps = np.diff(dates(content, "Pump 1", "Seal"))
    assert all(abs(gap.days - every[0] / (80 / 7)) <= 3 for gap in gaps)


def test_each_of_the_shipyards_tasks_says_what_it_lacks():
    content = wearout.plan(EXAMPLES / "shipyard").to_dict()
    undated = content["calendar"]["undated"]
    assert sorted(it["asset"] for it in undated) == sorted(it["asset"] for it in content["items"])
    assert all("failure cost and planned cost" in it["lacks"] for it in undated)


def test_a_log_without_dates_gets_them_from_the_day_it_ends():
    costs = {"failure_cost": 20_000, "planned_cost": 1000}
    undated = wearout.plan(EXAMPLES / "shipyard", **costs).to_dict()
    assert {it["lacks"] for it in undated["calendar"]["undated"]} == {
        "the date on which the record ends"
    }
    dated = wearout.plan(EXAMPLES / "shipyard", as_of="2025-03-31", **costs).to_dict()["calendar"]
    assert (dated["start"], dated["undated"]) == ("2025-04-01", [])
    assert dated["cost"] == pytest.approx(undated["budget"]["spent"], rel=0.2)


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"shutdowns": "From,To\n2025-03-05,2025-03-01\n"}, "row 2.*ends before it starts"),
        ({"shutdowns": "From,Asset\n2025-03-05,Pmup 1\n"}, 'no asset or line "Pmup 1"'),
        ({"crews": "Craft,Hours per week\nFitter,-4\n"}, "row 2"),
        ({"components": "Component,Needs shutdown\nSeal,perhaps\n"}, "not yes or no"),
        ({"settings": '[schedule]\nworking_days = ["Funday"]'}, "not a day of the week"),
        ({"settings": '[schedule.sap.columns]\nEQUNR = "{aset}"'}, 'Did you mean "asset"'),
    ],
)
def test_bad_limits_are_refused(tmp_path, tables, complaint):
    with pytest.raises(wearout.InputError, match=complaint):
        planned(tmp_path, **tables)


def test_an_fmea_action_is_dated_by_its_target_unless_that_has_passed(tmp_path):
    (tmp_path / "fmea.csv").write_text(
        "Failure mode,S,O,D,Recommended action,Target date,Cost\n"
        "Leak,7,5,3,Fit a drip tray,2025-03-12,400\n"
        "Jam,5,6,4,Add a guide,2024-02-01,250\n"
        "Noise,2,6,2,Add a damper,,90\n"
    )
    calendar = wearout.plan(tmp_path, as_of="2024-12-31").to_dict()["calendar"]
    [job] = calendar["jobs"]
    assert (job["date"], job["task"], calendar["cost"]) == ("2025-03-12", "Fit a drip tray", 400)
    lacks = {it["task"]: it["lacks"] for it in calendar["undated"]}
    assert "2024-02-01 has passed" in lacks["Add a guide"]
    assert "due date" in lacks["Add a damper"]


def test_servicing_is_dated_from_its_last_visit_and_comes_first_in_the_budget(tmp_path):
    content = planned(tmp_path, serviced_log(), budget=6000).to_dict()
    oil = [it for it in content["calendar"]["jobs"] if it["task"] == "Change oil"]
    [service] = content["services"]
    assert (service["interval"], {it["cost"] for it in oil}) == (28, {120})
    assert [it["date"] for it in oil] == [day(DAYS + 19 + 28 * n) for n in range(13)]
    assert content["budget"]["required"] == 13 * 120
    assert 5000 < content["calendar"]["cost"] <= 6000


@pytest.mark.parametrize("horizon", ["1h", "3d", "600h", "12y"])
def test_any_horizon_has_a_calendar_within_it(tmp_path, horizon):
    plan = planned(
        tmp_path, settings=f'horizon = "{horizon}"\n[schedule]\ncrew_hours = 30', budget=9e5
    )
    calendar = plan.to_dict()["calendar"]
    assert all(calendar["start"] <= job["date"] <= calendar["end"] for job in calendar["jobs"])
    assert len(calendar["later"]) + len(calendar["undated"]) + plan.calendar["key"].n_unique() == 16
    assert calendar["cost"] <= 9e5
