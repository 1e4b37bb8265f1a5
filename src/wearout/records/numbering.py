"""Orders grouped and sorted by numbers, which is many times faster than by their names.

While a log is being read, its columns of names are `Categorical` for that reason.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wearout.core.arrays import Bools, Floats, Ints

Codes = NDArray[np.integer[Any]]
# Numbers that reach further than this many times their count are sorted, and not looked up.
_SPARSE = 8


def coded(names: pl.Series) -> pl.Series:
    if names.dtype == pl.String and len(names) and not varies(names):
        return pl.repeat(names[0], len(names), dtype=pl.Categorical, eager=True).alias(names.name)
    return names.cast(pl.Categorical).rechunk()


def as_text(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(pl.col(pl.Categorical).cast(pl.String))


def varies(column: pl.Series) -> bool:
    if column.has_nulls():
        return column.null_count() < len(column)
    return len(column) > 1 and (column[0] != column[-1] or not (column == column[:1]).all())


def taken(rows: pl.DataFrame, places: Codes | pl.Series) -> pl.DataFrame:
    """`rows[places]`, in which a column of one value takes no memory."""
    same = [pl.lit(it[0], it.dtype).alias(it.name) for it in rows if len(it) and not varies(it)]
    return rows.with_columns(same).rechunk()[pl.Series(places).cast(pl.UInt32)]


def distinct(values: pl.Series) -> tuple[pl.Series, Codes]:
    """Each value once, as text and in no order, and each row's place among them."""
    if values.dtype == pl.Categorical:
        place = _dense(_physical(values))
    else:
        first = pl.col("index").first().over("value")
        rows = values.to_frame("value").with_row_index().select(first)
        place = _dense(rows.to_series().to_numpy())
    return values.rechunk()[examples(place)].cast(pl.String), place


def cases(rows: pl.DataFrame) -> tuple[pl.DataFrame, Ints]:
    """The different rows, sorted, and each row's place among them."""
    case = numbered(rows, *rows.columns)
    return rows[examples(case)], case


def examples(number: Codes) -> Codes:
    """For each number from 0 up, a row that has it, or else the first."""
    rows = np.zeros(int(number.max()) + 1 if len(number) else 0, np.uint32)
    rows[number] = np.arange(len(number), dtype=np.uint32)
    return rows


def numbered(orders: pl.DataFrame, *columns: str) -> Ints:
    """From 0 up, one number for each combination of names, flags or small numbers, in order."""
    codes = [_ranks(it) for it in map(orders.get_column, columns) if varies(it)]
    return combined(*codes) if codes else np.zeros(len(orders), dtype=np.int64)


def _ranks(values: pl.Series) -> Codes | Bools:
    if values.dtype not in (pl.String, pl.Categorical):
        plain = (values.cast(pl.Int64) + 1).fill_null(0) if values.has_nulls() else values
        return plain.to_numpy()
    code = _physical(values.cast(pl.Categorical))
    row = examples(code)
    used = np.flatnonzero(code[row] == np.arange(len(row)))
    ranks = np.zeros(len(row), np.int64)
    ranks[used[values[row[used]].cast(pl.String).arg_sort().to_numpy()]] = np.arange(len(used))
    return ranks[code]


def _physical(values: pl.Series) -> Ints:
    """Null has a code of its own."""
    codes = values.to_physical()
    if codes.has_nulls():
        codes = codes.fill_null(cast(int, codes.max() or 0) + 1)
    return codes.to_numpy().astype(np.int64)


def combined(*codes: Codes | Bools) -> Ints:
    """From 0 up, one number for each combination of small numbers that are not negative."""
    code = codes[0].astype(np.int64)
    for each in codes[1:]:
        size = int(each.max(initial=0)) + 1
        if int(code.max(initial=0)) * size > _SPARSE * len(code):
            code = _dense(code)
        code *= size
        code += each
    return _dense(code)


def _dense(code: Codes) -> Ints:
    last = int(code.max(initial=0))
    if last > _SPARSE * len(code):
        return np.unique(code, return_inverse=True)[1]
    used = np.zeros(last + 1, bool)
    used[code] = True
    return code.astype(np.int64, copy=False) if used.all() else (np.cumsum(used) - 1)[code]


def in_time_order(item: Ints, at: Floats, tie: Ints | Bools) -> Ints:
    """Rows that are equal in all three keep their order, so that every run reads a log alike."""
    keys = pl.DataFrame({"item": item, "at": at, "tie": tie})
    order = pl.arg_sort_by(keys.columns, maintain_order=True)
    return keys.select(order).to_series().to_numpy().astype(np.int64)
