"""Work on a column done once for each run of equal cells, as an export's dates come in."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import polars as pl

# With fewer cells, finding the runs takes longer than the work.
_FEWEST_CELLS = 20_000


def by_runs(cells: pl.Series, work: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """`work(cells)`, for work that gives each cell an answer of its own."""
    if len(cells) < _FEWEST_CELLS or len(cells[:_FEWEST_CELLS].rle()) > _FEWEST_CELLS / 2:
        return work(cells)
    lengths, values = cells.rle().struct.unnest()
    run = np.repeat(np.arange(len(values), dtype=np.uint32), lengths.to_numpy())
    return work(values.alias(cells.name))[run]
