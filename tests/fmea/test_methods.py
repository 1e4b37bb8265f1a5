import itertools
import math
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearout.fmea.action_priority import action_priority
from wearout.fmea.history import Record, check_history, usual_occurrence_rates
from wearout.fmea.panel import disagreements, mean_scores
from wearout.fmea.ranking import rank_actions
from wearout.fmea.scales import usual_scale
from wearout.fmea.system import LineLoss, LossRisk, SystemRisk, system_risk
from wearout.fmea.treatments import treatments
from wearout.fmea.worksheet import Action, Chain, Mode, Origin, Rating, Vote

ORIGIN = Origin("fmea.csv", None, 2)
FIVE, SEVEN, TEN = (usual_scale(top) for top in (5, 7, 10))
ALL_SCORES = list(itertools.product(range(1, 11), repeat=3))


def mode(*scores):
    return Mode(Chain(), Rating(scores), ORIGIN)


def panel(*score_sets):
    votes = tuple(Vote(f"E{n}", 1, scores) for n, scores in enumerate(score_sets))
    return Rating(mean_scores(votes), votes=votes)


def test_action_priority_counts_match_the_public_implementations():
    counts = Counter(action_priority(scores, TEN) for scores in ALL_SCORES)
    assert counts == {"H": 318, "M": 214, "L": 468}


def test_action_priority_never_falls_as_a_score_rises():
    level = {scores: "LMH".index(action_priority(scores, TEN)) for scores in ALL_SCORES}
    for scores, factor in itertools.product(ALL_SCORES, range(3)):
        raised = tuple(min(10, score + (n == factor)) for n, score in enumerate(scores))
        assert level[raised] >= level[scores]


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ((9, 2, 7), "H"),
        ((9, 2, 5), "M"),
        ((9, 2, 4), "L"),
        ((10, 1, 10), "L"),
        ((7, 6, 1), "M"),
        ((7, 4, 7), "H"),
        ((4, 8, 5), "H"),
        ((2, 8, 5), "M"),
        ((8.5, 2, 7), "H"),
        ((8.4, 2, 7), "M"),
    ],
)
def test_action_priority_cells(scores, expected):
    assert action_priority(scores, TEN) == expected


def test_action_priority_needs_ten_points_and_three_scores():
    assert action_priority((5, 5, 5), SEVEN) is None
    assert action_priority((9, None, 9), TEN) is None


def test_the_edges_of_the_bands():
    edges = [1, 15, 16, 30, 31, 60, 61, 150, 151, 343]
    names = ["insignificant", "low", "moderate", "high", "extreme"]
    assert [SEVEN.band(rpn).name for rpn in edges] == [name for name in names for _ in "ab"]
    assert [FIVE.tier(rpn) for rpn in (9.99, 10, 25, 25.01)] == [3, 2, 2, 1]
    assert [TEN.tier(rpn) for rpn in (79, 80, 200, 201)] == [3, 2, 2, 1]


def test_rounding_noise_does_not_cross_a_limit():
    assert FIVE.tier(math.nextafter(25, 26)) == FIVE.tier(math.nextafter(10, 9)) == 2


def test_a_mean_leaves_out_the_expert_who_gave_no_score():
    votes = [Vote("A", 3, (5, 2, None)), Vote("B", 1, (1, None, None))]
    assert mean_scores(votes) == (4, 2, None)


def test_the_published_rule_can_fall_as_a_line_gets_worse_and_any_failure_cannot():
    before, after = (SystemRisk({}, (), risks) for risks in [(0.5, 0.5), (0.5, 0.51)])
    assert (before.risk, after.risk) == (1, 0.51)
    assert (before.any_failure, after.any_failure) == pytest.approx((0.75, 0.755))


def test_redundant_lines_multiply_and_then_join_the_others():
    system = system_risk({"A": 63, "B": 32, "C": 32}, FIVE, [("A", "B")])
    assert system.risk == pytest.approx(0.5 * 0.25 + 0.25)
    assert system.any_failure == pytest.approx(1 - 0.875 * 0.75)
    assert system.all_redundant == pytest.approx(0.5 * 0.25 * 0.25)


def test_losses_add():
    losses = LossRisk((LineLoss("A", 600, 0.1), LineLoss("B", 400, 0.25)), 1000)
    assert losses.risk == pytest.approx(0.06 + 0.1)


