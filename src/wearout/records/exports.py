"""An order that is in several files or sheets: exported again, or posted to again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from wearout.core.doubts import Doubt
from wearout.core.names import name_key
from wearout.core.wording import counted, number
from wearout.records.numbering import as_text
from wearout.records.orders import Orders
from wearout.records.repeats import LONGEST_ORDER_DAYS, updated

_AT, _COST, _ORDER = pl.col("at"), pl.col("cost"), pl.col("order")
_AGE, _FILE = pl.col("age"), pl.col("file").cast(pl.String)
_SAME_ORDER = ["order", "asset", "day", "words", "nth"]
# An order's total seldom falls from one export to the next. A month's postings do, half the time.
_FALLING_SHARE, _FEWEST_FALLS = 0.2, 3


def with_each_order_once(read: Sequence[Orders]) -> list[Orders]:
    """The later export's row is kept, since costs are still being posted when one is made.

    Where each file has only its own period's postings, the first row is kept, with their sum.
    """
    shared = _shared(read)
    if shared.is_empty():
        return list(read)
    changed = pl.col("change") != 0
    priced, changes, falls, redated = shared.select(
        priced=pl.count("change"),
        changes=changed.sum(),
        falls=(pl.col("change") < 0).sum(),
        redated=(changed & pl.col("redated")).sum(),
    ).row(0)
    moved = redated > priced / 2
    named = any(
        it.roles.survey.hints(heading, "posting") for it in read for heading in it.table.headings
    )
    falling = falls >= max(_FALLING_SHARE * priced, 1 if moved else _FEWEST_FALLS)
    doubts = read[0].table.doubts
    if changes > priced / 2 and (falling or (named and moved)):
        shared = _summed(shared, doubts)
    else:
        if moved or falls > _FALLING_SHARE * priced:
            doubts.append(_doubt_of_dropping(shared.filter(changed)))
        later = pl.when(_AGE.max() > _AGE).then("is also in " + _FILE.last())
        shared = shared.with_columns(reason=later.over(_SAME_ORDER))
    return [_settled(each, shared.filter(table=place)) for place, each in enumerate(read)]


def _shared(read: Sequence[Orders]) -> pl.DataFrame:
    """The rows of the orders that several tables have, the earliest export's first."""
    by_age = sorted(range(len(read)), key=lambda it: (read[it].rows["at"].max(), it))
    rows = pl.concat(
        read[place].rows.with_row_index().with_columns(table=place, age=age)
        for age, place in enumerate(by_age)
    )
    mark = pl.when(_ORDER.is_null()).then(_AT.hash()).otherwise(_ORDER.hash())
    rows = rows.filter((_AGE.min() < _AGE.max()).over(mark))
    rows = as_text(rows).with_columns(name_key(pl.col("asset")))
    # Short numbers may start again each year, so they need the same day, or the same words soon.
    digits, job = _ORDER.str.len_chars(), ["order", "asset", "text"]
    soon = (_AT.max() - _AT.min()).over(job) <= LONGEST_ORDER_DAYS
    begun = pl.when(soon & (digits >= 4) & pl.col("text").is_not_null()).then(_AT.min().over(job))
    words = pl.concat_str("text", "component", "meaning", ignore_nulls=True)
    return (
        rows.with_columns(
            day=pl.when(digits >= 6).then(None).otherwise(begun.fill_null(_AT)),
            words=pl.when(_ORDER.is_null()).then(words),
        )
        .with_columns(nth=pl.int_range(pl.len()).over("table", *_SAME_ORDER[:-1]))
        .filter(pl.len().over(_SAME_ORDER) > 1)
        .with_columns(
            change=pl.when(_ORDER.is_not_null()).then(_COST.diff().over(_SAME_ORDER)),
            redated=_AT.diff().over(_SAME_ORDER) != 0,
        )
    )


def _summed(shared: pl.DataFrame, doubts: list[Doubt]) -> pl.DataFrame:
    part, first = [*_SAME_ORDER, "component"], _AGE.min() == _AGE
    # Where the periods overlap, the same posting is in both.
    fresh = pl.struct("at", "cost").is_first_distinct() & (first | _ORDER.is_not_null())
    amounts = (pl.col(it).filter(fresh) for it in ("cost", "labour_hours"))
    further = pl.format(
        "is a further posting to its order in {}, and counts with it", _FILE.first()
    )
    orders = counted(shared["order"].drop_nulls().n_unique(), "order has", "orders have")
    finding = (
        f"{orders} different costs in several files or sheets. They read as each period's"
        " postings, and are added up."
    )
    doubts.append(Doubt(finding, "If the last is the order's whole cost, delete its earlier rows."))
    return shared.with_columns(
        *(pl.when(it.count() > 0).then(it.sum()).over(part) for it in amounts),
        pl.col("downtime_hours").max().over(part),
        reason=pl.when(~first).then(further).over(part),
    )


def _doubt_of_dropping(changed: pl.DataFrame) -> Doubt:
    orders = counted(changed["order"].n_unique(), "order has", "orders have")
    earlier = changed.select((_COST - pl.col("change")).sum()).item()
    return Doubt(
        f"{orders} different costs in several files or sheets. The last is taken as the order's"
        f" whole cost, which leaves out {number(earlier)}.",
        "If each is one period's postings, put the rows in one table, so that they are added up.",
    )


def _settled(orders: Orders, own: pl.DataFrame) -> Orders:
    changes = own.select("index", "cost", "labour_hours", "downtime_hours", "reason")
    rows = updated(orders.rows.with_columns(reason=pl.lit(None, pl.String)), changes)
    return replace(orders, rows=rows.drop("reason")).without(rows["reason"])
