"""The ranked list: what is planted is found at about its worth, and nothing else is."""

import numpy as np
import polars as pl
import pytest

import wearout
from tests.review.logs import PLANTED, like_plant, log_of, random_days


def investigations(log, **settings):
    return [it for it in wearout.plan(log, **settings).actions if it.kind == "investigate"]


def test_plants_of_like_random_items_get_next_to_no_investigations():
    logs = (log_of(like_plant(np.random.default_rng(seed)), Cost=100) for seed in range(6))
    assert sum(len(investigations(log)) for log in logs) <= 1


@pytest.mark.parametrize("name", PLANTED)
def test_what_is_planted_comes_first_at_about_its_true_worth(name):
    plant, subject, yearly = PLANTED[name]
    first = investigations(log_of(plant(np.random.default_rng(1)), Cost=100))[0]
    assert (first.asset, first.component) == subject
    # The worth is shrunk on purpose, and one plant's record is a noisy one.
    assert 0.4 < first.worth / (100 * yearly) < 1.3


def test_an_investigation_names_its_symptoms_and_dearest_order():
    plant, (asset, component), _ = next(iter(PLANTED.values()))
    log = log_of(plant(np.random.default_rng(1)), Description="Found weeping", Cost=100)
    log = log.with_row_index("Work order")
    last = log.filter(Asset=asset, Component=component)["Work order"][-1]
    log[last, "Cost"], log[last, "Description"] = 7000, "Seal blown"
    first = investigations(log)[0]
    assert "Commonest: leaking 9" in first.reason
    assert f'Dearest: "Seal blown" on {log["Date"][last]}, 7,000.' in first.reason
    assert first.orders[0] == str(last)


def test_a_bad_actor_that_was_cured_is_left_alone():
    rng = np.random.default_rng(2)
    days = like_plant(rng)
    days["Pump 3", "seal"] = np.append(random_days(rng, 25, 3), [1500, 1700])
    assert investigations(log_of(days)) == []


def test_a_hole_in_the_log_is_no_run_of_repeats():
    log = log_of(like_plant(np.random.default_rng(3), yearly=6))
    log = log.filter(~pl.col("Date").dt.year().is_between(2020, 2022))
    assert investigations(log) == []
    assert wearout.review(log).repeats.p_value > 0.01


def test_orders_that_name_no_part_count_for_their_asset():
    rng = np.random.default_rng(4)
    days = like_plant(rng, parts=("Replace bearing", "Odd job"))
    days["Pump 7", "Odd job"] = random_days(rng, 20, 5)
    [found] = investigations(log_of(days).rename({"Component": "Description"}))
    assert (found.asset, found.component) == ("Pump 7", None)


def test_tasks_are_worth_their_saving_over_the_horizon_and_keep_their_keys():
    half = wearout.plan(wearout.example("plant"), horizon="6mo")
    worths = [it.worth for it in half.actions if it.worth is not None]
    assert worths == sorted(worths, reverse=True)
    yearly = {
        (it["asset"], it["component"], it["position"]): it["today"]["yearly_saving"]
        for it in half.to_dict()["items"]
    }
    tasks = [it for it in half.actions if it.kind == "task" and not it.topic and it.worth]
    assert len(tasks) > 5
    for task in tasks:
        assert task.worth == pytest.approx(yearly[task.asset, task.component, task.position] / 2)
    keys = [it.key for it in half.actions]
    assert len(set(keys)) == len(keys)
    assert tasks[0].key in {it.key for it in wearout.plan(wearout.example("plant")).actions}


def test_the_examples_seals_are_found_to_fail_early():
    found = investigations(wearout.example("plant"))
    [early] = [it for it in found if "of new parts fail within" in it.reason]
    assert (early.asset, early.component) == (None, "Mechanical seal")


def test_only_an_item_that_is_investigated_is_told_to_find_the_cause():
    rng = np.random.default_rng(5)
    days = {(f"Tram {it}", "door"): random_days(rng, 20 if it < 40 else 2, 5) for it in range(200)}
    content = wearout.plan(log_of(days)).to_dict()
    looked_into = {it["asset"] for it in content["actions"] if it["kind"] == "investigate"}
    told = {it["asset"] for it in content["items"] if "Find the cause" in it["policy"]["action"]}
    assert sum(it["bad_actor"] for it in content["items"]) > len(looked_into)
    assert told == looked_into


def test_a_bad_actors_multiple_is_not_swollen_by_assets_that_hardly_run():
    rng = np.random.default_rng(6)
    yearly = [40, *[10] * 9, *[0] * 11]
    days = {
        (f"Tram {it}", "door"): np.append(random_days(rng, rate, 5), 1700 + it)
        for it, rate in enumerate(yearly)
    }
    worst, *others = wearout.plan(log_of(days)).to_dict()["items"]
    [said] = [it.split()[3] for it in worst["warnings"] if it.startswith("Bad actor")]
    seen = worst["failures"] / np.mean([it["failures"] for it in others])
    assert float(said) == pytest.approx(seen, rel=0.3)


@pytest.mark.parametrize(("longest", "named"), [(3, False), (200, True)])
def test_a_stop_with_no_text_is_named_only_if_it_is_much_of_the_loss(longest, named):
    plant, (asset, component), _ = next(iter(PLANTED.values()))
    log = log_of(plant(np.random.default_rng(1)), Downtime=1).rename({"Downtime": "Downtime (h)"})
    last = log.with_row_index().filter(Asset=asset, Component=component)["index"][-1]
    log[last, "Downtime (h)"] = longest
    assert ("Longest: the stop on" in investigations(log)[0].reason) == named


def test_shares_of_the_risk_say_when_they_leave_out_what_no_item_foretells(tmp_path):
    rng = np.random.default_rng(7)
    days = {(f"Pump {it}", f"part {it % 9}"): rng.uniform(0, 1800, 1) for it in range(300)}
    plan = wearout.plan(log_of(days, Cost=100))
    assert plan.outlook.unseen_risk > 0.1 * plan.outlook.risk
    page = plan.save(tmp_path).read_text("utf-8")
    assert "of the known items&#39; risk is on" in page
    assert "record foretells" in page
