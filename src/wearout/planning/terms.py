"""The terms on which work is scheduled: its limits, the other tasks, and the engineer's choices."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from wearout.core.durations import HOURS_PER
from wearout.core.errors import InputError, place
from wearout.histories.spans import span
from wearout.planning.assessment import Assessment
from wearout.planning.calendar.limits import Limits
from wearout.planning.calendar.reading import limits_of
from wearout.planning.calendar.sources import fmea_tasks, item_work, service_tasks
from wearout.planning.choices.matching import FMEA, SERVICE, SUBJECT, TASK, Subjects, standing
from wearout.planning.choices.overruling import Overruling, overrule
from wearout.planning.choices.reading import Choice, Choices, Verdict
from wearout.records.model import Plant
from wearout.tables.ledger import Reading

if TYPE_CHECKING:
    from wearout.fmea.reading.model import FmeaStudy

_MAY_BE_STATUTORY = "It may be a safety or statutory task, so it is not lengthened here."


@dataclass(frozen=True)
class Terms:
    """`in_force` is the choice that stands for each row of `subjects`.

    `others` are the tasks that are no item's, and `services` their table after the choices.
    A study with no log has no `work` and no `overruling`.
    """

    limits: Limits
    choices: Choices
    subjects: Subjects
    in_force: Mapping[int, Choice]
    others: pl.DataFrame
    advised_services: pl.DataFrame
    services: pl.DataFrame
    work: pl.DataFrame
    overruling: Overruling | None
    package: bool

    @property
    def reading(self) -> Reading:
        """Without its rows, since a plan's count of rows is that of its log."""
        both = self.limits.reading + self.choices.reading
        aside = [f"{place(*where)} {reason}." for *where, reason in both.set_aside.head(10).rows()]
        return Reading(
            both.sources, assumptions=(*both.assumptions, *aside), warnings=both.warnings
        )


def terms_of(
    study: Plant,
    choices: Choices,
    fmea: FmeaStudy | None,
    assessment: Assessment | None = None,
    services: pl.DataFrame | None = None,
) -> Terms:
    settings = study.settings
    origin = (assessment and assessment.items.histories.as_of) or settings.as_of
    actions = fmea_tasks(fmea, origin)
    named = [actions.with_columns(kind=pl.lit(FMEA))]
    work, services = pl.DataFrame(), pl.DataFrame() if services is None else services
    advised = services
    if assessment is None:
        limits = limits_of(study, origin, math.floor(settings.horizon.to("days")), [])
    else:
        work = item_work(study, assessment)
        days = math.floor(work["until"].to_numpy().max())
        crafts = work["craft"].drop_nulls().unique().sort().to_list()
        limits = limits_of(study, origin, days, crafts)
        named.append(work.with_row_index("number").with_columns(kind=pl.lit(TASK)))
    if len(services):
        named.append(
            services.with_row_index("number").with_columns(kind=pl.lit(SERVICE), topic="task")
        )
    parts = [
        it.select(pl.col(name).cast(SUBJECT[name]) for name in SUBJECT if name in it.columns)
        for it in named
    ]
    subjects = Subjects(
        pl.concat([SUBJECT.to_frame(), *parts], how="diagonal"),
        study.log.assets if study.log else None,
    )
    in_force = standing(choices.rows, subjects)
    about: dict[str, dict[int, Choice]] = {TASK: {}, SERVICE: {}, FMEA: {}}
    for index, choice in in_force.items():
        about[subjects.rows["kind"][index]][subjects.rows["number"][index]] = choice

    others = [_decided(actions, about[FMEA], limits)]
    if len(services):
        services = _serviced(services, about[SERVICE])
        others.append(_dated(service_tasks(services, work, limits), about[SERVICE], limits))
    overruling = None
    if assessment is not None:
        histories = assessment.items.histories

        def on_clock(choice: Choice, item: int) -> float:
            assert choice.interval is not None
            if choice.interval.unit in HOURS_PER:
                return float(span(choice.interval, study, histories)[item])
            if histories.time_unit in HOURS_PER or choice.interval.unit not in (
                "",
                histories.time_unit,
            ):
                raise _no_unit(choice)
            return choice.interval.amount

        rejected = [n for n, choice in about[FMEA].items() if choice.choice == Verdict.REJECT]
        barred = set(actions["title"].gather(rejected))
        overruling = overrule(assessment.menu, about[TASK], barred, on_clock, limits.origin)
    package = settings.schedule.package
    return Terms(
        limits,
        choices,
        subjects,
        in_force,
        pl.concat(others),
        advised,
        services,
        work,
        overruling,
        package,
    )


def _no_unit(choice: Choice) -> InputError:
    return InputError(
        f"{choice.place}: the interval has no unit that fits", "Write it like 90d, 6mo or 600h."
    )


def _days(choice: Choice) -> float:
    assert choice.interval is not None
    if choice.interval.unit not in HOURS_PER:
        raise _no_unit(choice)
    return choice.interval.to("days")


def _serviced(services: pl.DataFrame, choices: Mapping[int, Choice]) -> pl.DataFrame:
    """At the engineer's interval, or at today's where the advice was rejected."""
    now, days = (
        services["interval_now_days"].to_numpy(),
        services["interval_days"].to_numpy().copy(),
    )
    pace = services["interval_now"].to_numpy() / now
    for number, choice in choices.items():
        if choice.choice == Verdict.REJECT:
            days[number] = now[number]
        elif choice.interval is not None:
            running = choice.interval.unit == "hours" and not math.isclose(pace[number], 1)
            days[number] = choice.interval.amount / pace[number] if running else _days(choice)
    refused = services["protected"].to_numpy() & (days > now)
    days = np.where(refused, now, days)
    return services.with_columns(
        advised_days="interval_days",
        interval_days=days,
        interval=pl.when(pl.col("interval_days") == pl.Series(days))
        .then("interval")
        .otherwise(pl.Series(days * pace)),
        refusal=pl.when(pl.Series(refused)).then(pl.lit(_MAY_BE_STATUTORY)),
    )


def _decided(actions: pl.DataFrame, choices: Mapping[int, Choice], limits: Limits) -> pl.DataFrame:
    every = np.full(len(actions), np.nan)
    for number, choice in choices.items():
        every[number] = np.nan if choice.interval is None else _days(choice)
    rejected = [number for number, choice in choices.items() if choice.choice == Verdict.REJECT]
    decided = pl.col("number").is_in(list(choices))
    return (
        _dated(actions, choices, limits)
        .with_columns(
            every=pl.Series(every).fill_nan(None),
            lacks=pl.when(~decided).then("lacks"),
            undecided=pl.col("undecided") & ~decided,
        )
        .filter(~pl.col("number").is_in(rejected))
    )


def _dated(tasks: pl.DataFrame, choices: Mapping[int, Choice], limits: Limits) -> pl.DataFrame:
    """A date that has passed does not hold: a task then falls due by its own record."""
    due = np.full(len(tasks), np.nan)
    for number, choice in choices.items():
        if choice.due and limits.origin and choice.choice != Verdict.REJECT:
            due[number] = (choice.due - limits.origin).days
    pinned = pl.Series(due >= 1)
    return tasks.with_columns(
        pinned=pinned | tasks["pinned"], due=pl.Series(due).zip_with(pinned, tasks["due"])
    )
