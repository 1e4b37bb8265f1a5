import datetime
import math
import random

import polars as pl
import pytest

from wearout import InputError
from wearout.tables.layout import find_table
from wearout.tables.reading import read_sheets
from wearout.tables.sheet import ReadOptions


def column(texts, heading="Value", **options):
    frame = pl.DataFrame({"Name": "pump", heading: pl.Series(texts, dtype=pl.String)})
    return find_table(read_sheets(frame, ReadOptions(**options))[0], heading_rows=(0, 0))


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,234.50", "(20.00)", "7-", "−3", "1e3", "12%"], [1234.5, -20, -7, -3, 1000, 0.12]),
        (["1.234,5", "1.234", "R$ 9,00"], [1234.5, 1234, 9]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1'234.5", "12,34,567", "１２"], [1234.5, 1234567, 12]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1.234", "5.678"], [1.234, 5.678]),
        (["n/a", "-", "NaN", "3"], [None, None, None, 3]),
    ],
)
def test_numbers(texts, values):
    assert column(texts).numbers("Value").to_list() == values


@pytest.mark.parametrize("texts", [["1,234", "5,678"], ["160", "1.131", "4.114"]])
def test_a_mark_that_cannot_be_told_is_asked_for(texts):
    with pytest.raises(InputError, match="--decimal"):
        column(texts).numbers("Value")
    assert column(texts, decimal="comma").numbers("Value")[1] in (5.678, 1131)


@pytest.mark.parametrize("text", ["about 5", "1,23,4", "inf", "#REF!", "5 kg", "R-01", "--5"])
def test_what_is_no_number_is_named(text):
    with pytest.raises(InputError, match=r'row 3, column "Value".*is not a number'):
        column(["1", text]).numbers("Value")


def test_two_currencies_are_not_added_up():
    with pytest.raises(InputError, match="mixes the currencies"):
        column(["$5", "€5"]).numbers("Value")


def test_a_typed_number_is_never_taken_for_thousands():
    sheet = read_sheets(pl.DataFrame({"Cost": [160.0, 1.131]}), ReadOptions(decimal="comma"))[0]
    assert find_table(sheet).numbers("Cost").to_list() == [160, 1.131]


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("3 de março de 2021", "2021-03-03"),
        ("1er août 2021", "2021-08-01"),
        ("15. Mrz 21", "2021-03-15"),
        ("Jan 2nd, 1998 11:05 p.m.", "1998-01-02 23:05"),
        ("2021年3月4日", "2021-03-04"),
        ("44259.75", "2021-03-04 18:00"),
        ("13/02/99 24:00:00", "1999-02-14"),
        ("04.03.2021 14h30", "2021-03-04 14:30"),
        ("0/1/00", None),
        ("00.00.0000", None),
        ("1899-12-30 00:00:00", None),
    ],
)
def test_dates(text, moment):
    expected = moment and datetime.datetime.fromisoformat(moment)
    assert column([text]).dates("Value").to_list() == [expected]


def test_offsets_are_put_on_the_commonest_clock():
    texts = ["2021-01-01T08:00+01:00", "2021-01-02T08:00+01:00", "2021-01-03T08:00Z"]
    assert column(texts).dates("Value").dt.hour().to_list() == [8, 8, 9]


def test_one_date_settles_the_order_of_the_whole_column():
    assert column(["01/02/2024"] * 999 + ["02/13/2024"]).dates("Value")[0].month == 1


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["01/02/2024", "03/04/2024"], "day or the month first"),
        (["13/02/2024", "02/13/2024", "01/02/2024"], "mixes"),
        ([f"24-0{n}-{4 * n:02}" for n in range(1, 8)], "year first or last"),
        (["13/02/2024", *(f"2024-0{n}-03" for n in range(1, 10))], "swapped"),
    ],
)
def test_an_order_that_cannot_be_told_is_asked_for(texts, cause):
    with pytest.raises(InputError, match=f"{cause}.*--dates"):
        column(texts).dates("Value")


def test_the_order_can_be_given():
    for order, month in (("day-first", 2), ("month-first", 1), ("year-first", 2)):
        assert column(["01/02/03"], dates=order).dates("Value")[0].month == month


@pytest.mark.parametrize(
    ("heading", "text", "hours"),
    [
        ("Downtime", "1.5", 1.5),
        ("Downtime (min)", "90", 1.5),
        ("Temps d'arrêt", "2", 2),
        ("Repair days", "0,5", 12),
        ("Downtime (min)", "1:30", 1.5),
        ("Downtime", "1h 30min", 1.5),
        ("Downtime", "1h30", 1.5),
        ("Downtime", "2 days, 01:30:00", 49.5),
        ("Downtime", "1900-01-01 02:00:00", 26),
    ],
)
def test_durations(heading, text, hours):
    assert column([text], heading).durations(heading, "hours")[0] == pytest.approx(hours)


def test_minutes_or_months_is_not_guessed():
    with pytest.raises(InputError, match="is not a duration"):
        column(["6m"]).durations("Value", "hours")


def test_any_text_gives_a_value_or_our_own_error():
    pieces = [
        *"0123456789./-:,+ '()%$€ehdTZ٣²\n",
        "00",
        "12",
        "31",
        "2024",
        "9" * 30,
        "min",
        "Jan",
        "pm",
    ]
    draw, read = random.Random(7), 0
    for _ in range(150):
        texts = [
            "".join(draw.choices(pieces, k=draw.randint(1, 7))) for _ in range(draw.choice([1, 40]))
        ]
        table = column(texts)
        for parse in (
            table.numbers,
            table.dates,
            lambda it, strict, t=table: t.durations(it, "hours", strict=strict),
        ):
            try:
                values = parse("Value", strict=False).drop_nulls()
            except InputError:
                continue
            read += len(values)
            assert all(
                1900 < it.year < 2201 if hasattr(it, "year") else math.isfinite(it) for it in values
            )
    assert read > 500
