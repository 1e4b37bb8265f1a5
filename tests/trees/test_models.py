"""Trees written in TOML, from the file to the answer."""

import datetime
import math
import re
import shutil
import xml.etree.ElementTree as ET

import pytest

import wearout
from tests.published.chocolate import BEARINGS, EXAMPLE
from tests.trees.test_limits import tangle

COOLING = """
lost_output = 100
[events]
power = 0.1
pump = 0.2
fan = 0.3
[gates]
hot = { or = ["power", "pump"] }
unvented = { or = ["power", "fan"] }
[[diagrams]]
name = "Overheating"
event = "hot"
scenarios = [
    { name = "Trip", no = "unvented", cost = { repair = 50, downtime = "2h" } },
    { name = "Fire", yes = "unvented", cost = { repair = 500, downtime = "1d", other = 100 } },
]
"""
# Power loss is both a cause and a reason for the fan to stop.
TRIP, FIRE = 0.9 * 0.2 * 0.7, 0.1 + 0.9 * 0.2 * 0.3


@pytest.fixture
def write(tmp_path):
    def written(text, name="model.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def decision(*options, keys="failure_cost = 1000"):
    return f'[[decisions]]\nname = "D"\n{keys}\noptions = [{", ".join(options)}]\n'


def risks(answer):
    return [each["expected_cost"] for each in answer["decisions"][0]["options"]]


def test_a_diagram_whose_branch_shares_a_cause(cli, write):
    answer = cli("tree", write(COOLING), "--json").json
    assert (answer["top_probability"], answer["cut_set_count"]) == (pytest.approx(0.28), 2)
    assert {each["name"]: (each["probability"], each["cost"]) for each in answer["sequences"]} == {
        "Trip": (pytest.approx(TRIP), 250),
        "Fire": (pytest.approx(FIRE), 3000),
    }
    (diagram,) = answer["diagrams"]
    assert diagram["expected_cost"] == pytest.approx(250 * TRIP + 3000 * FIRE)
    assert [each["probability"] for each in diagram["farmer_curve"]] == pytest.approx([0.28, FIRE])


def test_a_decision_draws_on_a_gate_and_a_diagram(write):
    options = (
        '{ name = "Wait", failure_probability = "hot" }',
        '{ name = "Act", cost = 100, failure_probability = 0.07 }',
    )
    decided = wearout.decide(write(COOLING + decision(*options, keys='diagram = "Overheating"')))
    risk = 250 * TRIP + 3000 * FIRE
    assert decided.to_frame()["expected_cost"].to_list() == pytest.approx([risk, 100 + risk / 4])
    assert decided.choices == {"D": "Act"}


def test_nested_choices_are_rolled_back(write):
    worn = (
        '{ name = "Worn", probability = 0.3, options = ['
        '{ name = "Run on", failure_probability = 0.8 }, { name = "Renew", cost = 200 }] }'
    )
    inspect = f'{{ name = "Inspect", cost = 10, outcomes = [{worn}, {{ name = "Sound" }}] }}'
    path = write(decision('{ name = "Wait", failure_probability = 0.24 }', inspect))
    answer = wearout.decide(path).to_dict()
    assert risks(answer) == pytest.approx([240, 10 + 0.3 * 200])
    assert answer["decisions"][0]["later_choices"] == [
        {"after": ["Inspect", "Worn"], "choice": "Renew"}
    ]


def test_chance_nodes_in_a_row_that_share_an_event_are_flagged(write):
    then = '{ name = "Hot", probability = "hot", failure_probability = "unvented" }'
    path = write(COOLING + decision(f'{{ name = "Wait", outcomes = [{then}, {{ name = "Ok" }}] }}'))
    assert '"unvented" follows "hot"' in wearout.decide(path).to_dict()["warnings"][0]


@pytest.mark.parametrize(
    "chance",
    [
        '{ rate = 2, per = "4000h" }',
        '{ mtbf = "2000h" }',
        '{ failures = 3, observed = "250d" }',
        "{ failures = 4, periods = 8 }",
    ],
)
def test_rates_and_counts_follow_the_poisson_model(write, chance):
    option = f'{{ name = "Wait", failure_probability = {chance} }}'
    path = write('horizon = "1000h"\n' + decision(option))
    assert risks(wearout.decide(path).to_dict()) == pytest.approx([1000 * (1 - math.exp(-0.5))])
    once = wearout.decide(path, poisson="exactly-one").to_dict()
    assert risks(once) == pytest.approx([500 * math.exp(-0.5)])


def test_a_flag_wins_over_the_file_and_the_file_over_the_study(write, tmp_path):
    write('horizon = "1h"\n[trees]\nlost_output = 7\npoisson = "at-least-one"', "study.toml")
    option = '{ name = "Wait", failure_probability = { mtbf = "100h" } }'
    keys = 'failure_cost = { downtime = "1h" }'
    write('horizon = "100h"\npoisson = "exactly-one"\n' + decision(option, keys=keys))
    assert risks(wearout.decide(tmp_path).to_dict()) == pytest.approx([7 / math.e])
    flagged = wearout.decide(tmp_path, horizon="200h", poisson="at-least-one").to_dict()
    assert risks(flagged) == pytest.approx([7 * (1 - math.exp(-2))])
    assert "written for 100 hours, but the horizon is 200 hours" in flagged["warnings"][0]


def test_a_rate_with_no_horizon_or_with_many_failures_is_flagged(write):
    path = write(decision('{ name = "Wait", failure_probability = { mtbf = "1mo" } }'))
    unstated, many = wearout.decide(path).to_dict()["warnings"]
    assert "No horizon is given" in unstated
    assert "12 failures are expected in 1 year" in many


@pytest.fixture
def plant(write, tmp_path):
    start = datetime.date(2020, 1, 1)
    days = [0, 160, 350, 420, 700, 910, 1000, 1290, 1400]
    rows = [f"{start + datetime.timedelta(day)},Mill,Bearing" for day in days]
    write("\n".join(["Date,Asset,Component", *rows]), "log.csv")
    write('horizon = "90d"', "study.toml")
    return tmp_path


ITEM = """
[[diagrams]]
name = "Seizure"
component = "bearing"
scenarios = [{ name = "Fire", probability = 0.1, cost = 9000 }, { name = "Stop", cost = 1000 }]
"""


def test_an_item_supplies_the_probability_and_receives_the_consequence(plant, write):
    write(ITEM)
    (item,) = wearout.plan(plant).to_dict()["items"]
    assert item["risk"] == pytest.approx(item["expected_failures"] * 1800, rel=1e-3)
    chance = wearout.solve_tree(plant).top_probability
    assert chance == pytest.approx(item["failure_probability"], rel=1e-3)


def test_a_typed_probability_is_checked_against_the_item(plant, write):
    write(ITEM + 'event = { probability = 0.001, component = "bearing" }')
    answer = wearout.solve_tree(plant).to_dict()
    assert answer["top_probability"] == 0.001
    assert "typed as 0.001, but the history of bearing" in answer["warnings"][0]


def test_an_unknown_item_and_rival_diagrams_are_refused(plant, write):
    write(ITEM.replace("bearing", "baering"))
    with pytest.raises(wearout.InputError, match=r'model\.toml: .*no component "baering"'):
        wearout.solve_tree(plant)
    write(ITEM + ITEM.replace("Seizure", "Again"))
    with pytest.raises(wearout.InputError, match='"Seizure" and "Again" both give'):
        wearout.solve_tree(plant)


def test_the_lives_contradict_or_support_a_typed_probability(tmp_path):
    answer = wearout.decide(EXAMPLE).to_dict()
    (check,) = answer["decisions"][0]["history"]
    assert check["contradicted"]
    fitted = 1 - math.exp(-((500 / 620.660) ** 3.43064))
    assert check["expected_cost"] == pytest.approx(1050 + fitted * 3_129_500, rel=1e-5)
    assert "the history contradicts" in answer["warnings"][0]
    trees = shutil.copytree(EXAMPLE, tmp_path / "copy") / "trees.toml"
    trees.write_bytes(trees.read_bytes().replace(b"probability = 0.05", b"probability = 0.35"))
    assert wearout.decide(trees.parent).to_dict()["warnings"] == []


def test_a_decision_is_checked_against_its_own_group_of_lives(write, tmp_path):
    rows = [f"Mill,{hours}\nFan,{hours * 20}" for hours in BEARINGS]
    write("\n".join(["Component,Hours", *rows]), "lives.csv")
    option = '{ name = "Renew", failure_probability = 0.05, interval = "500h" }'
    write(decision(option, keys='failure_cost = 1\nlives = "mill"'))
    (check,) = wearout.decide(tmp_path).to_dict()["decisions"][0]["history"]
    assert check["fitted"] == pytest.approx(0.379, abs=5e-4)
    write(decision(option))
    assert "not clear which lives" in wearout.decide(tmp_path).to_dict()["warnings"][0]


def pictures(report):
    page = report.read_text(encoding="utf-8")
    return [" ".join(ET.fromstring(svg).itertext()) for svg in re.findall("<svg.*?</svg>", page)]


def test_the_reports_draw_each_tree_with_its_numbers_and_keep_text_as_text(write, tmp_path):
    option = '{ name = "<i>Wait</i>", failure_probability = "hot" }'
    other = '{ name = "Act", cost = 123, failure_probability = 0 }'
    path = write(COOLING.replace("Fire", "<b>&Fire") + decision(option, other))
    causes, events, farmer, _ = pictures(wearout.solve_tree(path).save(tmp_path / "tree"))
    assert all(text in causes for text in ("hot", "OR", "p = 0.28", "pump", "p = 0.2"))
    assert all(text in events for text in ("<b>&Fire", "0.154", "3,000"))
    assert "Probability of this loss or more" in farmer
    choice, tornado = pictures(wearout.decide(path).save(tmp_path / "decide"))
    assert all(text in choice for text in ("<i>Wait</i>", "mean risk 280", "costs 123"))
    assert "Probability of hot (0.14 to 0.42)" in tornado


def test_a_tree_too_large_stops_at_the_limit(cli, write):
    logic = tangle()
    events = [f"{name} = {chance}" for name, chance in logic.events.items()]
    gates = [f"{name} = {{ {it.kind} = {list(it.inputs)} }}" for name, it in logic.gates.items()]
    path = write("\n".join(["[events]", *events, "[gates]", *gates]))
    outcome = cli("tree", path, "--time-limit", "0.2")
    assert outcome.code == 2
    assert 'model.toml: fault tree "top" is too large to solve' in outcome.err


def nested(levels):
    return '{ name = "x", options = [' * levels + '{ name = "end" }' + "] }" * levels


BAD_MODELS = {
    '"hot" → "unvented" → "hot"': COOLING.replace('"pump"]', '"unvented"]').replace(
        '"fan"]', '"hot"]'
    ),
    'gate "hot" uses "pupm", which is not defined': COOLING.replace('"pump"]', '"pupm"]'),
    "events.pump.probability is 1.2": COOLING.replace("0.2", "1.2"),
    "without quotes: 5% is 0.05": COOLING.replace("0.2", '"20%"'),
    'Did you mean "downtime"': COOLING.replace("downtime", "downtme"),
    "output lost in an hour is not given": COOLING.replace("lost_output = 100", ""),
    '"Trip" and "Fire" of diagram "Overheating" can both': COOLING.replace("no =", "yes =").replace(
        '"Fire", yes = "unvented"', '"Fire", yes = "fan"'
    ),
    'branches of diagram "Seizure" sum to 0.6': ITEM.replace(
        'component = "bearing"', "event = 0.1"
    ).replace('"Stop",', '"Stop", probability = 0.5,'),
    "has no work-order log": ITEM,
    'branches of "D › A" sum to 1.1': decision(
        '{ name = "A", outcomes = [{ name = "x", probability = 0.5 }, '
        '{ name = "y", probability = 0.6 }] }'
    ),
    '"D › A" uses "leak", which is not defined': decision(
        '{ name = "A", failure_probability = "leak" }'
    ),
    '"D › A" has no failure_probability': decision('{ name = "A", cost = 1 }'),
    "nested past the limit of 20 levels": decision(nested(25)),
    "is nested too deeply": decision(nested(2000)),
    "row 2: is not valid TOML": "\n[events\n",
    "defines no event, gate, diagram or decision": "# Nothing yet",
    "has no decision": COOLING,
}


@pytest.mark.parametrize("message", BAD_MODELS)
def test_a_bad_model_is_refused_with_its_place(cli, write, message):
    outcome = cli("decide", write(BAD_MODELS[message]))
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("Error: model.toml")
    assert message in outcome.err
