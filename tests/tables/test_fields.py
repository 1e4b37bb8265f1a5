"""The quick ways through a large text give what reading it cell by cell would."""

import csv
import io
import random

import polars as pl
import pytest

from wearout.tables import fields
from wearout.tables.appending import sheet_of
from wearout.tables.runs import by_runs

CELLS = ["", "a", "b c", "1.5", " a", "a ", "\ta", 'a "b"', "a,b;c", "a\nb", "a\n", "é"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_cells_and_widths_are_those_that_were_written(separator, quoting, monkeypatch):
    monkeypatch.setattr(fields, "_BYTES_AT_ONCE", 5)
    chance = random.Random(1)
    for odd in CELLS:
        rows = [list("wxyz")] * 5 + [chance.choices(["", "a", odd], k=it) for it in (4, 2, 3, 4)]
        stream = io.StringIO()
        csv.writer(stream, delimiter=separator, quoting=quoting).writerows(rows)
        sheet = sheet_of(stream.getvalue(), "log.csv")
        assert sheet.widths.to_list() == list(map(len, rows))
        trimmed = [[cell.strip() or None for cell in row] for row in rows]
        assert sheet.lists() == [row + [None] * (4 - len(row)) for row in trimmed]


def test_a_long_line_is_noticed_wherever_it_begins():
    for before in range(12):
        assert fields.may_have_long_line(b"\n" * before + b"x" * 11 + b"\n", 10)
    assert not fields.may_have_long_line(b"xxx\n" * 20, 10)


def test_a_text_that_begins_like_a_compressed_file():
    assert sheet_of("x^2,y\n1,2\n", "log.csv").lists() == [["x^2", "y"], ["1", "2"]]


def test_work_by_runs_answers_for_every_cell():
    cells = pl.Series("day", [None if it % 900 < 9 else str(it // 7) for it in range(30_000)])
    assert by_runs(cells, lambda it: it.cast(pl.Int64)).equals(cells.cast(pl.Int64))
