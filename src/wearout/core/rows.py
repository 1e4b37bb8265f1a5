"""A wide frame row by row, for code that reads few of its columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

# A column becomes Python values this many rows at a time, which bounds the memory that they take.
_BATCH = 10_000


class _Columns(dict[str, list[Any]]):
    def __init__(self, frame: pl.DataFrame) -> None:
        self.frame = frame

    def __missing__(self, name: str) -> list[Any]:
        if name not in self.frame:
            raise KeyError(name)
        return self.setdefault(name, self.frame[name].to_list())


class _Row(Mapping[str, Any]):
    __slots__ = ("_columns", "_index")

    def __init__(self, columns: _Columns, index: int) -> None:
        self._columns, self._index = columns, index

    def __getitem__(self, name: str) -> Any:
        return self._columns[name][self._index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns.frame.columns)

    def __len__(self) -> int:
        return self._columns.frame.width


def rows_of(frame: pl.DataFrame) -> Iterator[Mapping[str, Any]]:
    """As `iter_rows(named=True)`, but a column that nothing reads is never converted."""
    for batch in frame.iter_slices(_BATCH):
        columns = _Columns(batch)
        for index in range(len(batch)):
            yield _Row(columns, index)
