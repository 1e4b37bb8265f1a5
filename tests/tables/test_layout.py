import zipfile

import pytest

from tests.tables.test_forms import write_xlsb
from wearout import InputError
from wearout.tables import limits
from wearout.tables.layout import find_table
from wearout.tables.reading import read_sheets


@pytest.fixture
def table(tmp_path):
    def read(content):
        file = tmp_path / "table.csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return find_table(read_sheets(file)[0])

    return read


def test_rows_keep_their_line_numbers_past_breaks_in_cells(table):
    found = table('Text,Cost\n"two\nlines, here",1\n\nlast,2\n')
    assert found.cells.rows() == [("two\nlines, here", "1"), ("last", "2")]
    assert found.rows.to_list() == [2, 5]


def test_stray_quotes_swallow_nothing(table):
    found = table('Asset,Text,Cost\nA,"unclosed,1\nB,fine,2\nC,hose 3/4",3\nD,"O" ring,4\n')
    assert found.cells["Text"].to_list() == ['"unclosed', "fine", 'hose 3/4"', '"O" ring']


def test_a_line_with_too_many_fields_is_set_aside(table):
    found = table("Text,Cost\nfine,1\nwon,t start,2\nfine,3\n")
    assert (found.headings, found.rows.to_list()) == (["Text", "Cost"], [2, 4])
    assert found.set_aside.select("row").item() == 3


def test_data_that_looks_like_clutter_is_kept(table):
    rows = "#1 Pump,2022-01-01,5\nTotal,2022-01-02,6\nMean,2022-01-03,7\n"
    found = table(f"Asset,Date,Cost\n{rows}# a remark\nTotal,,18\n")
    assert len(found) == 3
    assert found.set_aside["reason"].to_list() == ["is a comment", "is a row of totals"]


def test_a_list_printed_by_sap(table):
    rule = "-" * 30
    found = table(
        f"Orders\n{rule}\n|Order|Cost|\n{rule}\n|4001|1.200,50|\n|4002|80,00|\n|*|1.280,50|\n{rule}\n"
    )
    assert found.numbers("Cost").to_list() == [1200.5, 80]


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("157\n515\n863\n", ["Column 1"]),
        ("Bearing lives\nhours\n157,5\n515\n863,25\n", ["hours"]),
        ("Need,Weight,TPM,5S\nCost,2,9,1\nSafety,5,,3\n", ["Need", "Weight", "TPM", "5S"]),
        ("Asset,Downtime\n,(h)\nA,1\nB,2\n", ["Asset", "Downtime (h)"]),
        ("Mode,Before,,After,\n,S,O,S,O\nLeak,1,2,3,4\nWear,1,2,3,4\n",
         ["Mode", "Before S", "Before O", "After S", "After O"]),
        ("Text,Text,^a$\nx,y,1\nx,y,2\n", ["Text", "Text (2)", "(^a$)"]),
    ],
)  # fmt: skip
def test_headings(table, text, headings):
    assert table(text).headings == headings


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\n\n,,\n", "is empty"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"PK\x03\x04broken", "damaged"),
        (b"<html><table>", "web page"),
        (b"a,b\n1," + b"x" * (limits.CELL_CHARACTERS + 1), "row 2: is longer than the limit"),
        (b"," * limits.COLUMNS + b"x\n", "columns, and the limit"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_refused(table, content, cause):
    with pytest.raises(InputError, match=cause):
        table(content)


@pytest.mark.parametrize(("limit", "things"), [("ROWS", "lines"), ("FILE_BYTES", "bytes")])
def test_limits_of_size(table, monkeypatch, limit, things):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(InputError, match=f"{things}, and the limit is 10"):
        table("1\n" * 11)


def test_a_workbook_that_unpacks_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2000)
    with pytest.raises(InputError, match="2,000 bytes when unpacked"):
        read_sheets(tmp_path / "a.xlsx")


def test_far_cells_in_ods_and_xlsb_are_refused_before_they_are_loaded(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="S">{row}</table:table>')
    write_xlsb(tmp_path / "a.xlsb", {(0, 0): "Date", (999_999, 15_999): "x"})
    for name in ("a.ods", "a.xlsb"):
        with pytest.raises(InputError, match="row 1,000,000 and column 16,000"):
            read_sheets(tmp_path / name)
