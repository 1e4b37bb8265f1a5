import pytest
from hypothesis import assume, given

from tests.trees import brute_force
from wearout import InputError
from wearout.trees.event_tree import (
    Cost,
    EventTree,
    Scenario,
    complete_shares,
    paths_from_answers,
    solve_event_tree,
)
from wearout.trees.farmer import TolerableLine, farmer_curve
from wearout.trees.limits import Limits
from wearout.trees.logic import Logic


def solve(logic, initiator, answers, costs):
    tree = EventTree("tree", paths_from_answers(answers, "it"), initiator, costs)
    return solve_event_tree(tree, logic, Limits())


@given(brute_force.logics())
def test_branches_that_share_events_match_enumeration(logic):
    start = list(logic.gates)[-1]
    initiating = brute_force.probability(logic, **{start: True})
    assume(initiating > 0)
    answers = {
        "held": {"g0": False},
        "spread": {"g0": True, "e1": False},
        "worst": {"e1": True, "g0": True},
    }
    costs = {"held": Cost(10), "spread": Cost(20, 2, 100), "worst": Cost(20, 5, 100, 7)}
    diagram = solve(logic, start, answers, costs)
    expected = {
        name: brute_force.probability(logic, **{start: True}, **its)
        for name, its in answers.items()
    }
    assert {s.name: s.probability for s in diagram.scenarios} == pytest.approx(expected, abs=1e-13)
    risk = 10 * expected["held"] + 220 * expected["spread"] + 527 * expected["worst"]
    assert diagram.expected_cost == pytest.approx(risk)
    assert diagram.consequence == pytest.approx(risk / initiating)


def test_an_impossible_event_has_a_consequence_unless_its_branches_share_it():
    logic = Logic({"leak": 0.0, "fire": 0.1}, {})
    costs = {"yes": Cost(1000), "no": Cost(10)}
    diagram = solve(logic, "leak", {"yes": {"fire": True}, "no": {"fire": False}}, costs)
    assert (diagram.consequence, diagram.expected_cost) == (pytest.approx(109), 0)
    with pytest.raises(InputError, match='"leak" cannot happen'):
        solve(logic, "leak", {"yes": {"leak": True}, "no": {"leak": False}}, costs)


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"A": {"x": False}, "B": {"x": True, "y": True}}, 'covers "x" yes and "y" no'),
        ({"A": {"x": True}, "B": {"y": True}}, '"A" and "B" of it can both happen'),
        ({"A": {"x": True}, "B": {"x": True}, "C": {"x": False}}, "can both happen"),
    ],
)
def test_gaps_and_overlaps_are_named(answers, message):
    with pytest.raises(InputError, match=message):
        paths_from_answers(answers, "it")


def test_one_branch_may_take_the_rest():
    assert complete_shares([0.25, None, 0.5], "it") == [0.25, 0.25, 0.5]


@pytest.mark.parametrize("shares", [[0.5, 0.4], [0.7, 0.4, None], [None, None]])
def test_branches_must_sum_to_one(shares):
    with pytest.raises(InputError, match="branches of it"):
        complete_shares(shares, "it")


def test_the_farmer_curve_is_the_probability_of_each_loss_or_more():
    outcomes = [(0.5, 0), (0.2, 100), (0.1, 100), (0.02, 1000), (0.0, 1e9)]
    scenarios = [Scenario("", chance, chance, cost) for chance, cost in outcomes]
    curve = farmer_curve(scenarios, TolerableLine(cost=100, probability=0.5, slope=2))
    assert [(each.cost, each.probability, each.tolerable) for each in curve] == [
        (100, pytest.approx(0.32), True),
        (1000, 0.02, False),
    ]
