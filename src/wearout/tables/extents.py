"""Keeping a workbook's stray far-off cells from exhausting memory.

The workbook library sets aside memory for the whole rectangle around a sheet's cells, and the
process dies if there is not enough. So the rectangle is measured first.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass

from wearout.core.errors import InputError
from wearout.tables import limits

_SMALL = 2_000_000
_XLSX_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\br=["\'])([A-Z]{1,3})(\d+)(["\'][^>]*(?<!/)>)')
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*?)(?:/>|>(.*?)</table:table-row>)", re.DOTALL)
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_XLSB_ROW, _XLSB_DIMENSION, _XLSB_VALUES = 0, 148, range(2, 12)


@dataclass(frozen=True)
class Fitted:
    """A workbook that is safe to open. `narrowed` says that empty columns were taken out."""

    content: bytes
    narrowed: bool = False


def fit_in_memory(content: bytes, file: str) -> Fitted:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return Fitted(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked", file)
        changed = {}
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                if narrow := _narrowed_xlsx(archive.read(name), file):
                    changed[name] = narrow
            elif re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
                _check(*_xlsb_extent(archive.read(name)), file)
            elif name == "content.xml":
                for table in archive.read(name).split(b"<table:table ")[1:]:
                    _check(*_ods_extent(table), file)
        if not changed:
            return Fitted(content)
        rewritten = io.BytesIO()
        with zipfile.ZipFile(rewritten, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return Fitted(rewritten.getvalue(), narrowed=True)


def _check(rows: int, columns: int, file: str) -> None:
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"has a sheet whose cells reach row {rows:,} and column {columns:,}, which is past the"
            f" limit of {limits.SHEET_CELLS:,} cells",
            "Delete any stray cells far from the table, or save the sheet as CSV.",
            file=file,
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _column_letters(number: int) -> bytes:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else b"") + bytes([65 + last])


def _narrowed_xlsx(xml: bytes, file: str) -> bytes | None:
    """The sheet without its empty columns, or None if it is fine as it is."""
    if not re.search(rb'r=["\'](?:[A-Z]{3}\d|[A-Z]+\d{5})', xml):
        return None
    letters, rows = set(), 0
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[2])
        rows = max(rows, int(cell[3]))
    used = sorted(letters, key=_column_number)
    if not used or rows * _column_number(used[-1]) <= max(_SMALL, len(xml)):
        return None
    _check(rows, len(used), file)
    renamed = {old: _column_letters(place + 1) for place, old in enumerate(used)}
    return _XLSX_CELL.sub(lambda cell: cell[1] + renamed[cell[2]] + cell[3] + cell[4], xml)


def _ods_extent(table: bytes) -> tuple[int, int]:
    def repeats(attributes: bytes) -> int:
        found = re.search(rb'-repeated="(\d+)"', attributes)
        return int(found[1]) if found else 1

    row = rows = columns = 0
    for attributes, cells in _ODS_ROW.findall(table):
        row, column = row + repeats(attributes), 0
        for cell in _ODS_CELL.findall(cells):
            column += repeats(cell)
            if b"value-type" in cell:
                rows, columns = row, max(columns, column)
    return rows, columns


def _xlsb_extent(data: bytes) -> tuple[int, int]:
    def whole(at: int) -> int:
        return int.from_bytes(data[at : at + 4], "little") + 1

    row = rows = columns = 0
    for kind, at in _xlsb_records(data):
        if kind == _XLSB_DIMENSION and whole(at + 4) * whole(at + 12) <= limits.SHEET_CELLS:
            return whole(at + 4), whole(at + 12)
        if kind == _XLSB_ROW:
            row = whole(at)
        elif kind in _XLSB_VALUES:
            rows, columns = max(rows, row), max(columns, whole(at))
    return rows, columns


def _xlsb_records(data: bytes) -> Iterable[tuple[int, int]]:
    """Each record's type and where its content starts. Both type and length are 7-bit varints."""
    at = 0
    while at < len(data):
        numbers = []
        for most in (2, 4):
            number = 0
            for place, byte in enumerate(data[at : at + most]):
                number, at = number | (byte & 0x7F) << 7 * place, at + 1
                if byte < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], at
        at += numbers[1]
