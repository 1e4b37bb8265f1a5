"""The manual's validation page. `python -m tests.published.page` writes it afresh."""

from functools import cache
from pathlib import Path

from tests.published import cement, chocolate, furniture, shipyard, shipyard_tools, steel

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
STUDIES = {
    "Furniture plant: life data": (
        furniture,
        "Sousa, Nunes and Lopes, *Measuring and Managing Operational Risk in Industrial"
        " Processes* (2015).",
    ),
    "Steel plant: the risk of production lines": (steel, "An FMEA of four lines, scored 1 to 7."),
    "Cement plant: ranking treatments": (
        cement,
        "Deopale, Ghiculescu and Cristea, *Risk Management in the Cement Industry* (2022).",
    ),
    "Chocolate plant: choosing a policy": (
        chocolate,
        "Cardoso and Souza, *Risk Based Decision Making Applied to Maintenance Policy Selection*.",
    ),
    "Shipyard: repairable machines": (
        shipyard,
        "Tamanna and Rahman, *Prioritization of Effective Lean Tools for Reliability Analysis and"
        " Maintenance Strategy* (2022).",
    ),
    "Shipyard: lean tools": (shipyard_tools, "The same study's AHP and QFD."),
}
OPENING = """\
# Validation

wearout implements five published plant studies, and ships the data of each as an example. The
reference is the study's figure, or one worked out from the study's data apart from wearout.
Where a study prints a figure that does not follow from its data, wearout gives the one that does,
and the last column says so.

The tests work out every figure afresh, and fail if one differs from its reference or from this
page. `python -m tests.published.page` rewrites the page. Checks against peer libraries, public data
and simulation are listed under [benchmarks](benchmarks.md).
"""


@cache
def figures_of(title):
    return STUDIES[title][0].figures()


def row(figure):
    ours = figure.ours
    if not isinstance(ours, str):
        grouping = "," * ("," in figure.expected)
        ours = f"{ours:{grouping}.{len(figure.expected.partition('.')[2])}f}"
    note = f"Printed as {figure.printed}. " * bool(figure.printed) + figure.why
    if ours != figure.expected:
        note += f" Within {figure.relative_tolerance:.1%}."
    return f"| {figure.name} | {figure.expected} | {ours} | {note.strip()} |"


def text():
    lines = [OPENING]
    for title, (_, source) in STUDIES.items():
        lines += [f"## {title}\n", f"{source}\n"]
        lines += ["| Figure | Reference | wearout | Note |", "|---|---|---|---|"]
        lines += [*map(row, figures_of(title)), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
