"""Small tables, written to disk and put through the library."""

from importlib.resources import files
from textwrap import dedent

import openpyxl

import wearout

EXAMPLES = files("wearout") / "examples"


def written(folder, name, text):
    path = folder / name
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def study(folder, settings="", **tables):
    for name, text in tables.items():
        written(folder, f"{name}.csv", text)
    if settings:
        written(folder, "study.toml", settings)
    return folder


def workbook(folder, sheets, merged=()):
    """`merged` holds ranges of the first sheet, such as A1:A2."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def analysed(folder, text, **options):
    return wearout.analyse_fmea(written(folder, "sheet.csv", text), **options).to_dict()


def column(rows, *keys):
    return [row[keys[0]] if len(keys) == 1 else tuple(row[key] for key in keys) for row in rows]
