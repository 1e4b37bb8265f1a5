"""Today's services on each asset: what they cost, and the interval that the log advises."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.days import dates_of, day_of
from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.names import UNASSIGNED, WHOLE_ASSET, asset_kind
from wearout.planning.assessment import Assessment
from wearout.planning.forecast.booked import booked
from wearout.planning.forecast.consequences import DOWNTIME, MONEY, booked_jobs
from wearout.planning.services.advice import Verdict, advise
from wearout.planning.services.cycles import cut_cycles
from wearout.planning.services.effect import fit_effect
from wearout.planning.services.tasks import Tasks, find_tasks
from wearout.records.classes.names import INSPECTION, SERVICE
from wearout.records.model import Log, Plant

LABOUR = "labour hours"
# A service is weighed against failures in the first of these that both have.
_UNITS = (MONEY, DOWNTIME, LABOUR)
_LAPSED = 3  # intervals without a visit, after which a task is no longer today's
# An interval within this share of its siblings', and this many standard errors, is theirs.
_SAME_SCHEDULE, _BY_CHANCE = 0.15, 3
_LEAST_HOURS = 3  # of labour a year: a task that takes less is not worth a change of schedule
# A task with fewer of its gaps on time than this has no schedule. Random gaps give about 0.15.
_KEEPS_TIME = 0.3
_HIGHEST_SAFETY_RATING = 3
# A yearly task whose dates agree this well (their mean resultant length) keeps to one season.
_ONE_SEASON = 0.7

COLUMNS = pl.Schema(
    {
        **dict.fromkeys(
            ("asset", "task", "component", "verdict", "unit", "kind", "key"), pl.String()
        ),
        **dict.fromkeys(("pool", "pool_assets", "visits", "failures"), pl.Int64()),
        "last_done": pl.Date(),
        "orders": pl.List(pl.String()),
        **dict.fromkeys(
            [
                "interval_now",
                "interval",
                "interval_now_days",
                "interval_days",
                "cost",
                "hours",
                "downtime_hours",
                "yearly_cost",
                "yearly_hours",
                "yearly_saving",
                "yearly_hours_saved",
                "yearly_extra_failures",
                "chance_it_helps",
                "chance_it_pays",
                "rise",
                "break_even_ratio",
                "found_per_visit",
            ],
            pl.Float64(),
        ),
        **dict.fromkeys(
            ("protected", "condition", "seasonal", "irregular", "helps", "idle"), pl.Boolean()
        ),
    }
)


def services(study: Plant, assessment: Assessment) -> pl.DataFrame:
    """A row per asset and current task, with `COLUMNS`.

    `cost`, `hours` (of labour) and `downtime_hours` are of one visit. `yearly_saving` is in `unit`.
    `failures` is how many the test of its pool rests on, from `pool_assets` assets.
    """
    log, as_of = study.require_log(), assessment.items.histories.as_of
    orders = log.orders if as_of is None else log.orders.filter(pl.col("at") < day_of(as_of) + 1)
    servicing = orders.filter(pl.col("order_class").is_in([SERVICE, INSPECTION]))
    if servicing.is_empty():
        return COLUMNS.to_frame()
    assets = _assets(log, orders, assessment)
    at = pl.col("at").floor() if log.dated else pl.col("at")
    found = find_tasks(servicing.with_columns(at, kind=assets["kind"].gather(servicing["asset"])))
    if found.tasks.is_empty():
        return COLUMNS.to_frame()
    tasks = found.tasks.hstack(assets[found.tasks["asset"]].drop("kind"))
    pool, now, end = (tasks[name].to_numpy() for name in ("pool", "interval_now", "end"))
    cycles = cut_cycles(found, _failures(log, assessment).with_columns(at), end, float(log.dated))
    effect = fit_effect(cycles.failures, cycles.exposure, cycles.pool, cycles.dispersion)

    usual = cycles.usual[pool]
    near = np.minimum(_SAME_SCHEDULE * usual, _BY_CHANCE * tasks["interval_error"].to_numpy())
    now = np.where(np.abs(now - usual) <= near, usual, now)
    visit = _visit_amounts(study, found, tasks["hourly"].to_numpy())
    unit, service, failure = _in_one_unit(visit, cycles.prices[pool])
    # Tasks that are always done together cannot be told apart, and are weighed as one.
    together = _over(pl.sum, service, *tasks.select("asset", "first", "last", "visits"))
    on_time = tasks["on_time"].to_numpy()
    irregular = (on_time + _over(pl.mean, on_time, pool)) / 2 < _KEEPS_TIME
    seasonal = _seasonal(found, usual) & log.dated
    protected = (tasks["protected"] | tasks["critical"]).to_numpy()
    # Per unit of the log's own time, which is a day unless the log has no dates.
    usage = tasks["usage"].to_numpy()
    on_clock, year = (usage, DAYS_PER_YEAR) if log.dated else (1, DAYS_PER_YEAR * usage)
    slight = np.isnan(visit[MONEY]) & (visit[LABOUR] * year / now < _LEAST_HOURS)
    advice = advise(
        effect.without(np.bincount(pool, seasonal) > 0),
        pool,
        now / usual,
        failure / together,
        (unit != MONEY) | tasks["booked"].to_numpy(),
        ~protected & ~irregular & ~tasks["condition"].to_numpy() & ~slight,
    )
    changed = now * advice.step
    if log.dated:
        changed = np.maximum(np.floor(changed + 1e-9), 1)
    interval = np.where(advice.step == 1, now, changed)

    visits, extra = year / tasks["mean_gap"].to_numpy(), advice.extra_failures * year / usual
    spared = year / now - year / interval
    verdict = np.where(protected & (advice.step == 1), Verdict.KEEP, advice.verdict)
    rows = tasks.with_columns(
        asset="asset_id",
        task="name",
        component=pl.col("component").replace(["", WHOLE_ASSET, UNASSIGNED], None),
        verdict=pl.Series(verdict),
        unit=pl.Series(unit.tolist(), dtype=pl.String),
        failures=effect.failures[pool],
        pool_assets=pl.col("asset_id").n_unique().over("pool"),
        last_done=dates_of(np.where(log.dated, tasks["last"], np.nan)).dt.date(),
        interval_now=now * on_clock,
        interval=interval * on_clock,
        interval_now_days=now * DAYS_PER_YEAR / year,
        interval_days=interval * DAYS_PER_YEAR / year,
        cost=visit[MONEY],
        hours=visit[LABOUR],
        downtime_hours=visit[DOWNTIME],
        yearly_cost=visit[MONEY] * visits,
        yearly_hours=visit[LABOUR] * visits,
        yearly_saving=spared * service - extra * failure * service / together,
        yearly_hours_saved=spared * visit[LABOUR],
        yearly_extra_failures=extra,
        chance_it_helps=np.where(seasonal, np.nan, effect.chance_it_helps[pool]),
        chance_it_pays=advice.chance_it_pays,
        rise=effect.rise[pool],
        break_even_ratio=advice.break_even,
        found_per_visit=cycles.found[pool].clip(0),
        protected=protected,
        seasonal=seasonal,
        irregular=irregular,
        helps=advice.helps,
        idle=advice.idle,
    )
    current = pl.col("in_service") & pl.Series(end - tasks["last"].to_numpy() <= _LAPSED * now)
    return rows.filter(current).select(*COLUMNS).fill_nan(None).cast(COLUMNS).sort("asset", "task")


def _over(
    total: Callable[[str], pl.Expr], values: Floats, *groups: Floats | Ints | pl.Series
) -> Floats:
    keys = {f"group {number}": group for number, group in enumerate(groups)}
    return (
        pl.DataFrame({"value": values, **keys})
        .select(total("value").over(*keys))
        .to_series()
        .to_numpy()
    )


def _assets(log: Log, orders: pl.DataFrame, assessment: Assessment) -> pl.DataFrame:
    """A row for each of the log's assets. One that has never failed may have no item."""
    histories, facts, costs = (
        assessment.items.histories,
        assessment.items.facts,
        assessment.consequences,
    )
    required = np.isfinite(facts["mandatory_interval"]) | np.isfinite(facts["min_reliability"])
    required |= assessment.items.hidden
    of_items = (
        histories.items.with_columns(
            hourly=pl.Series(costs.hourly).fill_nan(None),
            critical=required | (facts["safety"] >= _HIGHEST_SAFETY_RATING),
            booked=costs.money.failure.booked & ~costs.loses_output,
        )
        .group_by("asset")
        .agg(
            pl.max("usage", "hourly"),
            pl.col("in_service", "critical", "booked").any(),
            end=pl.max("end_date").dt.epoch("d").cast(pl.Float64),
        )
    )
    named = log.assets.with_columns(asset=pl.coalesce("asset_name", "asset"))
    last = orders.group_by(number=pl.col("asset").cast(pl.UInt32)).agg(last=pl.max("at"))
    today = pl.col("last") if histories.as_of is None else pl.lit(day_of(histories.as_of))
    return (
        log.assets.drop("usage", "in_service")
        .with_row_index("number")
        .join(of_items, on="asset", how="left", maintain_order="left")
        .join(last, on="number", how="left", maintain_order="left")
        .select(
            pl.col("usage", "hourly").fill_null(pl.col("usage", "hourly").median()),
            pl.col("critical", "booked").fill_null(False),
            pl.col("end").fill_null(today),
            pl.col("in_service").fill_null(~(pl.col("retired") <= today)).fill_null(True),
            asset_id="asset",
            kind=named.select(asset_kind()).to_series(),
        )
    )


