"""Shipyard: lean tools by AHP and QFD (Tamanna and Rahman, 2022)."""

import polars as pl

import wearout
from tests.fmea.sheets import EXAMPLES
from tests.published.figure import Figure

SHIPYARD = EXAMPLES / "shipyard"
WEIGHTS = {
    "eigen": "0.0652 0.0595 0.0837 0.1094 0.3426 0.1096 0.1141 0.0239 0.0920",
    "geometric": "0.0620 0.0549 0.0701 0.1110 0.3562 0.1110 0.1175 0.0251 0.0921",
    "fuzzy": "0.0621 0.0568 0.0719 0.1102 0.3544 0.1095 0.1166 0.0263 0.0922",
}
PUBLISHED_WEIGHTS = [0.046, 0.031, 0.078, 0.118, 0.387, 0.119, 0.126, 0.024, 0.07]


def figures():
    by_method = {method: wearout.ahp(SHIPYARD, method=method) for method in WEIGHTS}
    eigen = by_method["eigen"]

    def scores_with(weights):
        table = pl.DataFrame({"criterion": list(eigen.weights), "weight": weights})
        return dict(wearout.ahp(table, qfd=SHIPYARD / "relationships.csv").ranking)

    published, derived = scores_with(PUBLISHED_WEIGHTS), dict(eigen.ranking)
    # Unrounded weights give SMED 1.8147.
    rounded = scores_with([round(weight, 4) for weight in eigen.weights.values()])
    unfounded = "It does not follow from the published table."
    return [
        *(
            Figure(
                f"Weights by the {method} method",
                expected,
                " ".join(f"{weight:.4f}" for weight in by_method[method].weights.values()),
            )
            for method, expected in WEIGHTS.items()
        ),
        Figure("Largest eigenvalue", "10.1098", eigen.to_dict()["lambda_max"]),
        Figure("Random index", "1.45", eigen.to_dict()["random_index"]),
        Figure("Consistency ratio", "0.0957", eigen.consistency_ratio, "0.02", unfounded),
        Figure("5S, published weights", "5.548", published["5S"]),
        Figure("KPI, published weights", "2.334", published["KPI"]),
        Figure("TPM, published weights", "2.250", published["TPM"], "1.87", unfounded),
        Figure("SMED, published weights", "1.701", published["SMED"]),
        Figure("First four tools", "5S, KPI, TPM, SMED", ", ".join(list(published)[:4])),
        Figure("5S, eigenvector weights", "5.287", derived["5S"]),
        Figure("KPI, eigenvector weights", "2.623", derived["KPI"]),
        Figure("TPM, eigenvector weights", "2.110", derived["TPM"]),
        Figure("SMED, eigenvector weights to four decimals", "1.814", rounded["SMED"]),
    ]
