"""What a change-out, a repair and a planned job cost, and what to rank by where that is unknown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats
from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.names import WHOLE_ASSET
from wearout.planning.forecast.booked import booked
from wearout.planning.forecast.prices import Price, Source
from wearout.planning.items import Items
from wearout.records.model import Plant

MONEY, DOWNTIME, FAILURES = "money", "downtime hours", "failures"
_DISTINCT = 2  # standard errors between two booked prices, before one is believed the higher


@dataclass(frozen=True)
class Jobs:
    """One amount, such as money or hours down, for each of an item's three kinds of job.

    `failure` is a change-out on failure, or any failure of an item whose failures are of one kind.
    `repair` is a failure beside those, that leaves the part in place.
    """

    failure: Price
    repair: Price
    planned: Price

    def past(self, change_out: Bools) -> Floats:
        """What each event came to as a failure, or nothing where that is not known."""
        return np.nan_to_num(np.where(change_out, self.failure.past, self.repair.past))


@dataclass(frozen=True)
class Consequences:
    """`loss` is in the `measure` by which risks rank: the first that most items have of money,
    downtime hours, criticality, severity and failures.

    `booked` is the log's own money, and `capped` the events that it counts for less. An item is
    `minor` if it and its siblings have only been repaired, so that no stated cost is its own.
    `hourly` is the cost of an hour down, and `factor` the stated multiple of what was booked.
    """

    measure: str
    loss: Jobs
    money: Jobs
    hours: Jobs
    booked: Jobs
    hourly: Floats
    factor: Floats
    minor: Bools
    capped: Bools

    @property
    def per_failure(self) -> Floats:
        return self.loss.failure.mean

    @property
    def per_repair(self) -> Floats:
        """Zero where it is not known, so that an item is still ranked by its change-outs."""
        return np.nan_to_num(self.loss.repair.mean)

    @property
    def failure_cost(self) -> Floats:
        return self.money.failure.mean

    @property
    def repair_cost(self) -> Floats:
        return self.money.repair.mean

    @property
    def planned_cost(self) -> Floats:
        return self.money.planned.mean

    @property
    def loses_output(self) -> Bools:
        drawn = self.money.failure.source == Source.DIAGRAM
        return np.asarray((self.hours.failure.mean * self.hourly > 0) & ~drawn)


def booked_jobs(items: Items, column: pl.Series, as_booked: bool = False) -> tuple[Jobs, Bools]:
    """What the log's jobs took, by a `column` of its events, and which events count for less.

    `as_booked` gives what will be written down, with every blank and zero counted as nothing.
    """
    timelines, amounts = items.timelines, column.to_numpy()
    minor, pool = _minor(items), timelines.pool
    renewed = timelines.failed & timelines.change_out & ~minor[timelines.item]
    mended = timelines.failed & ~renewed
    # A new part is never free, so where change-outs are told from repairs a zero is a blank.
    told_apart = (timelines.in_pool(timelines.total(mended)) > 0) & (not as_booked)
    amounts = np.nan_to_num(amounts) if as_booked else amounts
    dates = items.histories.events["date"].dt.epoch("d").to_numpy()
    years_ago = (
        None if items.histories.as_of is None else (dates.max(initial=0) - dates) / DAYS_PER_YEAR
    )
    (failure, repair, planned), capped = zip(
        *(
            booked(np.where(chosen, amounts, np.nan), timelines.item, pool, never_free, years_ago)
            for chosen, never_free in (
                (renewed, told_apart),
                (mended, np.zeros(len(pool), dtype=bool)),
                (~timelines.failed & ~timelines.installed, told_apart),
            )
        ),
        strict=True,
    )
    # Another part's planned job says nothing of this one's.
    planned = planned.of_its_kind
    return Jobs(repair.where(minor, failure), repair, planned), np.any(capped, axis=0)


def _minor(items: Items) -> Bools:
    """Parts that are only ever repaired, unless the log has nothing else to price a failure by."""
    timelines, histories = items.timelines, items.histories
    repaired = items.only_repaired & (timelines.in_pool(timelines.total(timelines.failed)) > 0)
    if items.only_repaired.all() and not (histories.events["cost"] > 0).any():
        return np.zeros(len(timelines), dtype=bool)
    return np.asarray(repaired & (histories.items["component"] != WHOLE_ASSET).to_numpy())


@dataclass(frozen=True)
class Bookings:
    """The log's own money and hours down, and the events whose money counts for less."""

    paid: Jobs
    capped: Bools
    down: Jobs


def bookings_of(items: Items) -> Bookings:
    events = items.histories.events
    return Bookings(
        *booked_jobs(items, events["cost"]), booked_jobs(items, events["downtime_hours"])[0]
    )


