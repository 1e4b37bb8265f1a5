"""Names of assets that may be one machine written two ways, or several written as one."""

from __future__ import annotations

import polars as pl

from wearout.core.doubts import Doubt
from wearout.core.names import name_key
from wearout.core.wording import counted, quoted
from wearout.records.numbering import distinct

_NAME, _KEY = pl.col("name"), pl.col("key")


def with_numbers_alike(orders: pl.DataFrame) -> pl.DataFrame:
    """SAP pads 10004 with zeros and a data frame writes 10004.0, yet all are one machine.

    In a short number, zeros may be all that tells two apart.
    """
    key = _NAME.str.extract(r"^0*([1-9][0-9]{3,})(?:\.0)?$")
    names, _ = distinct(orders["asset"])
    numbers = names.to_frame("name").with_columns(key=key).drop_nulls()
    twice = numbers.filter(_KEY.is_duplicated())
    if twice.is_empty():
        return orders
    return orders.with_columns(pl.col("asset").replace(*twice.cast(pl.Categorical)))


def doubts_of(names: pl.Series) -> list[Doubt]:
    """`names` are the log's assets, each once."""
    listed, doubts = names.sort().to_frame("name"), []
    # Between digits a mark counts, as in 1-12 and 11-2.
    bare = name_key(_NAME.str.replace_all(r"(\pL)[-_.]([0-9])", "$1$2"))
    twins = listed.with_columns(key=bare).filter(_KEY.is_duplicated()).sort("key", "name")["name"]
    if len(twins):
        finding = (
            f"{counted(len(twins), 'name')} differ only in punctuation, as {quoted(twins[0])} and"
            f" {quoted(twins[1])} do. Each counts as an asset of its own."
        )
        doubts.append(Doubt(finding, "If they are one machine, spell them alike."))
    parts = _NAME.str.replace_all(r"\s*(?:[,;/&+]| and )\s*", "\n").str.split("\n")
    known = parts.list.eval(pl.element().is_in(names.implode())).list.all()
    if len(lists := listed.filter(parts.list.len() > 1).filter(known)):
        finding = f"{quoted(lists['name'][0])} lists several assets, and counts as another one" + (
            f", as do {len(lists) - 1:,} more such names." if len(lists) > 1 else "."
        )
        doubts.append(Doubt(finding, "Give each asset a row of its own."))
    return doubts