def _failures(log: Log, assessment: Assessment) -> pl.DataFrame:
    """Each failure's asset and time, and what such a failure costs in each unit."""
    items, costs = assessment.items, assessment.consequences
    timelines, events = items.timelines, items.histories.events
    rows, labour = events["order_rows"], log.orders["labour_hours"]
    event = np.repeat(np.arange(len(rows)), rows.list.len())
    hours = np.bincount(event, labour.gather(rows.explode()).fill_null(0), len(rows))
    worked, _ = booked_jobs(items, pl.Series(hours).replace(0, None))
    prices = {
        unit: np.where(
            timelines.change_out,
            jobs.failure.mean[timelines.item],
            jobs.repair.mean[timelines.item],
        )
        for unit, jobs in zip(_UNITS, (costs.money, costs.hours, worked), strict=True)
    }
    first_orders = log.orders.select("asset", "at")[rows.list.first()]
    return first_orders.with_columns(**prices).fill_nan(None).filter(timelines.failed)


def _visit_amounts(study: Plant, found: Tasks, hourly: Floats) -> dict[str, Floats]:
    task, pool = found.visits["task"].to_numpy().astype(np.int64), found.tasks["pool"].to_numpy()

    def usual(column: str) -> Floats:
        amounts = found.visits[column].to_numpy()
        price, _ = booked(amounts, task, pool, np.ones(len(pool), dtype=bool))
        return np.where(np.bincount(pool[task], amounts > 0)[pool] > 0, price.mean, np.nan)

    cost, down = usual("cost"), usual("downtime_hours")
    cost = np.nan_to_num(cost, nan=study.settings.costs.service or np.nan)
    lost = np.where(down * hourly > 0, down * hourly, np.nan)
    money = np.where(np.isnan(lost), cost, np.nan_to_num(cost) + lost)
    return {MONEY: money, DOWNTIME: down, LABOUR: usual("labour_hours")}


def _in_one_unit(
    visit: dict[str, Floats], prices: pl.DataFrame
) -> tuple[np.ndarray, Floats, Floats]:
    both = [(visit[unit] > 0) & (prices[unit].to_numpy() > 0) for unit in _UNITS]
    return (
        np.select(both, np.array(_UNITS, dtype=object), np.array(None)),
        np.select(both, [visit[unit] for unit in _UNITS], np.nan),
        np.select(both, [prices[unit].to_numpy() for unit in _UNITS], np.nan),
    )


def _seasonal(found: Tasks, usual: Floats) -> Bools:
    """Yearly tasks done in one season, for which the time since a service is the time of year."""
    pool = found.tasks["pool"].to_numpy()
    of_visit = pool[found.visits["task"].to_numpy()]
    angle = 2 * np.pi * found.visits["at"].to_numpy() / DAYS_PER_YEAR
    resultant = np.hypot(np.bincount(of_visit, np.cos(angle)), np.bincount(of_visit, np.sin(angle)))
    yearly = np.abs(usual / DAYS_PER_YEAR - 1) <= _SAME_SCHEDULE
    return np.asarray(yearly & (resultant / np.bincount(of_visit) >= _ONE_SEASON)[pool])
