"""Whether a table's orders, as they were read, look like a record of failures."""

from __future__ import annotations

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.wording import counted, number, percent, quoted
from wearout.records.identity import recurring
from wearout.records.order_states import are_all_open
from wearout.records.roles import LogRoles

_FEWEST_FAILURES = 20
# Rows that keep time do so for every asset, so a few assets show it.
_ASSETS_TRIED = 12
_JOB_DAYS = 14
_AT = pl.col("at")


def doubts_of(rows: pl.DataFrame, roles: LogRoles) -> list[Doubt]:
    """The `rows` that are used have no `reason` to set them aside."""
    used = rows["reason"].is_null()
    failures = rows.select("asset", "at", "cost", "text", "order", "component").filter(
        used & (rows["meaning"] == "corrective")
    )
    if not roles.dated or len(failures) < _FEWEST_FAILURES:
        return []
    said_open = any(are_all_open(roles.survey.counts(it)) for it in roles.statuses[:1])
    checks = (
        _each_asset_once(failures, roles),
        _like_readings(failures),
        None if said_open else _piled_up_at_the_end(rows.select("asset", "at").filter(used)),
        _booked_twice(failures, alike := _priced_alike(failures)),
        _total_on_several_days(failures, alike),
    )
    return [doubt for doubt in checks if doubt]


def _each_asset_once(failures: pl.DataFrame, roles: LogRoles) -> Doubt | None:
    if "asset" in roles.given or "asset" not in roles.headings:
        return None
    # A third of the rows may already repeat too many names.
    if (some := failures["asset"].head(len(failures) // 3 + 1)).n_unique() < len(some) / 20:
        return None
    assets = failures["asset"].n_unique()
    vague = roles.survey.hints(roles.headings["asset"], "vague")
    if assets < (0.7 if vague else 0.9) * len(failures):
        return None
    return Doubt(
        f"Nearly every failure is of a different asset under {quoted(roles.headings['asset'])}:"
        f" {assets:,} names in {len(failures):,} rows, so no asset has a history.",
        "If that column numbers the rows, say which one names the machine.",
        '--column asset="HEADING"',
        Gravity.WHOLE,
    )


def _like_readings(failures: pl.DataFrame) -> Doubt | None:
    """Failures do not keep time. Shift reports, sensor readings and routine services do."""
    tried = failures["asset"].head(_ASSETS_TRIED).implode()
    some = failures.select("asset", "at").filter(pl.col("asset").is_in(tried))
    moments = some.unique().sort("asset", "at")
    gaps = moments.select(_AT.diff().over("asset").round(4)).to_series().drop_nulls()
    if len(gaps) < 2.5 * _FEWEST_FAILURES or len(some) > 1.5 * len(moments):
        return None
    usual = gaps.mode().min()
    if (share := int((gaps == usual).sum()) / len(gaps)) < 0.75:
        return None
    return Doubt(
        f"{percent(share)} of the rows that count as failures come at one fixed interval after the"
        " last, as readings, shift reports or routine jobs do.",
        "If only some rows are failures, say which.",
        "--only HEADING=VALUE, or --column type=HEADING",
        Gravity.WHOLE,
    )


def _piled_up_at_the_end(rows: pl.DataFrame) -> Doubt | None:
    """Of open orders, the recent ones are all there and the old ones mostly gone."""
    first, last = rows.select(a=_AT.quantile(0.02), b=_AT.quantile(0.98)).row(0)
    share = int((rows["at"] > last - (last - first) / 4).sum()) / len(rows)
    # A quarter is expected, give or take this much by chance.
    if (
        share < max(0.6, 0.25 + 4 * (0.25 * 0.75 / len(rows)) ** 0.5)
        or rows["asset"].n_unique() < 3
    ):
        return None
    return Doubt(
        f"{percent(share)} of the orders fall in the last quarter of the time that the log covers,"
        " as in a list of open orders. If older ones are missing, every machine seems to be getting"
        " worse.",
        "Export the completed orders too, or only the period that is complete.",
        gravity=Gravity.WHOLE,
    )


def _priced_alike(failures: pl.DataFrame) -> pl.DataFrame:
    """The failures with no order number that cost just what another of their asset did."""
    if not failures["order"].has_nulls() or not failures["cost"].count():
        return failures.clear()
    hashes = failures["cost"].hash() ^ failures["asset"].to_physical().hash()
    return failures.filter(recurring(hashes)).filter(pl.col("cost") > 0, pl.col("order").is_null())


def _total_on_several_days(failures: pl.DataFrame, alike: pl.DataFrame) -> Doubt | None:
    """A standard price recurs at any time. An order's total recurs only while it is open."""
    if len(alike) < len(failures) / 5:
        return None
    jobs = alike.group_by("asset", "component", "cost").agg(
        further=_AT.n_unique() - 1, days=_AT.max() - _AT.min()
    )
    further = int(jobs.filter(pl.col("days") <= _JOB_DAYS)["further"].sum())
    if further < max(len(failures) / 5, 0.8 * int(jobs["further"].sum())):
        return None
    return Doubt(
        f"{further:,} rows repeat another's asset and cost within {_JOB_DAYS} days, as the lines of"
        " one order do. Each is paid for again.",
        "If a column numbers the orders, say which.",
        '--column order="HEADING"',
        Gravity.WHOLE,
    )


def _booked_twice(failures: pl.DataFrame, alike: pl.DataFrame) -> Doubt | None:
    """With no order number, nothing tells a row exported twice from two jobs that are alike."""
    again = alike.filter(~pl.struct(pl.all()).is_first_distinct())
    paid = float(again["cost"].sum())
    if not paid or (share := paid / float(failures["cost"].abs().sum())) < 0.02:
        return None
    return Doubt(
        f"{counted(len(again), 'row repeats', 'rows repeat')} another's asset, date, text and cost."
        f" Each is paid for again: {number(paid)} in all, or {percent(share)} of the"
        " cost.",
        "If they were exported twice, delete them, or export the order numbers too.",
    )
