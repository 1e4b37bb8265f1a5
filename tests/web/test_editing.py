"""What is done on the page reaches the plan, and no edit is lost."""

import html
import re
import tomllib

import numpy as np
import polars as pl
import pytest

import wearout
from benchmarks.plants import Life, work_orders
from wearout.web import workspace

ITEMS = [(asset, part) for asset in ("Pump 1", "Pump 2", "Pump 3") for part in ("Bearing", "Seal")]
COSTS = "[costs]\nfailure = 8000\nplanned = 500\n"


def orders():
    random = np.random.default_rng(3)
    log = work_orders({item: Life(4, 200).failure_times(random, 2000) for item in ITEMS})
    return log.sort("Date").with_columns(Order=pl.format("WO{}", pl.int_range(pl.len()) + 10000))


class Study:
    def __init__(self, client, root, log, settings=COSTS):
        files = {"log.csv": log.write_csv(), "study.toml": settings}
        sent = client.post("/studies", files=[("files", it) for it in files.items()])
        self.client, self.url = client, sent.url.path.rpartition("/")[0]
        self.folder = root / "studies" / self.url.rpartition("/")[2]

    def page(self, address, **query):
        address = address if address.startswith("/") else f"{self.url}/{address}"
        response = self.client.get(address, params=query or None)
        assert response.status_code == 200, response.text
        return html.unescape(response.text)

    def post(self, address, **form):
        return self.client.post(f"{self.url}/{address}", data=form)

    def link(self, page, text):
        return re.search(f'<a href="([^"]*)"[^>]*>{re.escape(text)}</a>', page)[1]

    def boxes(self):
        """The costs page's form, as a tab that opened it now would send it back."""
        return dict(re.findall(r'<input[^>]* name="(.*?)" value="(.*?)"', self.page("costs")))

    @property
    def settings(self):
        return tomllib.loads((self.folder / "study.toml").read_text())

    def items(self):
        """From the files alone, as the command line would plan them."""
        content = wearout.plan(self.folder).to_dict()
        return {(it["asset"], it["component"]): it for it in content["items"]}


@pytest.fixture
def study(client, tmp_path):
    return Study(client, tmp_path, orders())


@pytest.mark.parametrize("typed", ["5,000", "5k", "$5,000", "5 000"])
def test_an_amount_is_taken_as_it_is_typed(study, typed):
    study.post("costs", failure_cost=typed)
    assert study.settings["costs"]["failure"] == 5000


def test_an_amount_that_reads_two_ways_is_asked_about(study):
    refused = study.post("costs", failure_cost="5.000", planned_cost="700")
    assert "5000 or 5" in refused.text
    assert 'value="700"' in refused.text
    assert study.settings["costs"] == {"failure": 8000, "planned": 500}


def test_a_second_tab_does_not_revert_the_first(study):
    first, second = study.boxes(), study.boxes()
    study.post("costs", **first | {"failure_cost": "9000"})
    study.post("costs", **second | {"planned_cost": "600"})
    assert study.settings["costs"] == {"failure": 9000, "planned": 600}
    clash = study.post("costs", **second | {"failure_cost": "100"})
    assert "changed to 9000 in another tab" in clash.text
    assert study.settings["costs"]["failure"] == 9000


def test_the_grid_opens_with_the_part_whose_cost_decides_a_task(client, tmp_path):
    random = np.random.default_rng(5)
    lives = {"Belt": Life(5, 400), "Fuse": Life(1, 40)}
    log = work_orders(
        {(f"Fan {n}", it): lives[it].failure_times(random, 3000) for n in range(4) for it in lives}
    )
    study = Study(client, tmp_path, log, "")
    page = study.page("costs")
    assert re.findall(r'name="part.component" value="(.*?)"', page) == ["Belt", "Fuse"]
    failure, planned = re.findall(r'<input id="(n\w+\.\w+)"', page)[:2]
    named = {"part.asset": "", "part.component": "Belt"}
    study.post("costs", **named, **{failure: "6k", planned: "300"})
    belt = study.items()["Fan 1", "Belt"]
    assert (belt["consequence"], belt["policy"]["kind"]) == (6000, "age-replacement")


def test_an_items_address_outlasts_a_change_of_the_other_items(study):
    address = study.link(study.page("plan"), "Pump 3 · Seal")
    study.post("names", level="asset", name="Pump 1", rename_to="Pump 2")
    assert "<h2>Pump 3 · Seal</h2>" in study.page(address)


