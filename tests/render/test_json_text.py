import datetime
import json

import numpy as np
import polars as pl
import pytest

from wearout.core.doubts import Doubt
from wearout.render.json_text import pieces, plain


def dumps(content):
    return "".join(pieces(content))


@pytest.mark.parametrize("name", ["Bomba d'água · 泵 🔧", 'a"b\\u00e9\n', "not Unicode \udcff"])
def test_any_content_becomes_strict_ascii_json(name):
    numbers = [np.float64("nan"), np.inf, np.int64(3), np.array([0.1, np.nan]), np.bool_(True)]
    text = dumps(
        {name: name, "day": datetime.date(2024, 2, 29), "all": (*numbers, Doubt("A.", ""))}
    )
    assert text.isascii()
    assert json.loads(text, parse_constant=pytest.fail) == {
        name: name,
        "day": "2024-02-29",
        "all": [None, None, 3, [0.1, None], True, "A."],
    }


@pytest.mark.parametrize("rows", [0, 1, 4_001])
def test_a_frame_of_any_length_is_a_list_of_its_rows(rows):
    row = {"name": 'd"água 泵 🔧\n', "day": datetime.date(2024, 2, 29), "count": 3, "third": 1 / 3}
    odd = {"nan": np.nan, "bounds": [1e-300, np.inf], "model": {"shape": -np.inf, "kind": None}}
    frame = pl.DataFrame([row | odd])[[0] * rows]
    content = {"within": {"rows": frame, "é": 1}, "listed": [frame], "none": {}}
    strict = {"nan": None, "bounds": [1e-300, None], "model": {"shape": None, "kind": None}}
    expected = [row | strict | {"day": "2024-02-29"}] * rows
    assert dumps(content).isascii()
    assert json.loads(dumps(content), parse_constant=pytest.fail) == plain(content)
    assert plain(content) == {
        "within": {"rows": expected, "é": 1},
        "listed": [expected],
        "none": {},
    }
