"""A plant as its files describe it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from wearout.core.errors import InputError
from wearout.core.sources import SourceFile
from wearout.study.histories import Histories
from wearout.study.settings import Settings
from wearout.study.sheet_notes import Reading
from wearout.tables.sheet import Sheet


@dataclass(frozen=True)
class ModelFile:
    """Trees and decisions, in TOML or Open-PSA XML."""

    name: str
    content: bytes


@dataclass(frozen=True)
class TableSummary:
    """How one table was read. `samples` holds a few values under each heading."""

    kind: str
    file: str
    sheet: str | None
    rows: int
    roles: Mapping[str, str]
    samples: Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class WorkType:
    """`meaning` is None for a value that is not understood."""

    value: str
    meaning: str | None
    orders: int
    given: bool


@dataclass(frozen=True)
class Log:
    """The work orders, joined to what the assets and components tables say.

    - `assets`: asset, process, asset_class, in_service, retired, days_per_week, hours_per_day,
      usage, and `listed` for one that the assets table names
    - `items`: asset (a row of `assets`), component, mixed, listed, and the facts of `facts.py`
    - `orders`, sorted by item and time: asset, item (null for work that is neither a failure nor a
      renewal), at, failed, renews, installed, mends, cost, downtime_hours, row
    - `meters`, sorted: asset, at, reading

    Moments are days since 1970, or `undated_unit` of operation in a log that has no dates.
    `components` lists those found in the text, and `detected` is in the shape of study.toml.
    """

    assets: pl.DataFrame
    items: pl.DataFrame
    orders: pl.DataFrame
    meters: pl.DataFrame
    meter_unit: str
    undated_unit: str | None
    tables: tuple[TableSummary, ...]
    work_types: tuple[WorkType, ...]
    components: pl.DataFrame | None
    detected: Mapping[str, object]

    @property
    def dated(self) -> bool:
        return self.undated_unit is None


@dataclass(frozen=True)
class Study:
    """`name` heads reports and `file` is for errors. `overridden` names the flags that were given.

    `kinds` says what each table was taken for, by its key in [tables].
    `reading` accounts for the log and the tables joined to it. Others are read where they are used.
    """

    name: str
    file: str
    settings: Settings
    overridden: frozenset[str]
    sources: tuple[SourceFile, ...]
    by_kind: Mapping[str, tuple[Sheet, ...]]
    models: tuple[ModelFile, ...] = ()
    kinds: Mapping[str, str | None] = field(default_factory=dict)
    log: Log | None = None
    reading: Reading = field(default_factory=Reading)

    def reading_with(self, histories: Histories | None) -> Reading:
        """`reading`, and what was assumed in going from its orders to these histories."""
        if histories is None:
            return self.reading
        return self.reading + Reading(assumptions=histories.notes, warnings=histories.warnings)

    def sheets(self, kind: str) -> tuple[Sheet, ...]:
        return self.by_kind.get(kind, ())

    def require(self, kind: str, what: str) -> tuple[Sheet, ...]:
        if not self.sheets(kind):
            raise self._lacks(kind, what)
        return self.sheets(kind)

    def require_log(self) -> Log:
        if self.log is None:
            raise self._lacks("log", "work-order log")
        return self.log

    def columns(self, kind: str) -> dict[str, str]:
        """The headings that the user gave. A role with no table before it is the log's."""
        named = ((*key.rpartition("."), heading) for key, heading in self.settings.columns.items())
        return {role: heading for table, _, role, heading in named if (table or "log") == kind}

    def _lacks(self, kind: str, what: str) -> InputError:
        return InputError(
            f"has no {what.removeprefix('a ').removeprefix('an ')}",
            f"Add it as a file named {kind}.csv, or as a sheet named {kind}.",
            file=self.file,
        )
