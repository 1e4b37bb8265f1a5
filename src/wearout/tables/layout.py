"""From a sheet to its table: the headings are found, and rows that are not data are set aside."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import polars as pl

from wearout.core.doubts import Doubt
from wearout.core.errors import InputError
from wearout.core.wording import listed, quoted
from wearout.tables.headings import Top, is_value
from wearout.tables.lost_cells import NO_VALUE
from wearout.tables.runs import by_runs
from wearout.tables.sheet import Sheet
from wearout.tables.table import SET_ASIDE, Table
from wearout.tables.words import common_words, unit_named

_TOP_ROWS = 120
# Lines drawn across a printed list, and the fence around a pasted block.
_RULE = r"^(?:[-=_+~:*| ]{3,}|```\w*)$"
_DATED = r"[0-9](?:-[0-9A-Za-z]+-|/[0-9A-Za-z]+/|\.[0-9A-Za-z]+\.)[0-9]"
# A spreadsheet's error values, in its main languages.
_LOST = rf"^(?:#N/[AD]|#NV|#[A-ZÄÖÜ¿¡/]{{3,}}0?[!?]|Err:\d{{3}}|=.*{re.escape(NO_VALUE)})$"


def find_table(
    sheet: Sheet,
    known: Callable[[str], bool] | None = None,
    heading_rows: tuple[int, int] | None = None,
) -> Table:
    """`known` says which texts look like the wanted headings; `heading_rows` are positions."""
    written = _written_rows(sheet.cells)
    if not written.any():
        raise InputError("is empty", "Export the table again.", file=sheet.file, sheet=sheet.name)
    most = _TOP_ROWS + (heading_rows[1] if heading_rows else written.arg_true()[0])
    shown = zip(sheet.lists(most), written[:most], strict=True)
    rows: list[list[str | None]] = [row if real else [None] * len(row) for row, real in shown]
    merged = [each for each in sheet.merged if each[0] < most]
    top = Top(rows, sheet.rows[:most].to_list(), merged, known or (lambda _: False))
    first, last = heading_rows or top.heading_rows() or (0, -1)
    lines = top.lines(first, last) if last >= 0 else [[] for _ in sheet.cells.columns]

    kept = written[last + 1 :]
    cells = _filled_down(sheet)[last + 1 :].filter(kept)
    names = _unique([" ".join(it) or f"Column {place + 1}" for place, it in enumerate(lines)])
    table = Table(
        sheet.source,
        sheet.name,
        cells.rename(dict(zip(cells.columns, names, strict=True))),
        sheet.rows[last + 1 :].filter(kept),
        sheet.options,
        SET_ASIDE.to_frame(),
        sheet.separator,
        _leaves(names, lines),
        list(sheet.notes),
    )
    if written[:first].any():
        table.note(f"The headings are in row {sheet.rows[first]}. What is above them is left out.")
    reasons = _not_data(table, rows[first : last + 1], top.value_columns)
    if sheet.widths is not None and last >= 0:
        widths = sheet.widths[last + 1 :].filter(kept)
        reasons = _with_too_wide(reasons, table, widths, sheet.widths[last], lines)
    table = table.excluding(reasons)
    used = [
        table.cells[name]
        for name, each in zip(names, lines, strict=True)
        if each or table.cells[name].null_count() < len(table)
    ]
    table = replace(table, cells=pl.DataFrame(used))
    return replace(table, lost=dict(_lost_values(table)))


def are_lost(cells: pl.Series) -> pl.Series:
    """Which cells hold a spreadsheet's error, or a formula with no value."""
    if cells.to_frame().select(_may_be_lost()).item():
        return cells.str.contains(_LOST).fill_null(False)
    return pl.repeat(False, len(cells), eager=True)


def _may_be_lost() -> pl.Expr:
    """Of each column, whether any cell begins as a lost one does."""
    starts = pl.all().str.starts_with
    return (starts("#") | starts("=") | starts("Err:")).any()


def _lost_values(table: Table) -> Iterator[tuple[str, Doubt]]:
    """What a spreadsheet left in place of a value must not pass for a blank, or for a name."""
    for cells, suspect in zip(table.cells, table.cells.select(_may_be_lost()), strict=True):
        if suspect.item() and (lost := are_lost(cells)).any():
            rows, texts = table.rows.filter(lost), cells.filter(lost)
            formulas = texts.str.starts_with("=").all()
            what = "a formula with no stored value" if formulas else f"an error such as {texts[0]}"
            where = listed(rows.cast(pl.String).to_list())
            yield (
                cells.name,
                Doubt(
                    f"{quoted(cells.name)} has {what} in row{'s' * (len(rows) > 1)} {where}.",
                    "Open the file in a spreadsheet program and save it again."
                    if formulas
                    else "Correct those cells, or empty them.",
                ),
            )


def _first_filled(cells: pl.DataFrame) -> pl.Expr:
    return pl.coalesce(pl.nth(range(cells.width))) if cells.to_series().has_nulls() else pl.nth(0)


