"""Orders grouped and sorted by numbers, which is many times faster than by their names."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints


def numbered(orders: pl.DataFrame, *columns: str) -> Ints:
    """From 0 up, one number for each combination of values."""
    codes = [_codes(orders[it]) for it in columns if orders[it].count()]
    return combined(*codes) if codes else np.zeros(len(orders), dtype=np.int64)


def _codes(values: pl.Series) -> Ints:
    if values.dtype != pl.String:
        return values.rank("dense").fill_null(0).to_numpy().astype(np.int64)
    names = pl.Enum(values.drop_nulls().unique().sort())
    return (values.cast(names).to_physical().cast(pl.Int64) + 1).fill_null(0).to_numpy()


def combined(*codes: Ints | Bools) -> Ints:
    """From 0 up, one number for each combination of small numbers that are not negative."""
    code = np.zeros(len(codes[0]), dtype=np.int64)
    for each in codes:
        code = code * (int(each.max(initial=0)) + 1) + each
    if code.max(initial=0) > 8 * len(code):
        return np.unique(code, return_inverse=True)[1]
    return np.asarray(np.cumsum(np.bincount(code) > 0)[code] - 1)


def in_time_order(item: Ints, at: Floats, tie: Ints | Bools) -> Ints:
    keys = pl.DataFrame({"item": item, "at": at, "tie": tie})
    return keys.select(pl.arg_sort_by(keys.columns)).to_series().to_numpy().astype(np.int64)
