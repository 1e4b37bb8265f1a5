"""A study's items as the models take them: their timelines, and which of them are alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.core.errors import InputError
from wearout.core.names import WHOLE_ASSET, asset_kind
from wearout.histories.facts import item_facts
from wearout.histories.model import Histories
from wearout.histories.spans import span
from wearout.planning.models.practice import group_medians
from wearout.planning.models.prior import Prior
from wearout.planning.models.timelines import Timelines
from wearout.records.model import Plant
from wearout.records.silences import silence_chance

_OF_PROTECTION = ("demand_interval", "demand_cost", "tolerable_pfd")
_IMPROBABLE = 0.001
_DEAR = 30  # times the median order: a major assembly, whose change-outs nobody fails to record
_ALIKE = 0.5  # a planned job that is worth doing early costs well under half a failure


@dataclass(frozen=True)
class Items:
    histories: Histories
    timelines: Timelines
    facts: dict[str, Floats]
    horizon: Floats
    prior: Prior
    only_repaired: Bools
    hidden: Bools


def gather(study: Plant, histories: Histories) -> Items:
    items, events = histories.items, histories.events
    if not items["observed"].sum() > 0:
        raise InputError(
            "the log covers no time, so no rate of failure can be told from it",
            "Export a longer period, or say when observation ended with --as-of.",
            file=study.name,
        )
    facts = {column.name: column.to_numpy() for column in item_facts(study, histories)}
    item, failed = events["item"].to_numpy().astype(np.int64), events["failed"].to_numpy()
    facts["tolerable_pfd"] = np.fmin(
        facts["tolerable_pfd"], facts["demand_interval"] / facts["tolerable_interval"]
    )
    hidden = np.asarray(np.isfinite([facts[it] for it in _OF_PROTECTION]).any(axis=0))
    pool = numbered_by(items, pl.concat_str(_likeness(), pl.Series(hidden)))
    installed = events["installed"].to_numpy()
    renews = (events["change_out"].to_numpy() & ~hidden[item]) | ~failed
    mixed = items["mixed"].to_numpy()
    # Where nothing is ever changed out, the repairs are all there is to model.
    changed = renews & (failed | ~(installed | mixed[item]))
    only_repaired = (np.bincount(pool[item], changed, pool.max() + 1)[pool] == 0) & ~hidden
    joins = study.require_log().dated and study.settings.stoppage == "same-day"
    asset, happened = numbered_by(items, pl.col("asset")), np.bincount(item, minlength=len(items))
    cost = events["cost"].to_numpy()
    priced = cost > 0
    on_failure, planned = (
        group_medians(cost[chosen], pool[item[chosen]], pool.max() + 1)[pool]
        for chosen in (priced & renews & failed, priced & ~failed & ~installed)
    )
    usual_cost = np.median(cost[priced], overwrite_input=True) if priced.any() else np.nan
    assets, usage = study.require_log().assets, items["usage"].fill_null(0).to_numpy()
    dated = assets["asset"].filter(assets["in_service"].is_not_null())
    timelines = Timelines(
        observed=items["observed"].to_numpy(),
        start_age=items["start_age"].to_numpy(),
        pool=pool,
        asset=asset,
        fleet=numbered_by(items, pl.col("asset_class").fill_null("")),
        mixed=mixed,
        set_interval=facts["current_interval"],
        blind=usage * joins,
        blur=usage * _days_late(events),
        complete=_complete(items, pool, happened),
        single=~mixed & ~only_repaired,
        dear=np.fmax(on_failure, planned) >= _DEAR * usual_cost,
        planned_alike=planned >= _ALIKE * on_failure,
        may_be_new=~items["asset"].is_in(dated.implode()).to_numpy(),
        joined_late=_joined_late(items, np.bincount(asset, happened)[asset]),
        item=item,
        time=events["time"].to_numpy(),
        failed=failed,
        installed=installed,
        change_out=renews | only_repaired[item],
        resolution=events["resolution"].to_numpy(),
    )
    stated = study.settings.prior
    prior = Prior(stated.shape_median, stated.shape_spread, learns=not stated.model_fields_set)
    # The clock stands still while an item is down, as it will be in future too.
    horizon = span(study.settings.horizon, study, histories) * items["uptime"].to_numpy()
    return Items(histories, timelines, facts, horizon, prior, only_repaired, hidden)


def _likeness() -> pl.Expr:
    """The same component on assets of one class, or on any assets where no class is given.

    Beside a left and a right part, the orders that name no side are no third part.
    """
    whole = pl.col("component") == WHOLE_ASSET
    kind = pl.when(whole).then(asset_kind()).otherwise(pl.col("asset_class").fill_null(""))
    return pl.concat_str("component", kind, "unplaced", separator="\n")


def _complete(items: pl.DataFrame, pool: Ints, events: Ints) -> Bools:
    """Whether so few of a pool's parts can be missing that their lack biases less than chance does.

    A part with no order is in no log. Without the survivors, first failures would look like wear.
    """
    machines = items.select(pl.col("asset").n_unique().over("asset_class")).to_series().to_numpy()
    frame = items.select("asset", pool=pl.Series(pool))
    having = frame.select(pl.col("asset").n_unique().over("pool")).to_series().to_numpy()
    size = np.bincount(pool)[pool]
    # Were orders Poisson at the pool's mean, this many parts would have had none.
    silent = size / np.expm1(np.clip(np.bincount(pool, events)[pool] / size - 0.5, 1e-9, 50))
    return np.asarray(np.minimum(size * (machines / having - 1), silent) <= np.sqrt(size))


def _days_late(events: pl.DataFrame) -> int:
    """How late a failure may be booked: the next day, or on Monday if weekends are quiet."""
    by_weekday = np.bincount(events["date"].drop_nulls().to_physical().to_numpy() % 7, minlength=7)
    usual = by_weekday.mean()
    quiet = by_weekday < min(usual / 2, usual - 3 * np.sqrt(usual))
    return int(usual > 0) + int(quiet.sum())


def _joined_late(items: pl.DataFrame, asset_events: Ints) -> Bools:
    """Whether an asset's first record comes far too long after the log's for its own pace."""
    first = pl.min("start_date").over("asset")
    wait, days = (
        items.select(it.dt.total_days().fill_null(0)).to_series().to_numpy()
        for it in (first - pl.min("start_date"), pl.col("end_date") - first)
    )
    return np.asarray(silence_chance(wait, np.maximum(asset_events - 1, 0), days) < _IMPROBABLE)


def numbered_by(items: pl.DataFrame, key: pl.Expr) -> Ints:
    return items.select(key.rank("dense") - 1).to_series().to_numpy().astype(np.int64)
