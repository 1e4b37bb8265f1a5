"""The availability and output of blocks that back each other up."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import polars as pl

from wearout.api.arguments import RowFilter, describes_settings, settings_among
from wearout.api.chart import Chart
from wearout.api.result import Result
from wearout.core.errors import InputError
from wearout.core.wording import counted, fine_percent
from wearout.render.document import Document
from wearout.study.loading import open_study
from wearout.study.model import Study
from wearout.study.settings import SETTINGS_FILE, given, read_settings
from wearout.systems.reading.loading import read_system
from wearout.systems.reading.presence import KIND
from wearout.systems.report.content import SolvedSystem, system_content
from wearout.systems.report.picture import diagram_picture
from wearout.systems.report.sections import system_sections
from wearout.systems.solving import solve
from wearout.tables.reading import read_file


class Availability(Result):
    """A block diagram solved in the long run. Shares are from 0 to 1, and times in hours."""

    _name = "availability"

    def __init__(self, study: Study, solved: SolvedSystem) -> None:
        self._study, self._solved = study, solved

    @property
    def availability(self) -> float:
        """The share of the time that every stage has the units it needs."""
        return 1 - self._solved.solution.unavailability

    @property
    def delivered(self) -> float:
        """The share of the demand that is met. With no capacities it is the availability."""
        return 1 - self._solved.solution.loss

    @property
    def stops_per_year(self) -> float:
        return float(self._solved.figures["stops_per_year"])

    @property
    def warnings(self) -> list[str]:
        """The doubts that could change the answer."""
        return list(self._solved.reading.warnings)

    def to_frame(self) -> pl.DataFrame:
        """A row per block, in the diagram's order, with the keys of the JSON's `blocks`."""
        rows = self._solved.blocks
        schema = {key: pl.String if key in ("name", "stage") else pl.Float64 for key in rows[0]}
        return pl.DataFrame(rows, schema=schema)

    def plot(self) -> Chart:
        """The diagram."""
        return Chart(diagram_picture(self._solved))

    def __repr__(self) -> str:
        size = counted(len(self._solved.solution.blocks), "block")
        return f"<Availability of {size}: {fine_percent(self.availability)}>"

    def _content(self) -> dict[str, Any]:
        return system_content(self._solved)

    def _document(self) -> Document:
        title = f"Availability: {self._study.name}"
        return Document(title, system_sections(self._solved), sources=self._study.sources)


@describes_settings
def availability(
    source: Any,
    *,
    demand: float | None = None,
    downtime_cost: float | None = None,
    as_of: str | None = None,
    columns: Mapping[str, str] | None = None,
    work_types: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    only: RowFilter | None = None,
    exclude: RowFilter | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Availability:
    """Solve a block diagram exactly: availability, stops, output, and each block's share of loss.

    Parameters
    ----------
    source : path, or pandas or Polars frame
        A table with the columns Block, Stage, MTBF and MDT, a diagram in TOML, or a study whose
        log gives the times.
    demand : float
        The output wanted, in the unit of the capacities.

    Examples
    --------
    >>> import polars as pl
    >>> pumps = pl.DataFrame({"Block": ["A", "B"], "Stage": "Pumps", "MTBF": 900, "MDT": 100})
    >>> round(wearout.availability(pumps).availability, 6)
    0.99
    """
    if demand is not None and not (isinstance(demand, Real) and 1e-9 <= demand < math.inf):
        raise InputError(f"The demand is {demand}", "Give a number above zero.")
    study = _opened(source, settings_among(locals()))
    read = read_system(study, demand, study.file if study.file.endswith(".toml") else SETTINGS_FILE)
    settings = study.settings
    costs = settings.costs.downtime_per_hour, settings.currency
    return Availability(study, SolvedSystem(read, solve(read.system), *costs))


def _opened(source: Any, overrides: Mapping[str, Any]) -> Study:
    """A TOML file of any name is read as the study.toml of a study with no tables."""
    path = Path(source) if isinstance(source, str | os.PathLike) else Path()
    if path.suffix.lower() != ".toml" or path.name == SETTINGS_FILE or path.is_dir():
        return open_study(source, overrides, lone=KIND)
    content, origin = read_file(path)
    settings = read_settings(content, overrides, origin.name)
    if not settings.system.is_drawn:
        remedy = 'Start it with [system] and series = ["Feeder", "Pumps"].'
        raise InputError("has no diagram", remedy, file=origin.name)
    name = settings.title or origin.name
    return Study(name, origin.name, settings, frozenset(given(overrides)), (origin,), {})
