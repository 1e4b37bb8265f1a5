"""What the growth analysis means, in a planner's words."""

from __future__ import annotations

import numpy as np

from wearout.core.arrays import Bools
from wearout.core.wording import counted, listed, number
from wearout.repairable.analysis import SIGNIFICANCE, FleetAnalysis, GrowthAnalysis
from wearout.study.growth_input.records import GrowthRecords

_FEW_FAILURES = 5


def amount(value: float | None, unit: str) -> str:
    return f"{number(value)} {unit}".rstrip()


def span(lower: float | None, upper: float | None) -> str:
    return "–" if lower is None or upper is None else f"{number(lower)} to {number(upper)}"


def p_text(p_value: float | None) -> str:
    if p_value is None or np.isnan(p_value):
        return "–"
    return "<0.001" if p_value < 0.001 else f"{p_value:.3f}"


def headline(records: GrowthRecords, analysis: GrowthAnalysis) -> str:
    trends = np.array(analysis.trends, dtype=object)
    tested = int(np.count_nonzero(trends))
    if not tested:
        return "No machine has failed often enough to be tested for a trend."
    findings = [
        sentence.format(_names(records, trends == trend))
        for trend, sentence in (
            ("worsening", "Failures are coming closer together for {}."),
            ("improving", "Failures are coming further apart for {}."),
            ("unclear", "For {}, what looks like a trend may be chance clusters of failures."),
        )
        if (trends == trend).any()
    ]
    steady = int(np.count_nonzero(trends == "none"))
    if not findings:
        subject = "The failure rate shows no" if len(trends) == 1 else "No single machine shows a"
        return f"{subject} trend at the {SIGNIFICANCE:.0%} level."
    if steady:
        findings.append(f"There is no clear trend in {counted(steady, 'other machine')}.")
    return " ".join(findings)


def fleet_verdict(fleet: FleetAnalysis) -> str:
    p_value = fleet.trend.p_value[0]
    if np.isnan(p_value):
        return "There are too few failures to test the machines together for a trend."
    if p_value >= SIGNIFICANCE:
        return f"Taken together, the machines show no clear trend (p {p_text(p_value)})."
    direction = "closer together" if fleet.trend.worsening[0] else "further apart"
    return f"Taken together, their failures are coming {direction} (p {p_text(p_value)})."


def overhaul_advice(trend: str | None, interval: float | None, age: float, unit: str) -> str:
    if trend != "worsening" or interval is None:
        return "None: the record does not show it getting worse"
    due = "overdue" if interval <= age else f"due in {amount(interval - age, unit)}"
    return f"Overhaul every {amount(interval, unit)} ({due})"


def cautions(records: GrowthRecords, analysis: GrowthAnalysis) -> list[str]:
    """Where the figures deserve less trust than they might seem to."""
    history, trends = analysis.history, np.array(analysis.trends, dtype=object)
    others = np.fmin(analysis.laplace.p_value, analysis.lewis_robinson.p_value)
    cases = [
        (
            analysis.fit_test.p_value < SIGNIFICANCE,
            "The power law does not fit {} (Cramér-von Mises test). Failures may cluster, or the"
            " rate may have changed course: trust the chart more than the forecast and its bounds.",
        ),
        (
            (trends == "none") & (others < SIGNIFICANCE),
            "The Laplace or Lewis-Robinson test does find a trend for {}, which is worth watching.",
        ),
        (
            (history.failures > 0) & (history.failures < _FEW_FAILURES),
            f"With fewer than {_FEW_FAILURES} failures, little can be said of {{}}: go by the"
            " bounds, where there are any, and not by the estimates.",
        ),
    ]
    found = [text.format(_names(records, which)) for which, text in cases if which.any()]
    flagged = np.count_nonzero((trends == "worsening") | (trends == "improving"))
    if flagged and (by_chance := SIGNIFICANCE * np.count_nonzero(trends)) >= 1:
        found.append(
            f"Among this many machines, chance alone would show a trend in up to {by_chance:.0f}."
        )
    if analysis.fleet and analysis.fleet.fit.alike_p < SIGNIFICANCE:
        found.append(
            f"The machines fail at different rates (p {p_text(analysis.fleet.fit.alike_p)}), so the"
            " fleet's power law is only their average, and its bounds are too narrow."
        )
    if analysis.fleet and history.failure_terminated.any():
        found.append(
            "Records that stop at their last failure leave out any good running since, which makes"
            " machines look worse. Give --end, or an End row for each machine."
        )
    return found


def _names(records: GrowthRecords, which: Bools) -> str:
    return listed([records.assets[index] for index in np.flatnonzero(which)])
