import itertools
import math
import random

import pytest

from wearout.trees.decision import Branch, Quantity, later_choices
from wearout.trees.occurrence import poisson_probability
from wearout.trees.sensitivity import sensitivities


def cost(value, name="cost"):
    return Quantity(name, "cost", value)


def chance(value, name="chance"):
    return Quantity(name, "probability", value)


def random_branch(chooser, depth, probability=None, choice=False):
    own = cost(chooser.uniform(1, 100))
    name = str(chooser.random())
    if depth == 0:
        return Branch(name, own, probability)
    if choice or chooser.random() < 0.4:
        options = tuple(random_branch(chooser, depth - 1) for _ in range(2))
        return Branch(name, None if choice else own, probability, options=options)
    shares = [chance(chooser.uniform(0.05, 0.45)), chance(chooser.uniform(0.05, 0.45)), None]
    outcomes = tuple(random_branch(chooser, depth - 1, share) for share in shares)
    return Branch(name, own, probability, outcomes=outcomes)


def strategies(branch, varied=None, value=None):
    """The expected cost of every complete set of choices, with no rolling back."""
    own = 0 if branch.cost is None else value if branch.cost is varied else branch.cost.value
    if branch.options:
        return [own + each for o in branch.options for each in strategies(o, varied, value)]
    shares = [each.probability.value for each in branch.outcomes[:-1]]
    shares += [1 - sum(shares)] if branch.outcomes else []
    if any(varied is not None and each.probability is varied for each in branch.outcomes):
        shares = [
            value if each.probability is varied else share * (1 - value) / (1 - varied.value)
            for each, share in zip(branch.outcomes, shares, strict=True)
        ]
    onward = itertools.product(*(strategies(each, varied, value) for each in branch.outcomes))
    return [own + sum(map(math.prod, zip(shares, costs, strict=True))) for costs in onward]


@pytest.mark.parametrize("seed", range(15))
def test_rolling_back_and_break_even_values_match_a_list_of_all_strategies(seed):
    tree = random_branch(random.Random(seed), 3, choice=True)
    assert tree.expected_cost == pytest.approx(min(strategies(tree)))

    def winner(quantity, value):
        return min(tree.options, key=lambda each: min(strategies(each, quantity, value))).name

    found = sensitivities(tree, 0.5)
    assert any(each.break_even for each in found)
    for each in found:
        ends = {False: 0, True: 1 if each.quantity.kind == "probability" else 1e9}
        for point in each.break_even:
            nudge = 1e-7 if point.rising else -1e-7
            assert winner(each.quantity, point.value - nudge) == tree.best.name
            assert winner(each.quantity, point.value + nudge) == point.choice != tree.best.name
            del ends[point.rising]
        assert {winner(each.quantity, end) for end in ends.values()} <= {tree.best.name}


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_break_even_values_of_two_policies_have_closed_forms(unit):
    loss = cost(1000 * unit, "loss")

    def policy(name, price, probability):
        failure = Branch("fails", loss, chance(probability, f"p {name}"))
        return Branch(name, cost(price * unit, name), outcomes=(failure, Branch("runs")))

    tree = Branch("pump", options=(policy("wait", 0, 0.4), policy("act", 60, 0.1)))
    found = {each.quantity.name: each for each in sensitivities(tree, 0.5)}
    values = {name: [point.value for point in each.break_even] for name, each in found.items()}
    assert values == {
        "p wait": [pytest.approx(0.16)],
        "loss": [pytest.approx(200 * unit)],
        "p act": [pytest.approx(0.34)],
        "act": [pytest.approx(300 * unit)],
        "wait": [],
    }
    widest = next(iter(found.values()))
    assert widest.quantity.name == "p wait"
    assert (widest.advantage_at_low, widest.advantage_at_high) == pytest.approx(
        (40 * unit, 440 * unit)
    )


def test_later_choices_are_those_on_the_best_strategy():
    repair = (Branch("patch", cost(5)), Branch("renew", cost(9)))
    inspect = Branch("inspect", outcomes=(Branch("worn", None, chance(0.2), repair), Branch("ok")))
    assert later_choices(inspect) == [(("inspect", "worn"), "patch")]


def test_poisson_probabilities():
    assert poisson_probability(1) == pytest.approx(1 - 1 / math.e)
    assert poisson_probability(2, "exactly-one") == pytest.approx(2 / math.e**2)
    assert poisson_probability(1e-20) == 1e-20
