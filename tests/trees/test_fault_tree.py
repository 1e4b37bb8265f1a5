import math

import pytest
from hypothesis import given

from tests.trees import brute_force
from wearout import InputError
from wearout.trees.fault_tree import solve_fault_tree
from wearout.trees.limits import Limits
from wearout.trees.logic import Gate, Logic


def solve(events, gates, top="top"):
    logic = Logic(events, gates)
    logic.check()
    return solve_fault_tree(logic, top, Limits())


@given(brute_force.logics())
def test_probability_and_importance_match_enumeration(logic):
    top = list(logic.gates)[-1]
    tree = solve_fault_tree(logic, top, Limits())
    whole = brute_force.probability(logic, **{top: True})
    assert tree.probability == pytest.approx(whole, abs=1e-13)
    for each in tree.importance:
        chance = logic.events[each.event]
        with_it = brute_force.probability(logic, **{top: True, each.event: True}) / chance
        without = brute_force.probability(logic, **{top: True, each.event: False}) / (1 - chance)
        assert each.birnbaum == pytest.approx(with_it - without, abs=1e-12)
        if whole:
            assert each.criticality == pytest.approx(1 - without / whole, abs=1e-9)
            assert each.risk_achievement_worth == pytest.approx(with_it / whole, abs=1e-9)
            assert each.risk_reduction_worth == (
                pytest.approx(whole / without) if without else None
            )


@given(brute_force.logics(brute_force.COHERENT))
def test_cut_sets_match_enumeration(logic):
    top = list(logic.gates)[-1]
    expected = brute_force.minimal_cut_sets(logic, top)
    chances = sorted((math.prod(logic.events[e] for e in cut) for cut in expected), reverse=True)
    found = solve_fault_tree(logic, top, Limits(), listed=3).cut_sets
    assert found.count == len(expected)
    assert [each.probability for each in found.most_probable] == pytest.approx(chances[:3])
    listed = {frozenset(each.events) for each in found.most_probable}
    assert len(listed) == len(chances[:3])
    assert listed <= set(expected)


def test_more_cut_sets_than_a_machine_word_holds_are_counted_and_ranked():
    events = {f"{side}{n}": p for n in range(70) for side, p in (("a", 0.5), ("b", 0.25))}
    gates = {f"g{n}": Gate("or", (f"a{n}", f"b{n}")) for n in range(70)}
    tree = solve(events, {**gates, "top": Gate("and", tuple(gates))})
    assert tree.cut_sets.count == 2**70
    assert tree.probability == pytest.approx(0.625**70, rel=1e-12, abs=0)
    assert [each.probability for each in tree.cut_sets.most_probable] == [0.5**70] + [0.5**71] * 19


def test_a_chain_deeper_than_the_recursion_limit():
    depth = 5000
    gates = {f"g{n}": Gate("or", (f"g{n + 1}", f"e{n}")) for n in range(depth)}
    events = {f"e{n}": 1e-4 for n in range(depth)} | {f"g{depth}": 1e-4}
    tree = solve(events, gates, "g0")
    assert tree.probability == pytest.approx(1 - (1 - 1e-4) ** (depth + 1))
    assert tree.cut_sets.count == depth + 1


def test_tiny_probabilities_keep_their_digits():
    tree = solve({"a": 1e-20, "b": 3e-20}, {"top": Gate("or", ("a", "b"))})
    assert tree.probability == pytest.approx(4e-20, rel=1e-12, abs=0)


def test_an_event_that_cannot_happen_still_makes_a_cut_set():
    tree = solve({"a": 0.0, "b": 0.1}, {"top": Gate("or", ("a", "b"))})
    assert [each.events for each in tree.cut_sets.most_probable] == [("b",), ("a",)]


def test_a_tree_that_is_not_coherent_has_a_probability_and_no_cut_sets():
    tree = solve({"a": 0.1, "b": 0.2}, {"top": Gate("xor", ("a", "b"))})
    assert (tree.probability, tree.cut_sets) == (pytest.approx(0.26), None)
    assert "XOR" in tree.why_no_cut_sets


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ({"top": Gate("or", ("g",)), "g": Gate("or", ("top",))}, '"top" → "g" → "top"'),
        ({"top": Gate("or", ("pupm",))}, 'gate "top" uses "pupm".*Did you mean "pump"'),
        ({"top": Gate("at_least", ("pump",), 2)}, "at least 2 of its 1 inputs"),
        ({"top": Gate("at_least", ("pump", "pump"), 2)}, "same input twice"),
        ({"top": Gate("not", ("pump", "pump"))}, "has 2 inputs"),
        ({"pump": Gate("or", ())}, "both an event and a gate"),
    ],
)
def test_bad_logic_is_named(gates, message):
    with pytest.raises(InputError, match=message):
        solve({"pump": 0.1}, gates)
