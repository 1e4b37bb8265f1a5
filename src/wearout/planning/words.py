"""A row of the risk register in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import polars as pl

from wearout.core.durations import Duration, calendar_duration
from wearout.core.names import UNASSIGNED, asset_labels, item_label
from wearout.core.reuse import once
from wearout.core.rows import rows_of
from wearout.core.wording import MISSING, NO_PART, chance, money, number, rough, titled
from wearout.planning.actions.findings import findings
from wearout.planning.patterns import model_warnings, pattern
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.cost_curves import NEAR_BEST
from wearout.planning.policies.policy import RUN_TO_FAILURE, Policy, all_policies
from wearout.planning.policies.situation import REFERENCE_COST_RATIO
from wearout.priorities.strategy import strategy_reason

Row = Mapping[str, Any]

_STRATEGY_WORDS = {
    "fixed-time": "Fixed-time maintenance",
    "planned-corrective": "Planned corrective",
    "major-overhaul": "Major overhaul",
    "condition-based": "Monitor its condition",
    "design-out": "Design the fault out",
}


def part_named(component: str) -> str:
    return NO_PART if component == UNASSIGNED else component


def _policy(row: Row) -> Policy:
    """Until a strategy from the diagram has its inputs, the item runs to failure."""
    return all_policies().get(row["policy"]) or all_policies()[RUN_TO_FAILURE]


def _time(amount: float, unit: str) -> str:
    shown = number(amount, 2 if unit == "days" and amount >= 10 else 3)
    return f"{shown} {unit.removesuffix('s') if amount == 1 else unit}"


@once
def _investigated(schedule: Schedule) -> set[int]:
    return {item for first, *_ in findings(schedule) for item in first.items.tolist()}


# Thousands of items share a few intervals.
@lru_cache(maxsize=4096)
def _every(interval: float, usage: float, unit: str) -> str:
    length = calendar_duration(interval / usage)
    if length.unit == "weeks" and length.amount > 52 and length.amount % 52 == 0:
        length = Duration(length.amount // 52, "years")
    if unit != "days" or length.unit == "days":
        return f" every {_time(interval, unit)}"
    return f" every {str(length).removeprefix('1 ')}"


@dataclass(frozen=True)
class Words:
    unit: str
    currency: str
    measure: str
    horizon: str
    assets: Mapping[str, str]
    investigated: Callable[[], Container[int]]

    @staticmethod
    @once
    def of(schedule: Schedule) -> Words:
        settings, assessment = schedule.study.settings, schedule.assessment
        return Words(
            assessment.items.histories.time_unit,
            settings.currency,
            assessment.consequences.measure,
            str(settings.horizon),
            asset_labels(schedule.study.require_log().assets),
            partial(_investigated, schedule),
        )

    @property
    def period(self) -> str:
        """The horizon as it reads after "per" or "the next"."""
        return self.horizon.removeprefix("1 ")

    @property
    def risk_unit(self) -> str:
        units = {
            "money": self.currency or "money",
            "criticality": "failures × criticality",
            "severity": "failures × severity",
        }
        return units.get(self.measure, self.measure)

    def in_risk_unit(self, heading: str) -> str:
        """A heading with the unit of risk, unless that is money in no named currency."""
        return titled(heading, self.currency if self.measure == "money" else self.risk_unit)

    def asset(self, asset: str) -> str:
        return self.assets.get(asset, asset)

    def label(self, asset: str, component: str, position: str | None) -> str:
        return item_label(self.asset(asset), part_named(component), position)

    def name(self, row: Row) -> str:
        return self.label(row["asset"], row["component"], row["position"])

    def time(self, amount: float | None) -> str:
        return MISSING if amount is None else _time(amount, self.unit)

    def money(self, amount: float | None) -> str:
        return money(amount, self.currency)

    def about(self, amount: float | None, digits: int = 3) -> str:
        """Money that is an estimate."""
        return self.money(rough(amount, digits))

    def risk(self, amount: float | None) -> str:
        return (
            self.money(amount) if self.measure == "money" else f"{number(amount)} {self.risk_unit}"
        )

    def every(self, interval: float | None, usage: float = 1) -> str:
        """In weeks, months or years where it is a whole number of them. `usage` is units a day."""
        return "" if interval is None else _every(interval, usage, self.unit)

    def policy(self, kind: str, interval: float | None) -> str:
        policy = all_policies().get(kind)
        return (policy.verb if policy else _STRATEGY_WORDS.get(kind, kind)) + self.every(interval)

    def action(self, row: Row) -> str:
        if not row["in_service"]:
            return "Out of service"
        if (kind := row["policy"]) in _STRATEGY_WORDS:
            return _STRATEGY_WORDS[kind]
        # Only an item that one of the actions looks into is told to find a cause.
        if kind == RUN_TO_FAILURE and not row["hidden"] and row["item"] not in self.investigated():
            return _policy(row).verb
        return _policy(row).task(row) + self.every(row["interval"], row["usage"])

    def due(self, row: Row) -> str:
        if row["due_in"] is None:
            return MISSING
        if row["due_in"] == 0 and row["next_due"] is None:
            return "now"
        return str(row["next_due"] or f"in {self.time(row['due_in'])}")

    def failures(self, row: Row, expected: str = "") -> str:
        """With its range. `expected` is the figure, where a column sets its precision."""
        expected = expected or number(row["expected_failures"], 2)
        return f"{expected} ({row['failures_low']:,}–{row['failures_high']:,})"

    def reason(self, row: Row) -> str:
        """Why this policy, how sure that is, and what its criticality alone would choose."""
        sentences = [
            pattern(row, self.time),
            self._decision(row),
            _policy(row).reason(row),
            self._diagram(row),
        ]
        return " ".join(filter(None, sentences))

    def warnings(self, row: Row) -> list[str]:
        found = []
        if not row["in_service"]:
            found.append(
                f"Taken to be out of service since {row['end_date']:%Y-%m-%d}. Its figures are "
                "what it would do if it ran, and count in no total."
                if row["end_date"]
                else "Out of service, and counted in no total."
            )
        found += model_warnings(row)
        if row["observed"] < row["horizon"] / 2:
            found.append(
                f"It was observed for only {self.time(row['observed'])}, so a forecast over "
                f"{self.horizon} is rough."
            )
        if row["bad_actor"]:
            found.append(
                f"Bad actor: fails {number(row['bad_actor'], 2)} times as often as like items."
            )
        if row["consequence"] is None:
            found.append("No cost is known for its failure, so it is not ranked.")
        found += _policy(row).cautions(row)
        if row["required_interval"] is not None and not (row["wears_out"] or row["hidden"]):
            found.append(
                "It shows no clear wear, so the required task may not make it more reliable."
            )
        if row["interval"] is not None and row["job_cost"] is None:
            found.append("The cost of its planned job is not known, and is in no total.")
        return found

    def _decision(self, row: Row) -> str:
        match row["decided_by"]:
            case "requirement":
                return f"It is required at least every {self.time(row['required_interval'])}."
            case "current practice":
                return "Today's task stays: it takes costs and more failures to judge it."
            case "engineer":
                return "It is the engineer's choice, which the table of choices prices."
            case "stop cost":
                return "Planned work would save less than the stops that it needs would cost."
            case "budget":
                return "The budget does not stretch to its best option. " + self._costs(row)
            case "cost":
                return self._costs(row)
        if row["break_even_ratio"] is not None and math.isfinite(row["break_even_ratio"]):
            return (
                "Its costs are not both known. Planned replacement begins to pay once a failure "
                f"costs {number(row['break_even_ratio'], 2)} times the planned job; at "
                f"{REFERENCE_COST_RATIO:g} times, the best interval is "
                f"{self.time(row['best_interval'])}."
            )
        return (
            ""
            if row["strategy"] or row["hidden"]
            else "There are no grounds for a replacement interval."
        )

    def _costs(self, row: Row) -> str:
        if row["policy"] == RUN_TO_FAILURE:
            if row["decided_by"] == "budget":
                return ""
            if row["runner_up"] is None:
                return "There are no grounds for a replacement interval."
            return "Preventive work would cost about as much as it saves, or more."
        text = f"This saves {self.about(row['saving'])} per {self.period} against repair on failure"
        if row["chance_it_pays"] is not None:
            text += f", and the chance that it pays is {chance(row['chance_it_pays'])}"
        if row["interval_low"] is None:
            return f"{text}."
        low, high = row["interval_low"], row["interval_high"]
        reach = (
            f"{self.time(low)} to {self.time(high)}"
            if math.isfinite(high)
            else f"{self.time(low)} up"
        )
        return f"{text}. Any interval from {reach} is within {NEAR_BEST:.0%} of the least cost."

    def _diagram(self, row: Row) -> str:
        strategy = row["strategy"]
        if strategy is None:
            return ""
        if row["decided_by"] == "diagram":
            shape = math.nan if row["gap_shape"] is None else row["gap_shape"]
            path = strategy_reason(strategy, shape, True, row["criticality"])
            return f"With no costs known, planned work is taken to be the cheaper. {path}"
        if strategy in _policy(row).strategies:
            return ""
        usual = _STRATEGY_WORDS.get(strategy, "Repair on failure").lower()
        return (
            f"Its criticality of {number(row['criticality'], 2)} and its pattern alone would say "
            f'"{usual}"; here the {row["decided_by"]} decides.'
        )


@once
def item_actions(schedule: Schedule) -> pl.Series:
    """What to do, for each row of the register."""
    words = Words.of(schedule)
    return pl.Series("action", [words.action(it) for it in rows_of(schedule.register)], pl.String)