def test_merging_assets_keeps_their_orders_and_stated_costs(study):
    before = study.items()
    address = study.link(study.page("plan"), "Pump 1 · Seal").removeprefix(f"{study.url}/")
    study.post(address, asset="Pump 1", component="Seal", failure="20k", planned="")
    landed = study.post("names", level="asset", name="Pump 1", rename_to="Feed pump")
    assert "<h2>Feed pump</h2>" in landed.text
    seal = study.items()["Feed pump", "Seal"]
    assert (seal["failures"], seal["consequence"]) == (before["Pump 1", "Seal"]["failures"], 20000)


def test_a_figure_leads_to_its_orders_and_one_can_be_corrected(study):
    own = orders().filter(Asset="Pump 2", Component="Seal")
    row = re.search(r">Pump 2 · Seal</a>.*?</tr>", study.page("plan"), re.DOTALL)[0]
    failures = study.items()["Pump 2", "Seal"]["failures"]
    listed = study.page(study.link(row, str(failures)))
    assert set(re.findall(r'name="order" value="(WO\d+)"', listed)) == set(own["Order"])
    study.post("orders", order=own["Order"][3], order_class="ignore", note="=booked twice")
    assert study.items()["Pump 2", "Seal"]["failures"] == failures - 1
    row = re.search(r">Pump 2 · Seal</a>.*?</tr>", study.page("plan"), re.DOTALL)[0]
    assert study.link(row, str(failures - 1))


def test_a_correction_that_would_stop_the_plan_is_not_saved(client, tmp_path):
    entry = '[[costs.items]]\nasset = "A"\ncomponent = "Belt"\nfailure = 900\n'
    log = orders().with_columns(
        Asset=pl.when(Order="WO10020").then(pl.lit("A")).otherwise("Asset"),
        Component=pl.when(Order="WO10020").then(pl.lit("Belt")).otherwise("Component"),
    )
    study = Study(client, tmp_path, log, entry)
    refused = study.post("orders", order="WO10020", component="Seal")
    assert (refused.status_code, "not saved" in refused.text) == (422, True)
    assert not (study.folder / "corrections.csv").exists()


def test_a_decision_rebuilds_the_plan_without_a_new_fit(study, monkeypatch):
    page = study.page("actions", kind="task", search="pump 1 seal replace")
    key = re.search(r'Pump 1 · Seal<.*?name="key" value="(.*?)"', page, re.DOTALL)[1]
    monkeypatch.setattr(workspace, "make_plan", None)
    monkeypatch.setattr(workspace, "with_log", None)
    changed = study.post("choices", key=key, choice="change", interval="4w", note="Audit finding")
    assert "Audit finding" in changed.text
    assert study.items()["Pump 1", "Seal"]["policy"]["interval"] == pytest.approx(28)
    study.post("choices", key=key, choice="reject")
    assert study.items()["Pump 1", "Seal"]["policy"]["kind"] == "run-to-failure"
    assert "Rejected" in study.page("actions")
    study.post("choices", key=key, choice="withdraw")
    assert "Rejected" not in study.page("actions")


def test_a_decision_that_cannot_be_followed_keeps_what_was_typed(study):
    [key, *_] = re.findall(r'name="key" value="(.*?)"', study.page("actions", kind="task"))
    refused = study.post("choices", key=key, choice="change", interval="soon", note="My reason")
    assert (refused.status_code, 'value="My reason"' in refused.text) == (422, True)
    assert not (study.folder / "choices.csv").exists()


def test_a_trial_budget_says_so_and_follows_to_the_items(study):
    page = study.page("plan", budget="0")
    item = study.page(study.link(page, "Pump 1 · Seal"))
    assert ["It is not saved" in it for it in (page, item)] == [True, True]
    assert "<dd>Repair on failure</dd>" in item
    assert "<dd>Replace" in study.page(study.link(study.page("plan"), "Pump 1 · Seal"))
    assert "budget" not in study.settings


def test_a_budget_below_the_required_work_is_a_problem(study):
    table = b"Component,Mandatory interval\nSeal,30d\n"
    study.client.post(f"{study.url}/files", files={"files": ("components.csv", table)})
    assert 'class="problem"' not in study.page("overview")
    study.post("budget", budget="1k")
    spent = wearout.plan(study.folder).to_dict()["budget"]["spent"]
    assert f'role="alert">The budget of 1,000 is {spent - 1000:,.0f} short' in study.page(
        "overview"
    )


