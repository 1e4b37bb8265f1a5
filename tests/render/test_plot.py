"""Charts put each value where its axis says, and users' text stays text."""

import datetime
from xml.etree import ElementTree

import numpy as np
import pytest

from wearout.core.days import day_of
from wearout.render.plot import Axis, Mark, ranked_bars, xy

SVG = "{http://www.w3.org/2000/svg}"


def parts(drawn, tag):
    return list(ElementTree.fromstring(drawn).iter(SVG + tag))


@pytest.mark.parametrize(
    ("kind", "values", "label"),
    [
        ("linear", [3, 40, 97], "40"),
        ("linear", [3, 2e6, 4.5e6], "2 M"),
        ("log", [0.3, 10, 4000], "10"),
        ("dates", [day_of(datetime.date(year, 1, 1)) for year in (2015, 2018, 2022)], "2018"),
    ],
)
def test_a_point_stands_over_its_label(kind, values, label):
    drawn = xy([Mark("points", values, [0.1, 0.2, 0.3])], Axis(kind=kind), Axis())
    [tick] = [text for text in parts(drawn, "text") if text.text == label]
    assert parts(drawn, "circle")[1].get("cx") == tick.get("x")


def test_bars_are_as_long_as_their_values_and_names_stay_text():
    drawn = ranked_bars(["<b>&\x01", "B"], {"Cost": [300, 100]})
    first, second = (float(bar.get("width")) for bar in parts(drawn, "rect"))
    assert first == pytest.approx(3 * second, rel=0.01)
    assert "<b>& " in [text.text for text in parts(drawn, "text")]


@pytest.mark.parametrize("kind", ["linear", "log", "dates"])
@pytest.mark.parametrize("values", [[], [0], [5, 5], [np.nan, 2, np.inf]])
def test_awkward_values_still_give_a_picture(kind, values):
    drawn = xy([Mark("line", values, values)], Axis(kind=kind), Axis())
    assert parts(drawn, "polyline")
    assert "nan" not in drawn


def test_a_name_in_capitals_has_room():
    [name] = [it for it in parts(ranked_bars(["CWC04014"], {"Cost": [1]}), "text") if it.text]
    assert float(name.get("x")) > 62  # its width in 12-pixel Helvetica


def test_a_month_that_has_only_begun_can_be_seen():
    drawn = xy([Mark("bars", [0, 31], [1, 9], [31, 32])], Axis(kind="dates"), Axis())
    whole, begun = (float(bar.get("width")) for bar in parts(drawn, "rect"))
    assert begun > whole / 4
