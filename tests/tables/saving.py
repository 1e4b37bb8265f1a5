"""One small log, and the many ways in which people save it."""

import csv
import datetime
import io

import openpyxl

HEADINGS = ["Date", "Asset", "Component", "Work type", "Cost", "Downtime (h)"]
ROWS = [
    [datetime.date(2021, 1, 25), "Pump 007", "Seal", "Installed", None, None],
    [datetime.date(2021, 6, 3), "Pump 007", "Seal", "Corrective", 1250.5, 1.5],
    [datetime.date(2021, 11, 17), "Pump 007", "Seal", "Corrective", 980.0, 26.25],
    [datetime.date(2022, 2, 1), "Séparateur", 'Hose 3/4"', "Corrective", 12000.0, 0.5],
    [datetime.date(2022, 5, 30), "Pump 007", "Seal", "Replacement", 310.25, None],
    [datetime.date(2022, 8, 9), "Séparateur", "Belt, drive", "Corrective", 75.0, 2.0],
    [datetime.date(2022, 12, 12), "Séparateur", "Belt, drive", "Inspection", 40.0, None],
]
DATE_FORMS = {
    "iso": lambda day: day.isoformat(),
    "iso with time": lambda day: f"{day}T00:00:00",
    "utc offset": lambda day: f"{day} 00:00:00+08:00",
    "day first": lambda day: f"{day:%d/%m/%Y}",
    "month first": lambda day: f"{day.month}/{day.day}/{day:%y} 12:00 AM",
    "dots": lambda day: f"{day:%d.%m.%y}",
    "month name": lambda day: f"{day:%d-%b-%y}",
    "in full": lambda day: f"{day:%A, %B} {day.day}, {day.year}",
    "compact": lambda day: f"{day:%Y%m%d}",
    "serial": lambda day: str((day - datetime.date(1899, 12, 30)).days),
}
NUMBER_FORMS = {
    "plain": lambda value: f"{value:g}",
    "thousands": lambda value: f"${value:,.2f}",
    "decimal comma": lambda value: f"{value:g}".replace(".", ","),
    "german": lambda value: f"{value:,.2f} €".translate(str.maketrans(",.", ".,")),
    "french": lambda value: f"{value:,.2f}".translate(str.maketrans(",.", "\u00a0,")),
}
DURATION_FORMS = {
    "hours": lambda hours: f"{hours:g}",
    "clock": lambda hours: f"{int(hours)}:{round(hours % 1 * 60):02}",
    "words": lambda hours: f"{int(hours)}h {round(hours % 1 * 60)}min",
}
CLUTTER = ("title", "comment", "groups", "empty row", "repeated headings", "totals", "spaces")


def lines(dates="iso", numbers="plain", durations="hours", clutter=()):
    forms = [DATE_FORMS[dates], str, str, str, NUMBER_FORMS[numbers], DURATION_FORMS[durations]]
    body = [
        ["" if cell is None else form(cell) for form, cell in zip(forms, row, strict=True)]
        for row in ROWS
    ]
    headings = list(HEADINGS)
    if "spaces" in clutter:
        headings = [f" {heading.upper()} " for heading in headings]
        body[2][1] = " PUMP  007"
    if "totals" in clutter:
        body.append(["Total", "", "", "", forms[4](14655.75), ""])
    if "repeated headings" in clutter:
        body.insert(4, headings)
    if "empty row" in clutter:
        body.insert(2, [""] * 6)
    top = [["Order", "", "", "", "Effect", ""]] if "groups" in clutter else []
    if "title" in clutter:
        top = [["Work orders"], ["Exported:", "2023-01-05"], [], *top]
    if "comment" in clutter:
        top = [["# from the north plant"], *top]
    return [*top, headings, *body]


def as_text(rows, separator=",", encoding="utf-8", ending="\n", quoting=csv.QUOTE_MINIMAL):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    return stream.getvalue().encode(encoding)


def save_workbook(path, sheets, merges=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    book.save(path)
    return path
