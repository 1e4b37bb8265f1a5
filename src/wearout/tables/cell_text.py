"""Typed values, from a workbook or a frame, as text that can be read back only one way."""

from __future__ import annotations

import datetime
import math
import re

import polars as pl

# 1.234 could be a thousand and more; 1.2340 could not.
_LIKE_THOUSANDS = r"^(-?[1-9]\d{0,2}\.\d{3})$"


def cell_text(value: object) -> str | None:
    if isinstance(value, str):
        return value or None
    if isinstance(value, float):
        if math.isnan(value):
            return None
        return re.sub(_LIKE_THOUSANDS, r"\g<1>0", f"{value:.15g}")
    if isinstance(value, datetime.datetime):
        return value.isoformat(sep=" ")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return None if value is None else str(value)


def column_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_float() or column.dtype.is_decimal():
        text = column.cast(pl.Float64).fill_nan(None).cast(pl.String)
        return text.str.strip_suffix(".0").str.replace(_LIKE_THOUSANDS, "${1}0")
    if column.dtype in (pl.Duration, pl.Object, pl.Binary) or column.dtype.is_nested():
        return pl.Series(column.name, [cell_text(value) for value in column.to_list()], pl.String)
    return column.cast(pl.String)
