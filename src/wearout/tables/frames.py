"""A Polars or pandas frame as a sheet."""

from __future__ import annotations

import hashlib
from typing import Any

import polars as pl

from wearout.core.errors import InputError
from wearout.core.sources import SourceFile
from wearout.tables.cell_text import cell_text, column_text
from wearout.tables.sheet import ReadOptions, Sheet, trimmed

_NAME = "data frame"


def read_frame(frame: Any, options: ReadOptions) -> Sheet:
    """Rows are numbered as in the frame's CSV: the headings are row 1."""
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    if isinstance(frame, pl.DataFrame):
        columns = [(column.name, column_text(column)) for column in frame]
    elif hasattr(frame, "iloc") and hasattr(frame, "columns"):
        if any(frame.index.names) or frame.index.dtype.kind != "i":
            frame = frame.reset_index(allow_duplicates=True)
        columns = [(_heading(name), _pandas_text(column)) for name, column in frame.items()]
    else:
        raise InputError(
            f"a {type(frame).__name__} cannot be read as a table",
            "Give a path, or a pandas or Polars frame.",
        )
    if not columns:
        raise InputError("has no columns", "Give a frame that holds the table.", file=_NAME)
    cells = trimmed(
        pl.DataFrame(
            {
                str(place): pl.Series([heading], dtype=pl.String).append(values)
                for place, (heading, values) in enumerate(columns)
            }
        )
    )
    source = SourceFile(_NAME, hashlib.sha256(cells.write_csv().encode()).hexdigest())
    return Sheet(source, None, cells, pl.int_range(1, len(cells) + 1, eager=True), options)


def _heading(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _pandas_text(column: Any) -> pl.Series:
    values = column.to_numpy()
    if values.dtype.kind in "fiub":
        return column_text(pl.Series(values))
    if values.dtype.kind == "M":
        return column_text(pl.Series(values.astype("datetime64[us]")))
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return pl.Series([None if missing else cell_text(it) for it, missing in pairs], dtype=pl.String)
