"""The layouts in which lives are kept all give the fit of the same lives as arrays."""

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

import wearout
from wearout import InputError

HOURS = [160, 410, 520, 730, 950, 1200, 300, 880]
FAILED = [True, True, False, True, False, True, False, True]
EXPECTED = pytest.approx(wearout.fit_life(HOURS, FAILED).parameters)


@pytest.fixture
def fit(tmp_path):
    def read(text, **options):
        (tmp_path / "data.csv").write_text(text, "utf-8")
        return wearout.fit(tmp_path / "data.csv", **options)

    return read


def table(headings, line, yes="F", no="S"):
    rows = (
        line.format(row=row, hours=hours, later=hours + 5000, status=yes if failed else no)
        for row, (hours, failed) in enumerate(zip(HOURS, FAILED, strict=True), 1)
    )
    return "\n".join([headings, *rows]).lstrip()


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Status", "F", "C"),
        ("State F or S", "F", "S"),
        ("Censoring Indicator", "Failed", "Censored"),
        ("What happened", "broken", "still running"),
        ("Failed", "1", "0"),
        ("event", "1.0", "0.0"),
        ("Censored", "0", "1"),
        ("Censored?", "no", "yes"),
        ("Censored", "F", "T"),
        ("Failed", "x", ""),
        ("Suspended", "", "x"),
        ("Status (1 = suspended)", "0", "1"),
        ("Failure mode", "Seal", ""),
        ("Failure mode", "Seal", "Censored"),
    ],
)
def test_ways_to_write_a_status(fit, heading, yes, no):
    result = fit(table(f"Hours,{heading}", "{hours},{status}", yes, no))
    assert result.group().parameters == EXPECTED


@pytest.mark.parametrize("heading", ["Status", "Censor", "c"])
def test_ones_and_zeros_under_a_heading_that_does_not_say_are_asked_about(fit, heading):
    text = table(f"Hours,{heading}", "{hours},{status}", "0", "1")
    with pytest.raises(InputError, match="--failed 1 or --failed 0"):
        fit(text)
    assert fit(text, failed=0).group().parameters == EXPECTED


@pytest.mark.parametrize(
    ("headings", "line", "unit"),
    [
        ("Unit number,Running hours,Repair time,Status", "{row},{hours},4,{status}", "hours"),
        ("Serial;Downtime hours;Km;Status", "{later};{row};{hours},0;{status}", "km"),
        ("No.,Value,Status", "{row},{hours},{status}", None),
        ("Life,Status", "{hours} h,{status}", "hours"),
        ("Life,Unit,Status", "{hours},cycles,{status}", "cycles"),
        ("Life (1000 cycles),Status", "{hours},{status}", None),
        ("Installed hours,Removed hours,Status", "5000,{later},{status}", "hours"),
        ("Installed,Removed,Hours,Status", "2020-01-01,2021-01-01,{hours},{status}", "hours"),
        ("Number in State,State F or S,State End Time", "1,{status},{hours}", None),
        ("Last Inspected,State F or S,State End Time", "{hours},{status},{hours}", None),
        ("", "{hours},{status}", None),
    ],
)
def test_ways_to_write_a_time(fit, headings, line, unit):
    result = fit(table(headings, line))
    assert result.group().parameters == EXPECTED
    assert result.to_dict()["time_unit"] == unit


def test_lives_from_dates_and_in_mixed_units(fit):
    days = pytest.approx(wearout.fit_life([10, 31, 60]).parameters)
    dated = "Installed,Removed\n2024-01-01,2024-01-11\n2024-01-01,2024-02-01\n2024-01-01,2024-03-01"
    assert fit(dated).group().parameters == days
    weeks = fit("Life\n10 days\n3 weeks\n60 d").group()
    assert weeks.parameters == pytest.approx(wearout.fit_life([10, 21, 60]).parameters)


def test_failures_and_suspensions_side_by_side(fit):
    times = "Failure times,Suspension times\n160,520\n410,950\n730,300\n1200,\n880,"
    assert fit(times).group().parameters == EXPECTED
    counted = fit("Hours,Failed,Suspended\n2,1,0\n8,9,\n9,5,0\n20,10,75").group()
    assert (counted.shape, counted.scale) == pytest.approx((1.80936, 40.0725), rel=5e-6)


@pytest.mark.parametrize(
    "text",
    [
        "Lower,Upper,Kind,Count\n0,1,Left,2\n1,2,Interval,3\n1.5,1.5,Exact,1\n3, ,Right,20",
        "Lower,Upper,Count\n*,1,2\n1,2,3\n1.5,1.5,1\n3,*,20",
        "Lower,Upper,Count\n0,1,2\n1,2,3\n1.5,1.5,1\n3,inf,20",
        "Last inspected,Time,State,Qty\n0,1,F,2\n1,2,F,3\n,1.5,F,1\n2,3,S,20",
    ],
)
def test_ways_to_write_spans(fit, text):
    expected = wearout.fit_life([0, 1, 1.5, 3], upper=[1, 2, 1.5, None], count=[2, 3, 1, 20])
    assert fit(text).group().parameters == pytest.approx(expected.parameters)


