"""Cement plant: ranking the treatments (Deopale, Ghiculescu and Cristea, 2022)."""

from collections import Counter

import wearout
from tests.fmea.sheets import EXAMPLES
from tests.published.figure import Figure


def figures():
    result = wearout.analyse_fmea(EXAMPLES / "cement" / "actions.csv").to_dict()
    bands = Counter(mode["band"] for mode in result["modes"])
    label = {action["action"]: action["priority"] for action in result["actions"]}

    def tier(numeral):
        return ", ".join(action for action in label if label[action].startswith(f"{numeral}."))

    second = "A-02, A-01, A-07, A-10, A-11, A-05, A-06, A-12, A-13, A-09"
    return [
        Figure("High risks", "4", bands["high"]),
        Figure("Medium risks", "7", bands["medium"]),
        Figure("Low risks", "2", bands["low"]),
        Figure("Actions of tier I", "A-04, A-15, A-08, A-03, A-17", tier("I")),
        Figure("Actions of tier II", second, tier("II")),
        Figure("Actions of tier III", "A-16, A-14", tier("III")),
        Figure(
            "Last label of tier II",
            "II.10",
            label["A-09"],
            "II.8 twice",
            "Two actions share a label.",
        ),
    ]
