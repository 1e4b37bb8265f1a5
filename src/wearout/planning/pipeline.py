"""From a study to its plan."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from wearout.core import progress
from wearout.core.days import date_of, day_of
from wearout.core.durations import Duration
from wearout.core.threads import side_by_side
from wearout.histories.building import build_histories
from wearout.histories.spans import span
from wearout.planning.actions.action import Action
from wearout.planning.assessment import Assessment, ItemProbability, assess, probability_by_name
from wearout.planning.budget.allocation import Allocation, allocate
from wearout.planning.calendar.dating import Calendar, make_calendar
from wearout.planning.choices.reading import Choices, choices_of
from wearout.planning.companions import fmea_in, priorities_in
from wearout.planning.evidence import evidence
from wearout.planning.forecast.backtest import TrackRecord, backtest
from wearout.planning.forecast.blend import forecast
from wearout.planning.forecast.outlook import Outlook, horizon_days, plant_outlook
from wearout.planning.items import Items, gather
from wearout.planning.monitor import Movement, SavedPlan, movements
from wearout.planning.policies.register import policies
from wearout.planning.rollup import equal_risk, rolled_up
from wearout.planning.services.servicing import services
from wearout.planning.stock import part_demand
from wearout.planning.terms import Terms, terms_of
from wearout.records.model import Plant
from wearout.review.analysis import PeriodReview, review_of
from wearout.tables.ledger import Reading
from wearout.trees.reading.solving import solve_trees

if TYPE_CHECKING:
    from wearout.fmea.history import HistoryCheck
    from wearout.fmea.reading.model import FmeaStudy
    from wearout.planning.calendar.listing import Listing
    from wearout.planning.choices.outcomes import Outcome
    from wearout.priorities.reading.model import PrioritiesStudy
    from wearout.trees.reading.solved import SolvedTrees

# Each date costs most of a plan, so the report tests few: `wearout backtest` has the rest.
_TRACK_RECORD_DATES, _TRACK_RECORD_ITEMS = 3, 300


@dataclass(frozen=True)
class Schedule:
    """The part of a plan that comes from the log. `register` has a row per item, riskiest first."""

    study: Plant
    assessment: Assessment
    evidence: pl.DataFrame
    terms: Terms
    allocation: Allocation

    @cached_property
    def register(self) -> pl.DataFrame:
        chosen = policies(self.study, self.assessment, self.evidence, self.terms, self.allocation)
        return (
            self.evidence.hstack(chosen)
            .fill_nan(None)
            .with_columns(
                break_even_cost=pl.col("break_even_ratio")
                * pl.coalesce("planned_cost", "booked_cost")
            )
            .sort(
                "risk", "expected_failures", descending=True, nulls_last=True, maintain_order=True
            )
        )

    @cached_property
    def outlook(self) -> Outlook:
        assessment = self.assessment
        return plant_outlook(assessment.items, assessment.forecast, assessment.consequences.loss)

    @cached_property
    def services(self) -> pl.DataFrame:
        """Today's services, after the engineer's choices."""
        return self.terms.services

    @cached_property
    def part_demand(self) -> pl.DataFrame:
        return part_demand(self.study, self.assessment, self.allocation)

    @cached_property
    def review(self) -> PeriodReview | None:
        """What happened in the last horizon. None for a log without dates."""
        items = self.assessment.items
        if items.histories.as_of is None:
            return None
        since = day_of(items.histories.as_of) + 1 - horizon_days(items)
        return review_of(self.study, items.histories, date_of(since))

    @cached_property
    def assets(self) -> pl.DataFrame:
        return rolled_up(self.register, "asset")

    @cached_property
    def processes(self) -> pl.DataFrame:
        """Empty where the study names no process."""
        named = self.register["process"].is_not_null().any()
        return rolled_up(self.register if named else self.register.clear(), "process")

    @cached_property
    def equal_risk(self) -> tuple[float, pl.DataFrame] | None:
        tolerable = self.study.settings.tolerable_risk
        groups = self.processes if len(self.processes) or tolerable is None else self.assets
        return equal_risk(groups, self.assessment.forecast.models.life.posterior, tolerable)

    @cached_property
    def advice(self) -> list[Action]:
        """The actions, with those that the engineer rejected."""
        from wearout.planning.actions.ranking import advised_actions

        return advised_actions(self)

    @cached_property
    def actions(self) -> list[Action]:
        """Everything worth doing, best first."""
        # Each source of actions takes a Schedule, and so imports this module.
        from wearout.planning.actions.ranking import ranked_actions

        return ranked_actions(self)

    @cached_property
    def track_record(self) -> TrackRecord:
        dates = min(max(_TRACK_RECORD_ITEMS // len(self.evidence), 1), _TRACK_RECORD_DATES)
        return backtest(self.study, self.assessment.items, dates)


@dataclass(frozen=True)
class PlantPlan:
    """`schedule` is None for a study with no log, and each other part without its tables."""

    study: Plant
    terms: Terms
    schedule: Schedule | None
    fmea: FmeaStudy | None
    fmea_check: HistoryCheck | None
    priorities: PrioritiesStudy | None
    trees: SolvedTrees | None
    previous: SavedPlan | None = None

    @property
    def reading(self) -> Reading:
        """Of the log and the tables joined to it. The other parts have their own."""
        if self.schedule is None:
            return self.study.reading + self.terms.reading
        return (
            self.study.reading
            + self.schedule.assessment.items.histories.reading
            + self.schedule.assessment.reading
            + self.schedule.assessment.backups.reading
            + self.terms.reading
        )

    @cached_property
    def calendar(self) -> Calendar:
        if self.schedule is None:
            return make_calendar(self.terms.others, self.terms.limits)
        return self.schedule.allocation.work.calendar

    @cached_property
    def listing(self) -> Listing:
        from wearout.planning.calendar.listing import Listing

        return Listing(self.calendar, self.schedule)

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """What came of each row of the choices table."""
        from wearout.planning.choices.outcomes import outcomes

        return outcomes(self.terms, self.schedule)

    @cached_property
    def movements(self) -> list[Movement] | None:
        if self.previous is None or self.schedule is None:
            return None
        assessment = self.schedule.assessment
        return movements(
            self.previous,
            self.schedule.register,
            str(self.study.settings.horizon),
            assessment.items.histories.time_unit,
            assessment.consequences.measure,
        )

    def with_budget(self, limit: float | None) -> PlantPlan:
        """The same plan under another limit, without fitting anything again."""
        if self.schedule is None:
            return self
        allocation = allocate(self.schedule.assessment, self.terms, limit)
        return replace(self, schedule=replace(self.schedule, allocation=allocation))

    def with_choices(self, choices: Choices) -> PlantPlan:
        """The same plan around other choices, without fitting anything again."""
        if self.schedule is None:
            return replace(self, terms=terms_of(self.study, choices, self.fmea))
        assessment, limit = self.schedule.assessment, self.schedule.allocation.limit
        terms = terms_of(self.study, choices, self.fmea, assessment, self.terms.advised_services)
        schedule = replace(
            self.schedule, terms=terms, allocation=allocate(assessment, terms, limit)
        )
        return replace(self, terms=terms, schedule=schedule)


def make_plan(study: Plant, previous: SavedPlan | None = None) -> PlantPlan:
    fmea, priorities, choices = fmea_in(study), priorities_in(study), choices_of(study)
    if study.log is None:
        trees = solve_trees(study, item_probability(study))
        return PlantPlan(study, terms_of(study, choices, fmea), None, fmea, None, priorities, trees)
    items = items_of(study)
    assessment = assess(study, items, fmea)
    progress.step("Choosing the policies")

    def decide() -> tuple[Terms, Allocation]:
        terms = terms_of(study, choices, fmea, assessment, services(study, assessment))
        return terms, allocate(assessment, terms, study.settings.budget)

    decided, known = side_by_side(
        decide, lambda: evidence(study, assessment), len(items.timelines.item)
    )
    terms, allocation = decided
    schedule = Schedule(study, assessment, known, terms, allocation)
    check = None
    if fmea is not None:
        from wearout.fmea.reading.links import check_against_history

        check = check_against_history(fmea, _yearly_failures(schedule))
    return PlantPlan(study, terms, schedule, fmea, check, priorities, assessment.trees, previous)


def items_of(study: Plant) -> Items:
    progress.step("Building each item's history")
    return gather(study, build_histories(study))


def item_probability(study: Plant) -> ItemProbability:
    """The plan's chance of failure by item name. The models are fitted when it is first asked."""
    fitted: list[ItemProbability] = []

    def probability(asset: str | None, component: str | None) -> float:
        if not fitted:
            items = items_of(study)
            outlook = forecast(items.timelines, items.horizon, items.prior)
            fitted.append(probability_by_name(items.histories.items, outlook))
        return fitted[0](asset, component)

    return probability


def _yearly_failures(schedule: Schedule) -> pl.DataFrame:
    year = span(Duration(1, "years"), schedule.study, schedule.assessment.items.histories)
    years = pl.col("observed") / pl.Series(year)
    return schedule.evidence.select(
        "asset",
        "component",
        "process",
        "failures",
        years=years,
        failures_per_year=pl.col("failures") / years,
    )
