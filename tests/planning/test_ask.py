"""A break-even value is where the plan does change, and the sheet of questions is read back."""

import re
import shutil

import numpy as np
import polars as pl
import pytest

import wearout
from tests.review.logs import log_of

SHEET = "to-complete/costs-to-confirm.csv"


@pytest.fixture(scope="module")
def log():
    rng = np.random.default_rng(5)
    days = {
        (f"Pump {number}", part): np.cumsum(200 * rng.weibull(shape, 40))
        for number in range(1, 5)
        for part, shape in (("seal", 3), ("motor", 1))
    }
    return log_of({item: own[own < 2500] for item, own in days.items()})


def question(plan):
    [asked] = [it for it in plan.actions if it.kind == "ask" and it.component]
    return asked


def replaces(log, **costs):
    return wearout.plan(log, **costs).item("Pump 1", "seal").interval is not None


def test_with_no_costs_the_break_even_is_a_ratio_and_the_worth_is_in_failures(log):
    plan = wearout.plan(log)
    asked = question(plan)
    ratio = float(re.search(r"over ([\d.]+) times the job", asked.reason)[1])
    assert (asked.asset, asked.component) == (None, "seal")
    assert replaces(log, planned_cost=100, failure_cost=115 * ratio)
    assert not replaces(log, planned_cost=100, failure_cost=85 * ratio)
    # Weibull(200, 3) at five times the job: in 1,000 days, 5.6 failures fall to 1.2 if it is
    # replaced every 100 days. For four pumps that is 6.4 fewer a year.
    assert asked.worth == pytest.approx(6.4, rel=0.2)
    assert 12 <= int(re.search(r"every (\d+) weeks", asked.reason)[1]) <= 17


def test_a_question_about_the_fleet_names_the_item_that_is_due_first(log):
    plan = wearout.plan(log)
    seals = [it for it in plan.to_dict()["items"] if it["component"] == "seal"]
    first = min(seals, key=lambda it: it["likely_due"])
    said = f"the one on {first['asset']} is likely to fail by {first['likely_due']}"
    assert said in question(plan).reason


def test_with_booked_costs_the_break_even_is_money_and_the_worth_is_at_the_booked_cost(log):
    booked = log.with_columns(Cost=1000)
    asked = question(wearout.plan(booked))
    more = re.search(r"costs ([\d,]+) more than the 1,000 booked", asked.reason)[1]
    cost = 1000 + float(more.replace(",", ""))
    assert asked.ceiling
    assert asked.worth == pytest.approx(6.4 * 1000, rel=0.2)
    assert replaces(booked, failure_cost=1.15 * cost)
    assert not replaces(booked, failure_cost=0.85 * cost)


def test_nothing_is_asked_once_the_costs_are_given(log):
    plan = wearout.plan(log, failure_cost=1100, planned_cost=1000)
    assert [it for it in plan.actions if it.kind == "ask"] == []


def test_the_sheet_is_read_back_and_its_answers_are_kept(log, tmp_path):
    study, out = tmp_path / "study", tmp_path / "out"
    study.mkdir()
    log.write_csv(study / "log.csv")
    wearout.plan(study).save(out)
    sheet = pl.read_csv(out / SHEET)
    assert sheet["Component"].to_list() == ["seal"] * 4 + ["motor"] * 4
    answers = {"Failure cost": pl.lit(9000), "Planned cost": pl.lit(500)}
    sheet.with_columns(**answers).write_csv(out / SHEET)
    wearout.plan(study).save(out)
    shutil.copy(out / SHEET, study)

    answered = wearout.plan(study)
    assert answered.item("Pump 1", "seal").policy == "age-replacement"
    answered.save(tmp_path / "next")
    assert pl.read_csv(tmp_path / "next" / SHEET)["Failure cost"].to_list() == [9000] * 8
