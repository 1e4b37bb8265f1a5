"""What `wearout growth` works on, however it was read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from wearout.core.arrays import Floats
from wearout.core.sources import SourceFile
from wearout.repairable.availability import Availability
from wearout.repairable.recurrences import Recurrences


@dataclass(frozen=True)
class GrowthRecords:
    """Group n of `history` is `assets[n]`. `unit` is empty when the input does not say.

    `set_aside` has the columns file, sheet, row and reason. `dates_of`, for a dated log, gives
    the date at which each machine's clock will reach a time, or null.
    """

    name: str
    unit: str
    assets: tuple[str, ...]
    history: Recurrences
    availability: Availability
    rows_read: int
    set_aside: pl.DataFrame
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    sources: tuple[SourceFile, ...]
    dates_of: Callable[[Floats], pl.Series] | None = None
