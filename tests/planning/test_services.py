"""Advice on servicing, on simulated fleets where it helps the pumps and not the fans."""

import datetime
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import wearout
from benchmarks.services import MESSY, START, Fleet, savings, simulate

LARGE = replace(MESSY, machines=20)


def services(log, **settings):
    return wearout.plan(log, **settings).to_dict()["services"]


def verdicts(found, kind):
    return {it["verdict"] for it in found if it["asset"].startswith(kind)}


@pytest.fixture(scope="module")
def log():
    return simulate(LARGE, 1)


@pytest.fixture(scope="module")
def plan(log):
    return wearout.plan(log).to_dict()


def test_most_of_the_attainable_saving_is_captured(plan):
    found = plan["services"]
    assert (verdicts(found, "Pump"), verdicts(found, "Fan")) == ({"shorten"}, {"lengthen"})
    gained, attainable = savings(LARGE, found)
    assert gained >= 0.8 * attainable
    assert all(it["interval"] <= 1.5 * it["interval_now"] for it in found)


def test_a_reason_says_whose_failures_it_counts(plan):
    fans = [it for it in plan["services"] if it["asset"].startswith("Fan")]
    assert f"failures on {len(fans)} like assets" in fans[0]["reason"]


def test_the_figures_are_the_simulations(plan):
    found = pl.DataFrame(plan["services"], infer_schema_length=None)
    assert found["interval_now"].median() == pytest.approx(90, abs=3)
    assert found["cost"].mean() == pytest.approx(400, rel=0.05)
    assert found["found_per_visit"].mean() == pytest.approx(0.3, abs=0.06)
    actions = [it for it in plan["actions"] if it["kind"] == "service"]
    assert sum(it["worth"] for it in actions) == pytest.approx(
        found["yearly_saving"].sum(), rel=0.01
    )
    assert actions[0]["action"].startswith('Shorten "Routine service" from')


def test_the_saving_claimed_is_the_saving_made():
    fleet = Fleet(machines=30)
    found = services(simulate(fleet, 1))
    claimed = sum(it["yearly_saving"] for it in found)
    assert claimed == pytest.approx(365 * savings(fleet, found)[0], rel=0.3)


@pytest.mark.parametrize("seed", range(3))
def test_findings_and_services_brought_forward_do_not_pass_for_wear(seed):
    fleet = Fleet(wear=0, found=0.6, brought_forward=0.9, spells=0.3, service_cost=20)
    found = services(simulate(fleet, seed))
    assert len(found) == 24
    assert "shorten" not in {it["verdict"] for it in found}


@pytest.mark.parametrize(
    "text", ["Statutory inspection", "Test relief valve", "Sicherheitsprüfung", "Oil analysis"]
)
def test_safety_tasks_and_checks_of_condition_are_not_lengthened(log, text):
    fans = log.filter(pl.col("Asset").str.starts_with("Fan"))
    found = services(fans.with_columns(pl.col("Description").replace("Routine service", text)))
    assert verdicts(found, "Fan") == {"keep"}


def test_an_asset_with_a_mandatory_interval_keeps_its_service(log, tmp_path):
    log.write_csv(tmp_path / "log.csv")
    (tmp_path / "assets.csv").write_text("Asset,Mandatory interval\nFan 3,1y\n")
    found = {it["asset"]: it["verdict"] for it in services(tmp_path)}
    assert (found["Fan 3"], found["Fan 4"]) == ("keep", "lengthen")


def test_without_costs_a_helpful_service_is_kept_with_its_break_even():
    found = services(simulate(Fleet(machines=30), 1).drop("Cost"))
    pump = next(it for it in found if it["asset"] == "Pump 1")
    assert (pump["verdict"], pump["yearly_saving"]) == ("keep", None)
    # From 90 days to three quarters of it: the extra visits over the failures averted.
    averted = LARGE.failures_per_cycle * LARGE.wear * (1 - 0.75 ** (LARGE.shape - 1))
    assert pump["break_even_ratio"] == pytest.approx((1 / 0.75 - 1) / averted, rel=0.3)


def routine(asset, text, every, count, hours=2.0, start=0):
    days = start + every * np.arange(count)
    dates = [START + datetime.timedelta(days=int(it)) for it in days]
    return [(date, asset, "Preventive", text.format(date=date), hours) for date in dates]


def test_tasks_are_told_apart_whatever_their_dates_and_tags():
    rows = [
        *routine("P-1", "Lube P-1 {date:%B %Y}", 30, 37),
        *routine("P-1", "500 hr service", 60, 19, hours=6),
        *routine("P-1", "Service 1000hrs {date}", 120, 10),
        *routine("P-1", "Old weekly round", 7, 20),
        *routine("P-1", "Paint the guard rail", 7, 1, start=400),
        (START + datetime.timedelta(days=500), "P-1", "Corrective", "Leak", 3.0),
    ]
    schema = ["Date", "Asset", "Work type", "Description", "Labour hours"]
    found = services(pl.DataFrame(rows, schema=schema, orient="row"))
    hours = {it["interval_now"]: it["yearly_hours"] for it in found}
    assert hours == pytest.approx({30: 2 * 365.25 / 30, 60: 6 * 365.25 / 60, 120: 2 * 365.25 / 120})
    assert {it["verdict"] for it in found} == {"unknown"}
    assert {it["last_done"] for it in found} == {str(START + datetime.timedelta(days=1080))}


def test_one_task_in_three_wordings_is_one():
    found = services(simulate(Fleet(machines=4, varied_wording=True), 0))
    assert [round(it["interval_now"] / 90) for it in found] == [1] * 8


def test_a_yearly_service_is_not_credited_with_the_season():
    random, rows = np.random.default_rng(0), []
    for asset in (f"Chiller {n}" for n in range(8)):
        rows += routine(asset, "Annual service", 365, 9)
        days = 365 * random.integers(0, 8, 30) + random.integers(200, 350, 30)
        rows += [
            (START + datetime.timedelta(days=int(it)), asset, "Corrective", "Trip", 9.0)
            for it in days
        ]
    schema = ["Date", "Asset", "Work type", "Description", "Cost"]
    found = services(pl.DataFrame(rows, schema=schema, orient="row"))
    assert verdicts(found, "Chiller") == {"unknown"}
    assert "season" in found[0]["reason"]


def test_a_log_without_dates_gives_intervals_in_its_own_hours(log):
    hours = (pl.col("Date") - START).dt.total_days() * 24.0 + 1
    found = services(log.with_columns(hours.alias("Operating hours")).sort("Date").drop("Date"))
    assert np.median([it["interval_now"] for it in found]) == pytest.approx(90 * 24, rel=0.04)
    assert verdicts(found, "Pump") == {"shorten"}
