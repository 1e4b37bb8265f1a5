"""A whole plant in a folder or a workbook."""

import shutil
from pathlib import Path

import pytest

import wearout
from tests.tables.saving import save_workbook
from wearout import InputError

LOG = "Date,Asset,Component\n" + "".join(
    f"2022-{month:02}-15,Pump {pump},{part}\n"
    for month in (1, 4, 9)
    for pump in (1, 2)
    for part in ("Seal", "Bearing")
)
ASSETS = (
    "Asset,Process,Class,Downtime cost per hour\npump 1,Mixing,Big,100\nPump 2,Filling,Small,\n"
)
COMPONENTS = (
    "Asset,Class,Component,Failure cost,Downtime (min)\n"
    ",,Seal,10,120\n,Small,Seal,20,\n,,Bearing,30,\nPump 2,,bearing,40,\n"
)
COSTS = {
    ("Pump 1", "Seal"): 210,
    ("Pump 2", "Seal"): 20,
    ("Pump 1", "Bearing"): 30,
    ("Pump 2", "Bearing"): 40,
}


@pytest.fixture
def study(tmp_path):
    def write(**files):
        for name, text in {"log": LOG, **files}.items():
            (tmp_path / ("study.toml" if name == "toml" else f"{name}.csv")).write_text(text)
        return tmp_path

    return write


def costs(source, **flags):
    items = wearout.plan(source, **flags).to_dict()["items"]
    return {(item["asset"], item["component"]): item["consequence"] for item in items}


def test_the_most_particular_cost_wins(study):
    folder = study(assets=ASSETS, components=COMPONENTS, toml="[costs]\nfailure = 7")
    assert costs(folder) == COSTS
    assert costs(folder, failure_cost=5)["Pump 2", "Seal"] == 5
    study(toml='[[costs.items]]\ncomponent = "bearing"\nfailure = 9')
    assert costs(folder) == COSTS | {("Pump 1", "Bearing"): 9, ("Pump 2", "Bearing"): 9}


def test_one_workbook_is_a_study(tmp_path):
    tables = {"Work orders": LOG, "Assets": ASSETS, "Costs": COMPONENTS}
    sheets = {
        name: [line.split(",") for line in text.splitlines()] for name, text in tables.items()
    }
    sheets["Settings"] = [["Setting", "Value"], ["Currency", "EUR"], ["calendar.days_per_week", 5]]
    file = save_workbook(tmp_path / "plant.xlsx", sheets)
    content = wearout.plan(file).to_dict()
    assert (content["currency"], content["time_unit"], costs(file)) == ("EUR", "hours", COSTS)


def test_a_part_that_never_failed_keeps_its_mandatory_task(study):
    folder = study(components="Asset,Component,Mandatory interval\nPump 1,Relief valve,6mo\n")
    [valve] = [
        it for it in wearout.plan(folder).to_dict()["items"] if it["component"] == "Relief valve"
    ]
    assert (valve["failures"], valve["policy"]["interval"]) == (0, pytest.approx(182.6, abs=0.1))


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"toml": "horizn = '1y'"}, 'study.toml: "horizn".*Did you mean "horizon"'),
        ({"toml": "[costs]\nfailur = 5"}, 'Did you mean "failure"'),
        ({"toml": "horizon = 1y"}, "row 1: is not valid TOML"),
        ({"toml": "format = 2"}, "newer wearout"),
        ({"toml": "[parts.rename]\nSeel = 'x'"}, 'Did you mean "Seal"'),
        ({"toml": "[tables]\n'lgo.csv' = 'log'"}, 'Did you mean "log.csv"'),
        ({"toml": "[[costs.items]]\ncomponent = 'Sael'"}, 'Did you mean "Seal"'),
        ({"assets": "Asset,Process\nPmup 1,A\n"}, 'assets.csv, row 2.*Did you mean "Pump 1"'),
        ({"assets": "Asset\nPump 1\npump1\n"}, "row 3.*listed twice"),
        ({"components": "Component,Failure cost\nBaering,5\n"}, 'Did you mean "Bearing"'),
        ({"components": "Component,Failure cost\nGearbox,5\n"}, "no component"),
        ({"components": "Component,Failur cost\nSeal,5\n"}, 'Did you mean "failure cost"'),
        ({"components": "Component,Failure cost\nSeal,-5\n"}, "row 2.*out of range"),
        ({"components": "Component,Minimum reliability\nSeal,95\n"}, "0.9 or 90%"),
        ({"components": "Component,Current interval\nSeal,6\n"}, "no unit"),
    ],
)
def test_slips_are_errors(study, files, complaint):
    with pytest.raises(InputError, match=complaint):
        wearout.plan(study(**files))


def test_a_share_under_a_percent_heading(study):
    table = "Component,Failure cost,Spare cost,Spare effect (%)\nSeal,100,1,40\nBearing,100,1,40%\n"
    for item in wearout.plan(study(components=table)).to_dict()["items"]:
        assert item["residual_risk"] == pytest.approx(0.6 * item["risk"])


def test_a_table_of_no_kind_is_named_and_can_be_given_one(study):
    folder = study(prices="Component,Failure cost\nSeal,10\nBearing,30\n")
    assert any("prices.csv" in it for it in wearout.plan(folder).to_dict()["warnings"])
    study(toml='[tables]\n"prices.csv" = "components"')
    assert set(costs(folder).values()) == {10, 30}


def test_saved_settings_read_next_months_export(cli, tmp_path):
    (tmp_path / "may.csv").write_text("Pvm,Laite,Laji\n13/05/2022,A,Vika\n20/05/2022,A,Vika\n")
    folder = tmp_path / "plant"
    assert cli("init", folder).code == 0
    flags = ["--column", "asset=Laite", "--column", "type=Laji", "--work-type", "Vika=corrective"]
    assert cli("check", tmp_path / "may.csv", *flags, "--save", folder).code == 0
    assert "# horizon" in (folder / "study.toml").read_text()
    (folder / "june.csv").write_text("Pvm,Laite,Laji\n01/06/2022,A,Vika\n07/06/2022,A,Vika\n")
    assert cli("plan", folder, "--json").json["as_of"] == "2022-06-07"


def test_the_templates_are_tables_that_can_be_read(cli, tmp_path):
    cli("init", tmp_path)
    for name in ("log", "assets", "components", "meters", "fmea"):
        shutil.copy(tmp_path / "templates" / f"{name}.csv", tmp_path)
    content = cli("plan", tmp_path, "--json").json
    assert (content["time_unit"], content["items"][0]["consequence"]) == ("hours", 1400 + 5 * 900)
    assert content["fmea"]["modes"][0]["rpn"] == 7 * 4 * 5


def test_init_overwrites_nothing(cli, tmp_path):
    (tmp_path / "log.csv").write_text("mine")
    assert cli("init", tmp_path, "--example", "plant").code == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    assert 'Did you mean "plant"' in cli("init", tmp_path, "--example", "plnt").err


def test_a_study_saved_in_format_1_still_opens(study):
    saved = Path(__file__).with_name("study-format-1.toml").read_text("utf-8")
    content = wearout.plan(study(toml=saved)).to_dict()
    assert (content["study"], content["as_of"], content["budget"]["limit"]) == (
        "North",
        "2022-12-31",
        900,
    )
    assert {(it["component"], it["consequence"]) for it in content["items"]} == {
        ("Gland", 800),
        ("Bearing", 500),
    }
