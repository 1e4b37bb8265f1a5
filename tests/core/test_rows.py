import polars as pl

from wearout.core.rows import rows_of


def test_rows_are_those_that_polars_gives_across_batches():
    frame = pl.select(number=pl.int_range(10_003), name=pl.lit(None, pl.String))
    rows = list(rows_of(frame))
    assert [dict(row) for row in rows] == frame.to_dicts()
    assert rows[0].get("absent") is None
