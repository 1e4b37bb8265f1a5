"""What every command promises: strict JSON, exit 2 with one paragraph, no half-written output."""

import re
import subprocess
import sys

import pytest

import wearout
from wearout.api.init import example_names

READERS = ["plan", "check", "backtest", "fit", "growth", "fmea", "ahp", "decide", "tree"]


@pytest.mark.parametrize("command", READERS)
@pytest.mark.parametrize(
    "content",
    [None, b"", bytes(range(256)) * 9, b"Name,Colour\nAl,red\nBo,tan\n"],
    ids=["missing", "empty", "binary", "unrelated"],
)
def test_bad_input_gets_one_paragraph_and_writes_nothing(cli, tmp_path, command, content):
    file = tmp_path / "input.csv"
    if content is not None:
        file.write_bytes(content)
    outcome = cli(command, file, "--out", tmp_path / "out", "--json")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "input.csv" in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_text(
        "Date,Asset\n2022-01-15,\x1b[2J[red]A\n2022-06-15,\x1b[2J[red]A\n"
    )
    return tmp_path / "log.csv"


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--horizon", "soon"),
        ("--horizon", "99999999999y"),
        ("--as-of", "15/01/2022"),
        ("--budget", "-1"),
        ("--failure-cost", "nan"),
        ("--dates", "european"),
        ("--column", "date"),
        ("--work-type", "PM01=broken"),
    ],
)
def test_a_bad_flag_is_named(cli, log, flag, value):
    outcome = cli("plan", log, flag, value)
    assert outcome.code == 2
    assert flag in outcome.err


def test_counts_of_failures_have_no_idle_decimals(cli, log):
    shown = " ".join(cli("plan", log).out.split())
    assert re.search(r"expect about \d(\.[1-9])? failures \(\d to \d+\)", shown)


def test_users_text_cannot_steer_the_terminal(cli, log):
    shown = cli("plan", log).out
    assert "[red]A" in shown
    assert "\x1b" not in shown


def test_output_that_cannot_be_written_is_explained(cli, log):
    outcome = cli("plan", log, "--out", log / "out")
    assert (outcome.code, "cannot be written" in outcome.err) == (2, True)


@pytest.mark.parametrize("example", example_names())
def test_every_example_checks_and_plans(cli, tmp_path, example):
    assert cli("init", tmp_path, "--example", example).code == 0
    assert cli("check", tmp_path, "--json").json["format"] == 1
    content = cli("plan", tmp_path, "--json").json
    assert any(content[part] for part in ("items", "life", "fmea", "trees"))
    assert content["rows"]["read"] == content["rows"]["used"] >= 10


def test_the_plant_example_finds_what_was_simulated(cli, tmp_path):
    cli("init", tmp_path, "--example", "plant")
    items = cli("plan", tmp_path, "--json").json["items"]

    def policies(*components):
        return {item["policy"]["kind"] for item in items if item["component"] in components}

    assert policies("Mechanical seal", "Filling valves", "Belt", "Safety valve") == {
        "age-replacement"
    }
    assert policies("Motor drive", "Glue heater", "Photo eye", "Level sensor") == {"run-to-failure"}
    assert policies("Main gearbox") == {"inspection"}
    assert policies("Hydraulics") == {"overhaul"}
    assert policies("Transfer chain") == {"age-replacement"}
    assert [item["asset"] for item in items if item["bad_actor"]] == ["Syrup pump P-102"]
    assert [item["component"] for item in items if item["model"]["trend"]] == ["Hydraulics"]


def test_the_shipyards_plan_gives_the_published_strategies(cli, tmp_path):
    cli("init", tmp_path, "--example", "shipyard")
    items = cli("plan", tmp_path, "--json").json["items"]
    assert {item["asset"]: item["policy"]["kind"] for item in items} == {
        **dict.fromkeys(["Overhead crane", "500-ton press", "Air compressor"], "major-overhaul"),
        **dict.fromkeys(["VDF lathe", "Roller"], "fixed-time"),
    }


def test_help_imports_nothing_heavy():
    code = "import sys, wearout.cli.main; print({'numpy', 'polars', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_plan_of_a_log_imports_no_other_analysis():
    code = (
        "import sys, wearout; wearout.plan(wearout.example('plant') / sys.argv[1]).to_dict(); "
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, "log.csv"], text=True).split()
    others = "fmea.worksheet life.fitting priorities.ahp systems.diagram trees.engine"
    assert not {f"wearout.{it}" for it in others.split()} & set(loaded)


def test_every_public_name_exists_and_is_described():
    assert all(getattr(wearout, name).__doc__ for name in wearout.__all__)
