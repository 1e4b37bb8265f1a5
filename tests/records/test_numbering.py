"""Numbering by codes agrees with sorting and grouping by the names themselves."""

import numpy as np
import polars as pl
import pytest

from wearout.records.numbering import as_text, cases, coded, distinct, numbered, taken

NAMES = ["seal", None, "Écrou", "bearing", "Seal", "seal", None, "bearing"]


@pytest.mark.parametrize("kind", [pl.String, pl.Categorical])
def test_numbers_follow_the_names_whatever_was_coded_before(kind):
    earlier = pl.Series(["zinc", "seal", "anode", "bearing"], dtype=pl.Categorical)
    rows = pl.DataFrame({"name": pl.Series(NAMES, dtype=kind)})
    assert numbered(rows, "name").tolist() == [3, 0, 4, 2, 1, 3, 0, 2]
    assert numbered(earlier.to_frame("name"), "name").tolist() == [3, 2, 0, 1]


@pytest.mark.parametrize("kind", [pl.String, pl.Categorical])
def test_distinct_values_give_the_column_back(kind):
    values, place = distinct(pl.Series(NAMES, dtype=kind))
    assert len(values) == 5
    assert values[place].to_list() == NAMES


def test_cases_of_more_combinations_than_an_integer_holds():
    random = np.random.default_rng(1)
    rows = pl.DataFrame({str(it): random.integers(300, size=400).astype(str) for it in range(12)})
    rows = pl.concat([rows, rows.head(50)])
    found, case = cases(rows.cast(pl.Categorical))
    assert as_text(found).equals(rows.unique().sort(rows.columns))
    assert as_text(found[case]).equals(rows)


@pytest.mark.parametrize("names", [["a", "a", "a"], ["a", "b", "a"], ["a", None, "a"], [None], []])
def test_a_column_that_only_seems_to_have_one_value_keeps_the_others(names):
    column = pl.Series("name", names, dtype=pl.String)
    assert coded(column).to_list() == names
    assert taken(column.to_frame(), np.arange(len(names)))["name"].to_list() == names
