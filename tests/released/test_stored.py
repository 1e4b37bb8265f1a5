"""A study with corrections and choices, and its plan, as users stored them. Never remake them."""

import json
from pathlib import Path

import wearout

STORED = Path(__file__).parent / "stored"


def test_corrections_still_find_orders_that_have_no_number():
    orders = wearout.check(STORED / "study").to_frame()
    assert orders.filter(row=2)["class"].to_list() == ["ignored"]
    assert orders.filter(row=3)["component"].to_list() == ["cooler"]


def test_choices_still_find_their_tasks():
    plan = wearout.plan(STORED / "study").to_dict()
    policies = {
        item["position"]: (item["policy"]["kind"], item["policy"]["interval"])
        for item in plan["items"]
        if (item["asset"], item["component"]) == ("Loader 2", "gearbox")
    }
    assert policies == {"right": ("run-to-failure", None), "left": ("age-replacement", 16 * 7)}
    assert plan["choices"][0]["note"] == "Sold in spring"


def test_every_item_of_the_saved_plan_is_read():
    saved = json.loads((STORED / "plan.json").read_text("utf-8"))
    other = wearout.plan(STORED.parent / "plant", previous=STORED / "plan.json").to_dict()
    gone = [
        it["risk_before"] for it in other["changes"] if it["reasons"] == ["no longer in the log"]
    ]
    assert gone == [item["risk"] for item in saved["items"]]