def test_start_and_end_are_asked_about(fit):
    text = table("Start,End,Status", "100,{hours},{status}")
    with pytest.raises(InputError, match="could mean three things"):
        fit(text)
    late = pytest.approx(wearout.fit_life(HOURS, FAILED, entry=100).parameters)
    assert fit(text, columns={"entry": "Start", "time": "End"}).group().parameters == late
    assert fit(text.replace("Start,End", "entry,time")).group().parameters == late


def test_rows_that_lack_a_time_or_a_status_are_accounted_for(fit):
    result = fit(table("Hours,Status", "{hours},{status}") + "\n,F\n70,")
    content = result.to_dict()
    assert result.group().parameters == EXPECTED
    assert content["rows"] == {"read": 10, "used": 8, "set_aside": 2}
    assert [(row["row"], row["reason"]) for row in content["set_aside"]] == [
        (10, "has no time"),
        (11, "has no status"),
    ]
    assert len(content["warnings"]) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hours,Status\n10,F\n20,S\n30,scrapped", 'row 4, column "Status": "scrapped" does not'),
        ("Hours\n10\n20\n30+\n40", r'row 4, column "Hours": "30\+" is not a running time'),
        ("Hours,Count\n10,1\n20,1.5", 'row 3, column "Count": The count is not a whole'),
        ("Lower,Upper\n1,2\n5,3", "row 3.*ends before it starts"),
        ("Lower,Upper,Status\n1,2,F\n3,9,S", "row 3: a suspension has two different times"),
        ("Hours,Status\n1,F\n3,Interval", "row 3: a failure within a span needs both ends"),
        ("Time,Entry\n10,0\n20,25", "row 3.*age at entry is beyond"),
        ("Hours,Status", "has no rows under its headings"),
        ("Hours,Km\n10,400\n20,700", 'could be in "Hours" and "Km"'),
        ("Life,Unit\n10,hours\n20,km", "mixes times in hours and km"),
        ("Installed,Removed\n2024-01-01,2024-02-13\n2024-01-01,", "row 3.*age is not known"),
        ("Date,Asset,Total\n2024-01-01,A,10\n2024-02-01,A,20", "use wearout plan"),
        ("Engine,Days,Event\nA,9,End\nB,3,Swap\nB,8,End\nC,2,Swap\nC,7,End", "Use wearout growth"),
        ("Hours,Status\n10,S\n20,S", "data.csv: There are no failures.*weibayes"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(fit, text, message):
    with pytest.raises(InputError, match=message):
        fit(text)


def test_components_are_fitted_apart_and_one_with_no_fit_spoils_no_other(fit):
    text = table("Component,Hours,Status", "Belt,{hours},{status}").replace("Belt", "belt ", 1)
    result = fit(text + "\nSeal,40,S\nSeal,90,S")
    assert result.group("belt").parameters == EXPECTED
    frame = result.to_frame()
    assert frame["group"].to_list() == ["belt", "Seal"]
    assert frame["shape"].is_null().to_list() == [False, True]
    assert "no failures" in frame["reason"][1]
    with pytest.raises(InputError, match="no failures"):
        result.group("Seal")
    assert fit(text + "\nSeal,40,S", columns={"group": ""}).to_frame()["suspensions"][0] == 4


def test_each_mode_is_fitted_with_the_others_as_suspensions_and_they_combine(fit):
    modes = ["wear", "crack", "", "crack", "", "wear", "", "wear"]
    text = "\n".join(["Hours,Failure mode", *map("{},{}".format, HOURS, modes)])
    result = fit(text)
    age = result.to_dict()["fits"][0]["combined_modes"][0]["interval"]
    surviving = 1.0
    for mode in ("wear", "crack"):
        alone = wearout.fit_life(HOURS, [each == mode for each in modes])
        assert result.group(mode=mode).parameters == pytest.approx(alone.parameters)
        surviving *= alone.reliability(age)
    assert surviving == pytest.approx(0.9)
    with pytest.raises(InputError, match="would drop the units"):
        fit(text, by="Failure mode")


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
def test_a_frame_is_read_like_a_file(frame):
    assert wearout.fit(frame({"hours": HOURS, "failed": FAILED})).group().parameters == EXPECTED


def test_each_sheet_of_a_workbook_is_a_group(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("About").write_column(0, 0, ["Notes", "From the line's logbook"])
        for name, factor in (("Belts", 1), ("Seals", 2)):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["Hours", *(factor * hours for hours in HOURS)])
            sheet.write_column(0, 1, ["Failed", *FAILED])
    result = wearout.fit(tmp_path / "book.xlsx")
    assert result.group("Belts").parameters == EXPECTED
    assert result.group("Seals").scale == pytest.approx(2 * result.group("Belts").scale)
