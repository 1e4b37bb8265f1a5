"""The whole way through in a real browser, against `wearout serve`."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.plants import Life, work_orders

HOSTILE = '<img src=x onerror="window.ran=1">'
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture
def page(tmp_path):
    browser_path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if browser_path is None:
        assert not os.environ.get("CI"), "CI must run the browser tests"
        pytest.skip("no chromium on PATH")
    command = ["serve", "--port", "0", "--no-browser", "--folder", tmp_path / "studies"]
    with subprocess.Popen(
        [sys.executable, "-m", "wearout", *command], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=browser_path)
                page, faults = browser.new_page(), []
                page.set_default_timeout(PATIENCE)
                page.on("pageerror", faults.append)
                page.on(
                    "request", lambda it: it.url.startswith((url, "data:")) or faults.append(it.url)
                )
                page.goto(url)
                yield page
                assert faults == []
        finally:
            server.kill()


def foreign_export(path):
    """Finnish headings, and dates that fit either order."""
    random = np.random.default_rng(6)
    failures = {
        (asset, text): Life(3, 300).failure_times(random, 3000)
        for asset in ("Pump 1", "Pump 2", HOSTILE)
        for text in ("replace seal", "replace bearing", "replace gasket hose")
    }
    day = pl.col("Date")
    work_orders(failures, installed=False).select(
        Pvm=day.dt.replace(day=day.dt.day() // 3 + 1).dt.strftime("%d/%m/%Y"),
        Laite="Asset",
        Kuvaus="Component",
        Laji=pl.lit("Vika"),
    ).write_csv(path)
    return path


def test_from_a_foreign_export_to_the_same_plan_on_the_command_line(page, cli, tmp_path):
    def correct(**menus):
        for label, value in menus.items():
            page.get_by_label(label).select_option(value)
        with page.expect_navigation():
            page.get_by_role("button", name="Apply the corrections").click()

    page.set_input_files("input[type=file]", foreign_export(tmp_path / "vienti.csv"))
    page.get_by_role("button", name="Read the files").click()
    expect(page.locator("#column-error")).to_contain_text("the asset")
    correct(**{"Asset column": "Laite", "Text column": "Kuvaus", "Work type column": "Laji"})
    expect(page.locator("#formats-error")).to_contain_text("day or the month first")
    correct(**{"Date order": "day-first"})
    expect(page.locator("#work-type-error")).to_contain_text("Vika")
    correct(**{"Meaning of Vika": "corrective"})
    page.get_by_label("Merge bearing into").select_option("seal")
    page.get_by_role("button", name="Next: costs").click()
    page.get_by_role("link", name="Files").click()
    page.get_by_label("Separate bearing from seal again").check()
    page.get_by_role("link", name="Costs").click()
    page.get_by_role("link", name="Files").click()
    expect(page.get_by_label("Merge bearing into")).to_be_visible()
    page.get_by_text("Undo all corrections").click()
    expect(page.get_by_role("button", name="Yes, undo them")).to_be_visible()
    expect(page.get_by_label("Asset column")).to_have_value("Laite")

    page.get_by_role("link", name="Costs").click()
    for label, value in {
        "A failure": "8k",
        "A planned job": "cheap",
        "Working days a week": "5",
    }.items():
        page.get_by_label(label).fill(value)
    page.keyboard.press("Enter")
    expect(page.locator("#planned_cost-error")).to_be_focused()
    page.get_by_label("A planned job").fill("600")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name="What happened")).to_be_visible()
    page.get_by_role("link", name="Items").click()
    page.get_by_label("Search").fill("img seal")
    expect(page.locator("#items tbody tr")).to_have_count(1)
    page.locator("#items tbody a").first.click()
    expect(page.locator("h2").first).to_have_text(f"{HOSTILE} · seal")
    page.get_by_label("A failure").fill("$50,000")
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("a failure costs 50,000")
    page.get_by_role("link", name="Where the risk is").click()
    expect(page.locator("svg text", has_text="<img")).to_have_count(1)
    assert page.evaluate("window.ran") is None

    page.get_by_role("link", name="Download").click()
    for name in ("report.html", "plan.xlsx", "plan.json", "study.zip"):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / name)
    with zipfile.ZipFile(tmp_path / "study.zip") as archive:
        archive.extractall(tmp_path / "unzipped")
    content = cli("plan", tmp_path / "unzipped", "--json").json
    assert content == json.loads((tmp_path / "plan.json").read_text())
    assert (content["time_unit"], content["items"][0]["consequence"]) == ("hours", 50000)
    assert zipfile.is_zipfile(tmp_path / "plan.xlsx")
    assert "Top risks" in (tmp_path / "report.html").read_text("utf-8")


def test_exploring_by_keyboard_on_a_narrow_screen(page):
    def press(control, key):
        control.focus()
        page.wait_for_load_state()  # Before the script arrives, a key reloads the whole page.
        page.keyboard.press(key)

    def figure(label):
        return page.locator(".facts div", has_text=label).last.locator("dd")

    def amount(label):
        return float(re.search(r"[\d,]+", figure(label).inner_text())[0].replace(",", ""))

    def fits():
        return page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    page.set_viewport_size({"width": 390, "height": 844})
    assert fits()
    press(page.get_by_role("button", name="Bottling plant"), "Enter")
    for first_thing in (figure("Risk if nothing changes"), page.locator(".advice li p").first):
        expect(first_thing).to_be_in_viewport(ratio=1)
    press(page.get_by_role("link", name="Items"), "Enter")
    first = page.locator("#items tbody a").first
    press(page.get_by_role("button", name="Item", exact=True), "Enter")
    expect(first).to_contain_text("Air compressor 1")
    expect(page.get_by_role("button", name="Item")).to_be_focused()
    page.get_by_label("Process").select_option("Filling")
    page.get_by_label("Show").select_option("tasks")
    page.wait_for_url(re.compile("show=tasks"))
    expect(first).to_contain_text("Filler 1")
    assert fits()
    for heading in ("Risk", "What to do"):
        box = page.locator("#items th", has_text=heading).first.bounding_box()
        assert box["x"] + box["width"] <= 390

    risk = amount("Risk with this plan")
    press(page.get_by_label("Move the budget"), "Home")
    expect(page.locator(".problem")).to_contain_text("short")
    expect(page.locator(".trial")).to_contain_text("not saved")
    assert amount("Risk with this plan") > 2 * risk
    page.get_by_label("Try a budget").fill("30,000")
    expect(page.locator(".trial")).to_contain_text("30,000")
    with page.expect_navigation():
        press(page.get_by_role("button", name="Keep this budget"), "Enter")
    expect(page.locator(".facts")).to_contain_text("30,000")
    expect(page.locator(".trial")).to_have_count(0)

    press(page.get_by_role("link", name="Filler 1 · Filling valves"), "Enter")
    expect(page.get_by_label("Move the interval")).to_be_visible()
    risk, spend = amount("Risk"), amount("Spend")
    press(page.get_by_label("Move the interval"), "Home")
    assert (amount("Risk") < risk, amount("Spend") > spend) == (True, True)
    assert fits()
    for step in ("Files", "Costs", "Overview", "Actions", "Assets", "Calendar", "Orders"):
        press(page.locator("#bar").get_by_role("link", name=step), "Enter")
        expect(page.locator("[aria-current=page]")).to_have_text(step)
        assert fits(), step
    assert page.locator(".orders").bounding_box()["width"] <= 390


def test_from_the_plant_to_an_order_and_from_an_action_to_the_calendar(page):
    page.get_by_role("button", name="Bottling plant").click()
    page.get_by_role("link", name="Assets", exact=True).click()
    page.get_by_role("link", name="Filler 1", exact=True).click()
    page.locator(".items").get_by_role("link", name="Filler 1 · Filling valves").click()
    expect(page.locator("h2").first).to_have_text("Filler 1 · Filling valves")
    item = page.url
    page.get_by_role("link", name="Its orders").click()
    order = page.locator(".orders tbody").first
    order.get_by_text("Correct", exact=True).click()
    order.get_by_label("It was a").select_option("inspection")
    order.get_by_role("button", name="Save the correction").click()
    expect(page.locator("tbody:target .tag")).to_have_text("inspection")

    page.goto(item)
    task = page.locator(".advice li", has_text="Replace every")
    task.get_by_text("Decide", exact=True).click()
    task.get_by_label("Note").fill(HOSTILE)
    task.get_by_label("Another interval").fill("2w")
    task.get_by_role("button", name="Change").click()
    expect(page.locator("li:target")).to_contain_text(HOSTILE)
    page.get_by_role("link", name="Calendar", exact=True).click()
    expect(page.locator("main")).to_contain_text("Replace every 2 weeks")
    assert page.evaluate("window.ran") is None


def test_a_search_typed_before_the_script_arrives_takes_effect(page):
    page.get_by_role("button", name="Bottling plant").click()
    page.get_by_role("link", name="Items").click()
    expect(page.get_by_label("Search")).to_be_visible()
    held = []
    page.route("**/page.js", lambda route: held.append(route))
    with page.expect_request("**/page.js"):
        page.reload(wait_until="commit")
    page.get_by_label("Search").fill("palletiser hoist")
    held[-1].continue_()
    expect(page.locator("#items tbody tr")).to_have_count(1)
