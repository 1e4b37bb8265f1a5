import numpy as np
import pytest

from wearout.core.errors import InputError
from wearout.priorities.criticality import criticality
from wearout.priorities.strategy import ADVICE, StrategyLimits, strategies, strategy_reason
from wearout.study.settings import read_settings

LIMITS = StrategyLimits(*read_settings().strategy.limits)
# Shape, planned work cheaper, criticality, early failures significant, strategy.
DIAGRAM = [
    (2.0, True, 39.9, False, "fixed-time"),
    (2.0, True, 40, False, "planned-corrective"),
    (2.0, True, 60, False, "planned-corrective"),
    (2.0, True, 60.1, False, "major-overhaul"),
    (2.0, True, 80, False, "major-overhaul"),
    (2.0, True, 80.1, False, "condition-based"),
    (2.0, False, 35, False, "corrective"),
    (2.0, False, 70, False, "condition-based"),
    (1.0, True, 60, False, "corrective"),
    (0.8, True, 70, False, "condition-based"),
    (0.5, True, 70, True, "design-out"),
    (0.5, True, 50, True, "corrective"),
    (np.nan, True, 70, False, "condition-based"),
    (2.0, True, np.nan, False, None),
]


def test_every_branch_and_limit_of_the_diagram():
    *inputs, expected = zip(*DIAGRAM, strict=True)
    assert strategies(*map(np.array, inputs), LIMITS) == list(expected)


def test_no_items():
    assert strategies(np.empty(0), np.empty(0, bool), np.empty(0), np.empty(0, bool), LIMITS) == []


@pytest.mark.parametrize(
    ("row", "words"),
    [(3, "point to wear"), (6, "no cheaper"), (8, "no wear"), (10, "soon after"), (12, "too few")],
)
def test_the_reason_follows_the_path_taken(row, words):
    shape, cheaper, score, _, strategy = DIAGRAM[row]
    reason = strategy_reason(strategy, shape, cheaper, score)
    assert words in reason
    assert reason.endswith(f"{score} of 100: {ADVICE[strategy]}.")


def test_only_the_weights_proportions_count_and_a_limit_is_met_exactly():
    ratings = [[3, 1, 3, 3], [3, 3, 3, 3], [1, np.nan, 1, 1]]
    for weights in (30, 30, 25, 15), (0.3, 0.3, 0.25, 0.15), (6, 6, 5, 3):
        np.testing.assert_array_equal(criticality(ratings, weights), [80, 100, np.nan])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("fixed_time_below = 70", "must rise"),
        ("production_weight=0\nsafety_weight=0\nstandby_weight=0\nvalue_weight=0", "above zero"),
    ],
)
def test_senseless_settings_are_refused(lines, message):
    with pytest.raises(InputError, match=message):
        read_settings(f"[strategy]\n{lines}")
