"""`wearout growth` on a log with dates."""

import datetime
import math

import polars as pl
import pytest

import wearout

START = datetime.date(2023, 1, 1)
# Three stoppages, on days 10, 20 and 40. The second took two orders and six days.
PRESS = [
    (0, "Press", "Ram", "Installed", None),
    (10, "Press", "Ram", "Corrective", 24),
    (20, "Press", "Ram", "Corrective", 120),
    (22, "Press", "Pump", "Corrective", 24),
    (30, "Press", "Pump", "Replacement", 500),
    (40, "Press", "Pump", "Corrective", 24),
    (80, "Press", "Ram", "Inspection", None),
]


def day(number):
    return START + datetime.timedelta(number)


def log(rows):
    headings = ["Date", "Asset", "Component", "Work type", "Downtime (h)"]
    return pl.DataFrame([(day(first), *rest) for first, *rest in rows], headings, orient="row")


def test_a_machines_stoppages_are_its_failures():
    [press] = wearout.growth(log(PRESS)).to_dict()["systems"]
    beta = 3 / (6 * math.log(2))
    assert (press["failures"], press["end"], press["terminated"]) == (3, 80, "time")
    assert press["beta"] == pytest.approx(beta)
    assert press["availability"] == pytest.approx(1 - 8 / 80)
    assert press["next_failure_date"] == str(day(math.floor(80 * (4 / 3) ** (1 / beta))))


def test_nothing_after_the_end_counts():
    later = [*PRESS, (90, "Press", "Ram", "Corrective", 9), (95, "Saw", "Blade", "Corrective", 1)]
    answer = wearout.growth(log(later), end=str(day(80))).to_dict()
    assert answer["systems"] == wearout.growth(log(PRESS)).to_dict()["systems"]
    assert answer["rows"] == {"read": 9, "used": 7, "set_aside": 2}


def test_with_bare_dates_the_first_failure_starts_the_clock():
    answer = wearout.growth(pl.DataFrame({"Date": map(day, [5, 15, 25, 45])})).to_dict()
    [system] = answer["systems"]
    assert (system["failures"], system["end"], system["terminated"]) == (3, 40, "failure")
    assert system["beta"] == pytest.approx(1 / math.log(2))
    assert any("starts the clock" in note for note in answer["assumptions"])


def test_a_meter_stands_still_during_repairs():
    metered = log(PRESS).with_columns(Meter=pl.Series([100 + 10 * row[0] for row in PRESS]))
    answer = wearout.growth(metered).to_dict()
    assert (answer["time_unit"], answer["systems"][0]["end"]) == ("hours", 800)
    assert answer["systems"][0]["availability"] == pytest.approx(800 / (800 + 192))


def test_downtime_longer_than_the_record_gives_no_availability():
    answer = wearout.growth(log([*PRESS, (79, "Press", "Ram", "Corrective", 9000)])).to_dict()
    assert answer["systems"][0]["availability"] is None
    assert any("more than the time observed" in warning for warning in answer["warnings"])


def test_a_retired_machine_is_given_no_date():
    rows = [(at, "Old", "Ram", "Corrective", 1) for at in range(0, 100, 10)]
    rows += [(at, "New", "Ram", "Corrective", 1) for at in range(0, 2000, 50)]
    old = wearout.growth(log(rows)).to_frame().filter(asset="Old")
    assert old.select("in_service", "end", "next_failure_date").row(0) == (False, 90, None)


def test_the_end_of_a_dated_log_is_a_date():
    with pytest.raises(wearout.InputError, match="Give a date"):
        wearout.growth(log(PRESS), end=80)
