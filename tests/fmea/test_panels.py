import pytest

import wearout
from tests.fmea.sheets import analysed, column, study

# Senior has three times Junior's say, so a mean is (3 × Senior + Junior) / 4.
#
#   risk   S  O  D   RPN  tier   action  AEN   comes here because
#   R1     5  3  2   30   I      A1      8     tier beats any AEN
#   R2     2  2  3   12   II     A2      48    AEN beats RPN
#   R3     4  1  3   12   II     A3      27    same AEN, the highest S
#   R4     3  3  2   18   II     A4      27    same S, the higher O
#   R5     3  2  4   24   II     A5      27    same S and O, the higher D
#   R6     3  2  3   18   II     A6      27
#   R7     2  2  2   8    III    A7      125
VOTES = """
    Expert,Risk ID,Failure mode,S,O,D
    Senior,R7,Drip,2,2,2
    Junior,R7,Drip,2,2,2
    Senior,R6,Rust,3,2,3
    Junior,R6,Rust,3,2,3
    Senior,R5,Jam,3,2,4
    Junior,R5,Jam,3,2,4
    Senior,R4,Slip,3,3,2
    Junior,R4,Slip,3,3,2
    Senior,R3,Crack,5,1,3
    Junior,R3,Crack,1,1,3
    Senior,R2,Dust,1,2,3
    Junior,R2,Dust,5,2,3
    Senior,R1,Fire,5,3,1
    Junior,R1,Fire,5,3,5
"""
ACTIONS = """
    Action,Risk,Expert,AIS,AIC,AIR
    A7,R7,Senior,5,5,5
    A6,R6,Senior,3,3,3
    A5,R5,Senior,3,3,3
    A4,R4,Senior,3,3,3
    A3,R3,Senior,3,3,3
    A2,R2,Senior,5,4,3
    A2,R2,Junior,1,4,3
    A1,R1,Senior,2,2,2
"""
EXPERTS = "Expert,Weight\nSenior,3\nJunior,1\n"


@pytest.fixture
def panel(tmp_path):
    folder = study(tmp_path, fmea=VOTES, actions=ACTIONS, experts=EXPERTS)
    return wearout.analyse_fmea(folder).to_dict()


def test_every_tie_break_in_turn(panel):
    assert column(panel["actions"], "action", "priority", "rpn", "aen", "rank_by_rpn") == [
        ("A1", "I.1", 30, 8, 1),
        ("A2", "II.1", 12, 48, 5),
        ("A3", "II.2", 12, 27, 5),
        ("A4", "II.3", 18, 27, 3),
        ("A5", "II.4", 24, 27, 2),
        ("A6", "II.5", 18, 27, 3),
        ("A7", "III.1", 8, 125, 7),
    ]


def test_the_experts_whose_own_scores_would_change_a_tier(panel):
    tiers = {
        (found["action"], view["expert"]): (view["rpn"], view["tier"])
        for found in panel["disagreements"]
        for view in found["experts"]
        if view["tier"] != found["tier"]
    }
    assert tiers == {
        ("A1", "Senior"): (15, 2),
        ("A2", "Senior"): (6, 3),
        ("A2", "Junior"): (30, 1),
        ("A3", "Junior"): (3, 3),
    }


@pytest.mark.parametrize(
    "text",
    [
        "Failure mode,Expert,Weight,S,O,D\nLeak,E1,0.5,5,1,2\nLeak,E2,0.5,1,5,2\n",
        "No,Failure mode,Expert,S,O,D,RPN\n1,Leak,E1,5,1,2,10\n2,,E2,1,5,2,10\n",
        "Expert,Weight,Failure mode,S,O,D\nE1,2,Leak,5,1,2\nE2,2,leak,1,5,2\n",
        "Failure mode,E1 S,E1 O,E1 D,E2 S,E2 O,E2 D,RPN\nLeak,5,1,2,1,5,2,18\n",
        "Failure mode,S1,S2,S mean,O1,O2,O mean,D1,D2,D mean\nLeak,5,1,3,1,5,3,2,2,2\n",
        "Failure mode,S1,O1,D1,S2,O2,D2,S3,O3,D3\nLeak,5,1,2,1,5,2,3,3,2\n",
        ",Expert A,,,Expert B,,\nFailure mode,S,O,D,S,O,D\nLeak,5,1,2,1,5,2\n",
        "Failure mode,Severity,,Occurrence,,Detection,\n,Fitter,Planner,Fitter,Planner,Fitter,Planner\nLeak,5,1,1,5,2,2\n",  # noqa: E501
    ],
)
def test_means_are_taken_before_multiplying_in_every_layout(tmp_path, text):
    result = analysed(tmp_path, text)
    assert column(result["modes"], "severity", "occurrence", "detection", "rpn") == [(3, 3, 2, 18)]
    assert result["mismatches"] == []


def test_one_table_can_hold_the_votes_on_risks_and_actions(tmp_path):
    result = analysed(
        tmp_path,
        """
        risk,action,expert,weight,S,O,D,AIS,AIC,AIR
        Leak,Tighten,X,3,4,2,2,5,5,1
        Leak,Tighten,Y,1,4,2,2,1,5,1
        Leak,Replace,X,3,4,2,2,2,3,5
        Leak,Replace,Y,1,4,2,2,2,3,5
        """,
    )
    assert column(result["actions"], "action", "rpn", "aen") == [
        ("Replace", 16, 30),
        ("Tighten", 16, 20),
    ]


def test_votes_may_be_kept_in_the_experts_table(tmp_path):
    folder = study(
        tmp_path,
        fmea="ID,Failure mode\nR1,Leak\n",
        experts="Expert,Weight,Risk,S,O,D\nX,3,R1,5,2,2\nY,1,R1,1,2,2\n",
    )
    assert column(wearout.analyse_fmea(folder).to_dict()["modes"], "failure_mode", "rpn") == [
        ("Leak", 16)
    ]


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"experts": "Expert,Weight\nSenior,3\n"}, '"Junior" has no weight'),
        ({"experts": "Expert,Weight\nSenior,0\nJunior,0\n"}, "has the weight 0"),
        ({"experts": "Expert,Weight\nSenior,-1\nJunior,1\n"}, 'row 2, column "Weight"'),
        ({"actions": "Action,Risk,AEN\nA1,R9,8\n"}, 'row 2: the FMEA has no failure mode "R9"'),
        ({"fmea": VOTES + "    Junior,R1,Fire,1,1,1\n"}, "row 16: .* by Junior a second time"),
        (
            {
                "fmea": "Line,Mode,S,O,D\nL1,Jam,2,2,2\nL2,Jam,3,3,3\n",
                "actions": "Action,Mode\nClear it,Jam\n",
            },
            "could be any of the failure modes on rows 2 and 3",
        ),
    ],
)
def test_tables_that_do_not_fit_together_are_refused(tmp_path, changed, message):
    tables = {"fmea": VOTES, "actions": ACTIONS, "experts": EXPERTS} | changed
    with pytest.raises(wearout.InputError, match=message):
        wearout.analyse_fmea(study(tmp_path, **tables))


def test_one_risk_with_two_ready_made_rpns_is_refused(tmp_path):
    with pytest.raises(wearout.InputError, match=r"row 3: .* 21 here and 12 on row 2"):
        analysed(tmp_path, "action,risk,RPN,AEN\nA-1,R-1,12,5\nA-2,R-1,21,6\n")