def test_a_newer_export_of_the_same_name_joins_the_log(client, tmp_path):
    log = orders()
    study = Study(client, tmp_path, log[:-10])
    newer = {"files": ("log.csv", log[-15:].write_csv())}
    changes = client.post(f"{study.url}/export", files=newer).text
    assert "10 orders more" in changes
    failures = len(log.filter(pl.col("Work type") != "Installed"))
    assert sum(it["failures"] for it in study.items().values()) == failures


def test_units_filters_and_an_asset_of_two_columns_can_be_said(client, tmp_path):
    rows = [
        (f"2023-{month:02}-15", line, "Filler", "Corrective", kind, 90)
        for month in range(1, 13)
        for line, kind in (("North", "Own"), ("South", "Own" if month % 2 else "Hired"))
    ]
    log = pl.DataFrame(rows, ["Date", "Side", "Asset", "Type", "Crew", "Downtime"], orient="row")
    study = Study(client, tmp_path, log, "")
    said = {"units.key": "Downtime", "units.was": "", "units.now": "minutes"}
    said |= {"filter_kind": "exclude", "filter_heading": "Crew", "filter_value": "Hired"}
    study.post("reading", **said, asset_now="Asset", asset_with="Side")
    assets = wearout.review(study.folder).to_dict()["assets"]
    assert sorted((it["failures"], it["downtime_hours"]) for it in assets) == [(6, 9), (12, 18)]


def test_a_study_is_renamed_and_deleted_and_its_files_survive(study, tmp_path):
    assert "North hall" in study.post("title", title="North hall").text
    assert "North hall" not in study.post("delete").text
    assert [it.parent.parent.name for it in tmp_path.rglob("log.csv")] == [".deleted"]


@pytest.mark.parametrize("then", ["//example.invalid", "../../x", "javascript:x"])
def test_a_form_leads_only_to_the_studys_own_pages(study, then):
    sent = study.client.post(f"{study.url}/reading", data={"then": then}, follow_redirects=False)
    assert sent.headers["location"] == f"{study.url}/reading"


@pytest.mark.parametrize(
    "example", ["plant", "shipyard", "steel", "furniture", "chocolate", "cement"]
)
def test_every_kind_of_page_opens_and_names_no_flag(client, example):
    waiting, seen = [str(client.post("/studies", data={"example": example}).url)], set()
    while waiting:
        response = client.get(address := waiting.pop())
        assert response.status_code == 200, address
        text = re.sub(r"<[^>]*>", " ", response.text)
        assert re.findall(r"(?<![\w-])--[a-z].{0,30}", text) == [], address
        for link in map(html.unescape, re.findall(r'<a href="(/studies/[^"]*)"', response.text)):
            kind = re.sub(r"=[^&]*|(?<=items/)\w+|(?<=downloads)/.*", "", link)
            if kind not in seen:
                seen.add(kind)
                waiting.append(link)


def test_a_retired_item_says_so_and_comes_last(study):
    last = orders().filter(Asset="Pump 1")["Date"].max()
    study.post("names", level="asset", name="Pump 1", retired=str(last))
    rows = re.findall(r"<tr><td><a.*?</tr>", study.page("part", name="Seal"), re.DOTALL)
    assert ["Out of service" in row for row in rows] == [False, False, True]
    assert (
        "Replace every" not in study.page(study.link(rows[-1], "Pump 1 · Seal")).split("</dl>")[0]
    )


def test_the_track_record_names_no_score_or_command(study):
    page = study.page("plan/track-record")
    assert "The past rate" in page
    assert not re.search("log loss|Crow|backtest", page, re.IGNORECASE)


def test_a_study_with_no_log_offers_none_of_a_logs_pages(client):
    study = client.post("/studies", data={"example": "steel"}).url.path.split("/")[2]
    for page in ("calendar", "reading", "costs", "downloads"):
        assert not re.search("/(actions|orders)", client.get(f"/studies/{study}/{page}").text)


def test_the_assets_page_lists_one_that_fell_silent_before_the_period(client, tmp_path):
    rng = np.random.default_rng(0)
    times = {(f"Pump {it}", "Seal"): Life(1, 10).failure_times(rng, 2000) for it in (1, 2)}
    times["Pump 3", "Seal"] = Life(1, 10).failure_times(rng, 1800)
    study = Study(client, tmp_path, work_orders(times), 'horizon = "90d"')
    _, _, silent = study.page("assets").partition("not observed in this period")
    assert study.link(silent, "Pump 3")
