import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearout.priorities.ahp import METHODS, weigh
from wearout.priorities.consistency import random_index
from wearout.priorities.judgements import Judge, from_grades, unreached
from wearout.priorities.qfd import deploy

SAATY_VALUES = [*(1 / value for value in range(2, 10)), *range(1, 10)]
GAP = np.nan


def matrix_of(size, upper):
    matrix = np.ones((size, size))
    for (row, column), value in zip(itertools.combinations(range(size), 2), upper, strict=True):
        matrix[row, column], matrix[column, row] = value, 1 / value
    return matrix


def alone(matrix, method="eigen"):
    return weigh([Judge("", 1, matrix)], method)


# From ahpy 2.1: Compare(precision=6, random_index="saaty", tolerance=1e-9).
@pytest.mark.parametrize(
    ("upper", "weights", "ratio"),
    [
        ([3, 5, 1 / 2, 4, 1 / 3, 1 / 7], [0.314503, 0.155199, 0.054634, 0.475664], 0.039409),
        (
            [3, 5, GAP, GAP, 4, 1 / 3, GAP, 1 / 7, 2, 6],
            [0.369947, 0.156874, 0.061112, 0.368991, 0.043076],
            0.028101,
        ),
        (
            [7, 1 / 5, 2, 9, 3, 1 / 4, 1, 5, 1 / 2, 3],
            [0.301906, 0.142728, 0.30328, 0.143994, 0.108091],
            0.830264,
        ),
    ],
    ids=["complete", "missing judgements", "inconsistent"],
)
def test_weights_and_ratio_agree_with_ahpy(upper, weights, ratio):
    result = alone(matrix_of(len(weights), upper))
    assert result.weights == pytest.approx(weights, abs=2e-6)
    assert result.consistency.ratio == pytest.approx(ratio, abs=1e-6)


@pytest.mark.parametrize("method", ["eigen", "geometric"])
@given(st.lists(st.floats(1, 9), min_size=2, max_size=7), st.booleans())
def test_consistent_judgements_give_back_their_weights(method, true_weights, only_a_chain):
    truth = np.array(true_weights)
    matrix = truth[:, None] / truth[None, :]
    if only_a_chain:
        matrix[np.abs(np.subtract.outer(*[np.arange(len(truth))] * 2)) > 1] = GAP
    result = alone(matrix, method)
    assert result.weights == pytest.approx(truth / truth.sum())
    assert (result.consistency.ratio, result.revisions) == (0, ())


@pytest.mark.parametrize("method", METHODS)
@given(st.lists(st.sampled_from(SAATY_VALUES), min_size=6, max_size=6), st.permutations(range(4)))
def test_the_order_of_the_criteria_does_not_matter(method, upper, order):
    matrix = matrix_of(4, upper)
    shuffled = alone(matrix[np.ix_(order, order)], method)
    assert shuffled.weights == pytest.approx(alone(matrix, method).weights[order])


def test_a_judgement_typed_upside_down_is_found_and_put_right():
    truth = np.array([8, 4, 2, 1, 1])
    matrix = truth[:, None] / truth[None, :]
    matrix[1, 3], matrix[3, 1] = 1 / 4, 4
    (revision,) = alone(matrix).revisions
    assert (revision.row, revision.column, revision.suggested) == (1, 3, 4)
    assert revision.ratio_after == 0


def test_experts_combine_by_weighted_geometric_mean_over_those_who_judged():
    judges = [
        Judge("A", 2, matrix_of(3, [8, GAP, GAP])),
        Judge("B", 1, matrix_of(3, [1, 4, 1])),
    ]
    result = weigh(judges)
    assert result.matrix == pytest.approx(matrix_of(3, [4, 4, 1]))
    assert result.judges[0].consistency is None


def test_a_criterion_that_nothing_is_compared_with_is_found():
    assert unreached(matrix_of(4, [2, GAP, GAP, GAP, GAP, 3])) == [2, 3]


def test_grade_gaps_become_odd_numbers_and_the_weaker_area_weighs_more():
    assert from_grades(np.arange(5.0))[:, 0] == pytest.approx([1, 3, 5, 7, 9])


@pytest.mark.parametrize("size", [16, 24])
def test_the_random_index_beyond_the_table_matches_simulation(size):
    drawn = np.random.default_rng(0).choice(SAATY_VALUES, (300, size * (size - 1) // 2))
    largest = np.linalg.eigvals([matrix_of(size, upper) for upper in drawn]).real.max(axis=1)
    assert random_index(size)[0] == pytest.approx((largest.mean() - size) / (size - 1), rel=0.015)


def test_the_winner_tips_where_the_scores_cross():
    # 9w = 3(1 − w) at w = 0.25.
    result = deploy(np.array([0.6, 0.4]), np.array([[9.0, 0], [0, 3]]))
    assert [(each.criterion, each.winner) for each in result.tippings] in (
        [(0, 1), (1, 1)],
        [(1, 1), (0, 1)],
    )
    assert sorted(each.weight for each in result.tippings) == pytest.approx([0.25, 0.75])


def test_an_option_that_is_best_on_every_criterion_never_tips():
    assert deploy(np.array([0.5, 0.5]), np.array([[9.0, 3], [3, 3]])).tippings == ()


@pytest.mark.parametrize("seed", range(10))
def test_the_winner_changes_just_past_each_tipping_weight_and_not_before(seed):
    generator = np.random.default_rng(seed)
    weights, relationships = generator.dirichlet(np.ones(4)), generator.uniform(0, 9, (4, 5))
    result = deploy(weights, relationships)

    def winner_at(criterion, weight):
        moved = weights * (1 - weight) / (1 - weights[criterion])
        moved[criterion] = weight
        return (moved @ relationships).argmax()

    assert result.tippings
    for each in result.tippings:
        nudge = np.sign(each.change) * 1e-7
        assert winner_at(each.criterion, each.weight - nudge) == result.best_first[0]
        assert winner_at(each.criterion, each.weight + nudge) == each.winner
