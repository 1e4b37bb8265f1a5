"""Work on a column done once for each run of equal cells, as an export's dates come in."""

from __future__ import annotations

from collections.abc import Callable

import polars as pl

# With fewer cells, finding the runs takes longer than the work.
_FEWEST_CELLS = 20_000


def by_runs(cells: pl.Series, work: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """`work(cells)`, for work that gives each cell an answer of its own."""
    if len(cells) < _FEWEST_CELLS:
        return work(cells)
    opens = cells.ne_missing(cells.shift()).scatter(0, True)
    if opens.sum() > len(cells) / 2:
        return work(cells)
    return work(cells.filter(opens).rechunk()).gather(opens.cum_sum() - 1)
