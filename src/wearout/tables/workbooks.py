"""The sheets of an xlsx, xls, xlsb or ods workbook."""

from __future__ import annotations

import bisect
import io
import zipfile
import zlib

import polars as pl
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from wearout.core.errors import InputError
from wearout.core.sources import SourceFile
from wearout.tables import limits
from wearout.tables.cell_text import cell_text
from wearout.tables.extents import fit_in_memory
from wearout.tables.sheet import MergedRange, ReadOptions, Sheet, trimmed


def read_workbook(content: bytes, source: SourceFile, options: ReadOptions) -> list[Sheet]:
    """The sheets that hold something. A hidden one counts only if it was asked for."""
    try:
        fitted = fit_in_memory(content, source.name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(fitted.content))
        sheets = [
            _sheet(book.get_sheet_by_name(about.name), source, options, fitted.narrowed)
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
            and (about.visible == SheetVisibleEnum.Visible or about.name == options.sheet)
        ]
    except PasswordError:
        raise InputError(
            "is protected by a password", "Save a copy without one.", file=source.name
        ) from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"is damaged, or is not a workbook ({error})",
            "Open it in a spreadsheet program and save it again as xlsx or CSV.",
            file=source.name,
        ) from None
    if not (filled := [sheet for sheet in sheets if sheet is not None]):
        raise InputError("has only empty sheets", "Export the table again.", file=source.name)
    return filled


def _sheet(
    grid: CalamineSheet, source: SourceFile, options: ReadOptions, narrowed: bool
) -> Sheet | None:
    if grid.start is None:
        return None
    rows, kept = [], []
    # Rows are counted from the top of the sheet, and columns from the first that is used.
    for number, values in enumerate(grid.iter_rows(), start=1):
        if values.count("") < len(values):
            rows.append(number)
            kept.append([cell_text(value) for value in values])
    if not kept:
        return None
    limits.check(len(kept[0]), limits.COLUMNS, "columns", source.name, grid.name)
    names = [str(place) for place in range(len(kept[0]))]
    cells = trimmed(pl.DataFrame(kept, schema=dict.fromkeys(names, pl.String), orient="row"))
    longest = cells.select(pl.max_horizontal(pl.all().str.len_chars()).max()).item() or 0
    limits.check(longest, limits.CELL_CHARACTERS, "characters in a cell", source.name, grid.name)
    merged = () if narrowed else _merged(grid, rows, grid.start[1], len(names))
    return Sheet(source, grid.name, cells, pl.Series("row", rows), options, merged)


def _merged(grid: CalamineSheet, rows: list[int], left: int, width: int) -> tuple[MergedRange, ...]:
    ranges = []
    for (top, first), (bottom, last) in grid.merged_cell_ranges or []:
        place = bisect.bisect_left(rows, top + 1)
        if place < len(rows) and rows[place] == top + 1 and 0 <= first - left < width:
            end = bisect.bisect_right(rows, bottom + 1) - 1
            ranges.append((place, first - left, end, min(last - left, width - 1)))
    return tuple(ranges)
