"""Decisions written as a plain table."""

import math

import polars as pl
import pytest

import wearout

WIDE = "Decision,Option,Cost,Failure probability,Scenario,Scenario probability,Failure cost\n"
# A failure costs 0.9 × 1,000 + 0.1 × 11,000 = 2,000 on average.
RISKS = [0.4 * 2000, 150 + 0.1 * 2000]
LAYOUTS = {
    "one cost": "Option,Cost,Failure probability,Failure cost\nWait,,0.4,2000\nAct,150,0.1,2000",
    "cost given once": "Policy,Cost,Probability,Cost of failure\nWait,0,0.4,2000\nAct,150,0.1,",
    "percent signs": "Option,Cost,Failure probability,Failure cost\nWait,,40%,2000\nAct,150,10%,",
    "percent heading": "Option,Cost,Probability (%),Failure cost\nWait,,40,2000\nAct,150,10,",
    "decimal commas": "Option;Cost;Failure probability;Failure cost\nWait;;0,4;2000\nAct;150;0,1;",
    "cost in parts": "Option,Cost,Probability,Repair cost,Downtime (h),Lost output,Other losses\n"
    "Wait,,0.4,500,4,300,300\nAct,150,0.1,2000,0,300,",
    "scenarios below": WIDE
    + "Pump,Wait,,0.4,,,\n,Act,150,0.1,,,\n,,,,Stop,0.9,1000\n,,,,Fire,0.1,11000",
    "scenarios above": WIDE
    + "Pump,,,,Stop,,1000\n,,,,Fire,0.1,11000\n,Wait,,0.4,,,\n,Act,150,0.1,,,",
    "shared columns": "Option,Scenario,Probability,Cost\nWait,,0.4,\nAct,,0.1,150\n"
    ",Stop,0.9,1000\n,Fire,0.1,11000",
    "a row for each pair": WIDE + "Pump,Wait,0,0.4,Stop,0.9,1000\nPump,Wait,0,0.4,Fire,0.1,11000\n"
    "Pump,Act,150,0.1,Stop,0.9,1000\nPump,Act,150,0.1,Fire,0.1,11000",
    "each its own scenarios": WIDE + "Pump,Wait,0,0.4,Stop,0.9,1000\n,,,,Fire,0.1,11000\n"
    ",Act,150,0.1,Stop,0.5,1000\n,,,,Leak,0.5,3000",
}


@pytest.fixture
def write(tmp_path):
    def written(text):
        (tmp_path / "options.csv").write_text(text, encoding="utf-8")
        return tmp_path / "options.csv"

    return written


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_risks(cli, write, layout):
    answer = cli("decide", write(LAYOUTS[layout]), "--json").json
    (decision,) = answer["decisions"]
    assert [each["expected_cost"] for each in decision["options"]] == pytest.approx(RISKS)
    assert (decision["choice"], answer["warnings"]) == ("Act", [])
    assert answer["rows"]["used"] == LAYOUTS[layout].count("\n")


def test_a_borrowed_failure_cost_is_stated(write):
    notes = wearout.decide(write(LAYOUTS["cost given once"])).to_dict()["assumptions"]
    assert any('with "Act" is taken to cost what it does with "Wait"' in note for note in notes)


def test_the_rarer_of_two_scenarios_has_the_break_even_value(write):
    (decision,) = wearout.decide(write(LAYOUTS["scenarios below"])).to_dict()["decisions"]
    inputs = {each["name"]: each["break_even"] for each in decision["sensitivity"]}
    assert "Probability of Stop" not in inputs
    # Acting saves 0.3 failures for 150, so it pays while a failure costs over 500.
    assert inputs["Probability of Fire"] == []
    assert inputs["Cost of Act"] == [{"value": pytest.approx(600), "choice": "Wait"}]


def test_scenarios_make_a_diagram_for_the_first_option(write):
    frame = wearout.solve_tree(write(LAYOUTS["scenarios below"])).to_frame()
    assert frame["probability"].to_list() == pytest.approx([0.36, 0.04])


def test_counts_and_several_decisions_in_a_frame():
    frame = pl.DataFrame(
        {
            "Asset": ["Mill", None, "Stirrer", None],
            "Option": ["Wait", "Act"] * 2,
            "Cost": [0, 100, 0, 900],
            "Failures": [10, None, 2, None],
            "Observed (h)": [6000, None, 6000, None],
            "Failure probability": [None, 0.05, None, 0.05],
            "Failure cost": [1000] * 4,
        }
    )
    decided = wearout.decide(frame, horizon="600h")
    assert decided.choices == {"Mill": "Act", "Stirrer": "Wait"}
    assert decided.to_frame()["expected_cost"].to_list() == pytest.approx(
        [1000 * (1 - math.exp(-1)), 150, 1000 * (1 - math.exp(-0.2)), 950]
    )


def test_a_column_of_numbers_is_never_dropped_in_silence(cli, write):
    path = write(LAYOUTS["one cost"].replace(",Cost,", ",Downtime cost,"))
    assert 'Column "Downtime cost"' in cli("decide", path, "--json").json["warnings"][0]
    (decision,) = cli("decide", path, "--json", "--column", "cost=Downtime cost").json["decisions"]
    assert decision["expected_cost"] == pytest.approx(RISKS[1])


PLAIN, BELOW = LAYOUTS["one cost"], LAYOUTS["scenarios below"]
BAD_TABLES = {
    'row 2, column "Failure probability": the probability is 40': PLAIN.replace("0.4", "40"),
    'row 3, column "Cost": -150 is out of range': PLAIN.replace("150", "-150"),
    'row 3, column "Cost"': PLAIN.replace("150", "ask Purchasing"),
    '"Act" has no probability of failure': PLAIN.replace("0.1", ""),
    'has option "Wait" twice': PLAIN.replace("Act", "Wait"),
    'failure with "Wait" is not given': PLAIN.replace("2000", ""),
    "--column option=": PLAIN.replace("Option", "Name"),
    'row 5, column "Scenario probability": the branches of "Pump" sum to 0.9': BELOW.replace(
        "0.9", "0.8"
    ),
    "the scenario has no cost": BELOW.replace("11000", ""),
    "belongs to an option": BELOW.replace(",,,,Fire", ",,70,,Fire"),
    "the downtime is not given": LAYOUTS["cost in parts"].replace(",4,", ",,"),
    "needs the time that it was counted over": "Option,Failures,Failure cost\nWait,3,100",
}


@pytest.mark.parametrize("message", BAD_TABLES)
def test_a_bad_table_is_refused_with_its_place(cli, write, message):
    outcome = cli("decide", write(BAD_TABLES[message]))
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("Error: options.csv")
    assert message in outcome.err