score_sets = st.tuples(*[st.integers(1, 5)] * 3)
two_experts = st.tuples(score_sets, score_sets)


@given(st.lists(st.tuples(two_experts, st.lists(two_experts, min_size=1, max_size=2)), max_size=5))
def test_an_experts_rank_is_what_ranking_everything_again_gives(sheet):
    modes = [Mode(Chain(), panel(*risk), ORIGIN) for risk, _ in sheet]
    actions = [
        Action(f"{position}-{n}", position, ORIGIN, panel(*merit))
        for position, (_, merits) in enumerate(sheet)
        for n, merit in enumerate(merits)
    ]
    for found in disagreements(modes, actions, FIVE):
        for view in found.dissent:
            expert = int(view.expert[1])

            def standing(action, expert=expert, found=found):
                risk, merit = modes[action.mode].rating, action.merit
                if action.mode == found.mode:
                    risk, merit = (Rating(each.votes[expert].scores) for each in (risk, merit))
                return (-FIVE.tier(risk.product), merit.product, *risk.scores)

            ahead = sum(standing(action) > standing(found.action) for action in actions)
            assert view.rank == ahead + 1


def test_an_action_on_an_unscored_mode_comes_last_without_a_rank():
    modes = [mode(None, None, None), mode(1, 1, 1)]
    ranked = rank_actions([Action("a", 0, ORIGIN), Action("b", 1, ORIGIN)], modes, FIVE)
    assert [(each.action.id, each.priority) for each in ranked] == [("b", "III.1"), ("a", None)]


def checked(occurrences, failures, years):
    modes = [mode(3, occurrence, 3) for occurrence in occurrences]
    matches = [range(len(modes))]
    records = [Record("P1", "seal", failures, years)]
    return check_history(modes, records, matches, (0.1, 0.5, 2, 10, 50)).contradictions


def test_a_rare_score_is_contradicted_by_frequent_failures():
    (found,) = checked([1], 10, 1)
    assert found.understated
    assert found.suggested_score == 4
    # Garwood's table for a count of 10.
    assert found.rate_bounds == pytest.approx((4.795, 18.39), abs=1e-3)


def test_a_frequent_score_is_contradicted_by_years_without_failure():
    (found,) = checked([4], 0, 5)
    assert (found.understated, found.suggested_score) == (False, 1)


@pytest.mark.parametrize(
    ("occurrences", "failures", "years"),
    [([1], 1, 0.1), ([4], 0, 0.2), ([5], 900, 1), ([1], 0, 900), ([3, 3, 3], 200, 10)],
    ids=["one early failure", "short history", "open top", "open bottom", "modes add"],
)
def test_what_does_not_contradict_a_score(occurrences, failures, years):
    assert checked(occurrences, failures, years) == ()


def test_frequent_failures_without_a_mode_are_pooled_by_component():
    records = [Record("P1", "belt", 2, 1), Record("P2", "belt", 2, 2), Record("P1", "hose", 2, 1)]
    (missing,) = check_history([], records, [[], [], []], usual_occurrence_rates(5)).missing
    assert (missing.component, missing.failures, missing.rate) == ("belt", 4, 3)


def test_a_treatment_removes_only_its_own_modes_part_of_an_item():
    modes = [mode(4, 3, 2), mode(2, 2, 5), mode(1, 1, 1)]
    actions = [
        Action("rescored", 0, ORIGIN, after=Rating((4, 1, 1)), cost=10),
        Action("stated", 1, ORIGIN, cost=10, reduction=0.5),
        Action("unknown effect", 1, ORIGIN, cost=10),
        Action("no item", 2, ORIGIN, cost=10, reduction=0.5),
        Action("no cost", 0, ORIGIN, reduction=0.5),
    ]
    rescored, stated, unknown, unmatched = treatments(modes, actions, [[0, 1], [0]])
    assert rescored.shares == pytest.approx((2 / 3 * 12 / 16, 2 / 3))
    assert (stated.items, stated.shares) == ((0,), (0.5 * 4 / 16,))
    assert (unknown.shares, unmatched.shares) == ((), ())
    assert "risk reduction" in unknown.reason
    assert "matches nothing" in unmatched.reason
