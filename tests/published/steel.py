"""Steel plant: the risk of parallel production lines from an FMEA."""

import wearout
from tests.fmea.sheets import EXAMPLES
from tests.published.figure import Figure


def figures():
    result = wearout.analyse_fmea(EXAMPLES / "steel" / "fmea.csv").to_dict()
    system = result["system"]
    risks = {line["line"]: line["risk"] for line in system["lines"]}
    flagged = [f"{each['typed']:g} for {each['computed']:g}" for each in result["mismatches"]]
    return [
        Figure("Risk of line LP1", "0.6111", risks["LP1"]),
        Figure("Risk of line LP2", "0.6111", risks["LP2"]),
        Figure("Risk of line LP3", "0.3480", risks["LP3"], "0.44", "6 × 5 × 4 is printed as 150."),
        Figure("Risk of line LP4", "0.4181", risks["LP4"], "0.52", "6 × 6 × 4 is printed as 180."),
        Figure("Sum of the lines", "1.988", system["sum"], "2.18", "It adds the two wrong risks."),
        Figure("System risk", "0.6111", system["risk"]),
        Figure("Any failure", "0.9426", system["any_failure"]),
        Figure("Typed RPNs flagged", "150 for 120, 180 for 144", ", ".join(flagged)),
    ]