def _written_rows(cells: pl.DataFrame) -> pl.Series:
    first = cells.select(_first_filled(cells)).to_series()
    if not by_runs(first, lambda it: it.str.contains(_RULE)).any():
        return first.is_not_null()
    return cells.select(
        pl.any_horizontal(~pl.all().str.contains(_RULE).fill_null(True))
    ).to_series()


def _filled_down(sheet: Sheet) -> pl.DataFrame:
    """A cell merged over several rows belongs to each of them."""
    tall = [each for each in sheet.merged if each[2] > each[0]]
    columns = {left: sheet.cells.to_series(left).to_list() for _, left, _, _ in tall}
    for top, left, bottom, _ in tall:
        columns[left][top : bottom + 1] = [columns[left][top]] * (bottom - top + 1)
    return sheet.cells.with_columns(
        pl.Series(sheet.cells.columns[left], values, pl.String) for left, values in columns.items()
    )


def _unique(names: list[str]) -> list[str]:
    unique: list[str] = []
    for name in names:
        # Polars reads such a name as a pattern, or as all columns.
        base = f"({name})" if name == "*" or re.fullmatch(r"\^.*\$", name) else name
        candidate, count = base, 1
        while candidate in unique:
            count += 1
            candidate = f"{base} ({count})"
        unique.append(candidate)
    return unique


def _leaves(names: list[str], lines: list[list[str]]) -> dict[str, str]:
    """A unit belongs with the line above it. Beside other initials, D is not days."""
    tall = {name: each for name, each in zip(names, lines, strict=True) if len(each) > 1}
    initials = [each[-1] for each in tall.values() if len(each[-1]) == 1]
    cases = {letter.isupper() for letter in initials if not unit_named(letter)}

    def is_unit(line: str) -> bool:
        is_initial = len(line) == 1 and line.isupper() in cases
        return line[0] in "([" or bool(unit_named(line) and not is_initial)

    return {name: " ".join(each[-1 - is_unit(each[-1]) :]) for name, each in tall.items()}


def _not_data(table: Table, heading_rows: list[list[str | None]], values: set[int]) -> pl.Series:
    """Why each row is not data, or null. Polars finds the few suspects for a closer look."""
    printed = table.separator == "|"
    totals = "|".join(map(re.escape, common_words("totals")))
    total = rf"(?i)^(?:{totals})(?:$|:| \(| for )"
    first = _first_filled(table.cells)
    starts = [next(filter(None, row), "") for row in heading_rows]
    marked = first.is_in(starts) | pl.any_horizontal(map(first.str.starts_with, ("#", "//", "*")))
    # A row with a date is no total, and one column is enough to rule out most.
    dates = (it for it in table.cells if len(it) and re.search(_DATED, it[len(it) // 2] or ""))
    dated = by_runs(next(dates, table.cells.to_series()), lambda it: it.str.contains(_DATED))
    suspects = [table.cells.select(marked).to_series().arg_true()]
    if len(others := (~dated.fill_null(False)).arg_true()):
        summing = table.cells[others].select(pl.any_horizontal(pl.all().str.contains(total)))
        suspects.append(others.filter(summing.to_series()))
    places = pl.concat(it.rename("place") for it in suspects).unique().sort()

    def reason(row: tuple[str | None, ...]) -> str | None:
        cells = [cell for cell in row if cell is not None]
        if list(row) in heading_rows:
            return "repeats the headings"
        has_value = any(is_value(row[place]) for place in values)
        if (
            cells[0].startswith(("#", "//"))
            and not has_value
            and not re.match(r"#\w+\W?$", cells[0])
        ):
            return "is a comment" if values or len(cells) == 1 else None
        words = [cell for cell in cells if not is_value(cell)]
        dated = any(re.search(r"\d+([-/.])\w+\1\d+", cell) for cell in cells)
        # SAP stars its totals; among the values, a star is Minitab's missing value.
        starred = set(cells[0]) == {"*"} and (row.index(cells[0]) not in values or printed)
        label = len(words) == 1 and (re.match(total, words[0]) or starred)
        return "is a row of totals" if label and not dated else None

    found = pl.Series([reason(row) for row in table.cells[places].iter_rows()], dtype=pl.String)
    reasons = pl.repeat(None, len(table), dtype=pl.String, eager=True)
    return reasons.scatter(places, found) if len(places) else reasons


def _with_too_wide(
    reasons: pl.Series, table: Table, widths: pl.Series, usual: int, lines: list[list[str]]
) -> pl.Series:
    """A separator inside a text pushes the rest of its line past the last heading."""
    headed = max(place for place, each in enumerate(lines) if each) + 1
    beyond = [pl.nth(place).is_not_null() for place in range(headed, len(lines))]
    if not beyond:
        return reasons
    reason = pl.format(
        f"has {{}} fields where the headings have {usual}: put text that holds the separator in"
        " quotes",
        pl.lit(widths),
    )
    broken = pl.any_horizontal(pl.lit(False), *beyond) & (pl.lit(widths) > usual)
    return reasons.fill_null(table.cells.select(pl.when(broken).then(reason)).to_series())