def consequences(
    study: Plant,
    items: Items,
    bookings: Bookings,
    facts: Mapping[str, Floats],
    scenario_cost: Floats,
) -> Consequences:
    """`scenario_cost` is the expected cost from an item's cause-consequence diagram, or NaN."""
    costs, item, minor = study.settings.costs, items.timelines.item, _minor(items)
    paid, capped, down = bookings.paid, bookings.capped, bookings.down

    def stated(fact: str, default: float | None, flag: str = "") -> Price:
        given = np.full(len(minor), np.nan if default is None else default)
        if (flag or fact) in study.overridden:
            return Price.fixed(given, Source.FLAG, item)
        in_table = Price.fixed(facts[fact], Source.TABLE, item)
        return in_table.otherwise(Price.fixed(given, Source.DEFAULT, item))

    breakdown_hours = stated("downtime_hours", costs.breakdown_hours, "breakdown_hours")
    hours = Jobs(
        breakdown_hours.only(~minor).otherwise(down.failure),
        down.repair,
        stated("planned_downtime_hours", costs.planned_hours).otherwise(down.planned),
    )
    # An hour down loses only a share of an hour's output where another machine stands in.
    lost = facts["output_lost"]
    hours = Jobs(*(each.times(lost) for each in vars(hours).values()))
    hourly = stated("downtime_cost", costs.downtime_per_hour).mean
    multiple, outright = (
        stated("breakdown_factor", costs.breakdown_factor),
        stated("failure_cost", costs.failure),
    )
    multiplied = paid.failure.times(multiple.mean, Source.MULTIPLE)
    # The nearer source wins: a flag, then a table, then a default. A sum wins a tie.
    outright = outright.only(~multiplied.known | (outright.source <= multiple.source))
    repair = stated("repair_cost", costs.repair).otherwise(paid.repair)
    failure = repair.where(minor, outright.otherwise(multiplied).otherwise(paid.failure))
    priced = Jobs(failure, repair, stated("planned_cost", costs.planned).otherwise(paid.planned))
    money = _with_lost_output(priced, hours, hourly, paid, minor | items.timelines.mixed)
    # A protective device costs when it fails on demand, and its planned job is a test.
    on_demand = Price.fixed(facts["demand_cost"], Source.TABLE, item)
    on_demand = on_demand.only(np.isfinite(facts["demand_interval"]))
    test = Price.fixed(facts["test_cost"], Source.TABLE, item)
    money = Jobs(
        on_demand.where(items.hidden, money.failure),
        money.repair,
        test.where(items.hidden, money.planned),
    )
    drawn = Price.fixed(scenario_cost, Source.DIAGRAM, item)
    money = Jobs(drawn.otherwise(money.failure), money.repair, money.planned)

    def rated(values: Floats) -> Jobs:
        return Jobs(*[Price.fixed(values, Source.TABLE, item)] * 3)

    measures = {
        MONEY: money,
        DOWNTIME: hours,
        "criticality": rated(facts["criticality"]),
        "severity": rated(facts["severity"]),
        FAILURES: rated(np.ones(len(minor))),
    }
    measure = next(name for name, jobs in measures.items() if _mostly(jobs.failure.known, minor))
    loss = measures[measure]
    if measure != MONEY:
        loss = Jobs(
            _median_for_the_rest(loss.failure), _median_for_the_rest(loss.repair), loss.planned
        )
    return Consequences(measure, loss, money, hours, paid, hourly, multiple.mean, minor, capped)


def _with_lost_output(job: Jobs, hours: Jobs, hourly: Floats, paid: Jobs, grouped: Bools) -> Jobs:
    failure, repair, planned = (
        it.times(hourly) for it in (hours.failure, hours.repair, hours.planned)
    )
    # Once a breakdown is known to cost more than its order, that order prices the planned job: the
    # same part and the same labour.
    beyond_order = (failure.mean > 0) | ~job.failure.booked
    usable = (beyond_order & ~grouped) | (job.failure.source == Source.MULTIPLE)
    same_work = paid.failure.of_its_kind.times(np.where(usable, 1, np.nan), Source.CHANGE_OUT)
    # Two samples of the same job differ by chance, which is no saving and must not set a task.
    doubt = np.hypot(job.failure.doubt, job.planned.doubt)
    same = np.abs(job.failure.mean - job.planned.mean) < _DISTINCT * doubt
    work = job.planned.only(beyond_order | ~(same & job.planned.booked)).otherwise(same_work)
    # Lost output alone prices a planned job only where it alone prices a failure too.
    planned = work.plus(planned.only(work.known | ~job.failure.known))
    return Jobs(job.failure.plus(failure), job.repair.plus(repair), planned)


def _mostly(known: Bools, minor: Bools) -> bool:
    return bool(known.mean() >= 0.5 or (known[~minor].sum() >= max((~minor).sum() / 2, 1)))


def _median_for_the_rest(price: Price) -> Price:
    if not price.known.any():
        return price
    median = np.full(len(price.mean), np.nanmedian(price.mean))
    return price.otherwise(Price.fixed(median, Source.UNKNOWN, price.item))
