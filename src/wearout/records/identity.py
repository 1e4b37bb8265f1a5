"""An id for each order, which is the same in next month's export."""

from __future__ import annotations

import zlib

import numpy as np
import polars as pl
from numpy.typing import NDArray

from wearout.records.numbering import distinct, varies

Digests = NDArray[np.uint64]
# Costs, statuses and finish dates are still being posted after an export, so they are left out.
_LASTING = ("asset", "component", "work_type", "text")
# No digits, which a spreadsheet might take for a number, and no vowels, which might spell a word.
_LETTERS = "bcdfghjklmnpqrstvwxz"
_SYLLABLES_PER_ID = 4
_AT_ONCE = 16_384


def with_ids(orders: pl.DataFrame) -> pl.DataFrame:
    """`order` becomes the order's number, or else a digest of what it says.

    Where several would share an id, the second has "#2" after it, and so on.
    """
    if (numbers := orders["order"]).has_nulls():
        digests = _spelt(_digests(orders))
        orders = orders.with_columns(
            order=numbers.fill_null(digests) if numbers.count() else digests
        )
    shared = recurring(orders["order"].hash())
    if not shared.any():
        return orders
    order, nth = pl.col("order"), pl.int_range(1, pl.len() + 1).over("order")
    renamed = (
        orders.select("order", "at", *_LASTING, "cost")
        .with_row_index()
        .filter(shared)
        .sort("at", *_LASTING, "cost", "index")
        .select("index", order=pl.when(nth > 1).then(pl.format("{}#{}", order, nth)))
        .drop_nulls()
    )
    return orders.with_columns(orders["order"].clone().scatter(renamed["index"], renamed["order"]))


def recurring(hashes: pl.Series) -> pl.Series:
    """Which values occur more than once. Sorting finds that few do sooner than counting would."""
    ordered = np.sort(hashes.to_numpy())
    return hashes.is_in(pl.Series(ordered[1:][ordered[1:] == ordered[:-1]]).implode())


def _digests(orders: pl.DataFrame) -> Digests:
    """Users' corrections name these, so Polars' own hash, which varies by version, will not do."""
    digests: Digests = (orders["at"].to_numpy() * 86_400).round().astype(np.int64).view(np.uint64)
    _mix(digests)
    for column in _LASTING:
        values = orders[column]
        texts, place = distinct(values) if varies(values) else (values[:1].cast(pl.String), 0)
        # The pattern is slow where it matches, so the plain spaces go first.
        plain = texts.fill_null("").str.to_lowercase().str.replace_all(" ", "", literal=True)
        encoded = plain.str.replace_all(r"\s", "").cast(pl.Binary).to_list()
        digests += np.fromiter(map(zlib.crc32, encoded), np.uint64, len(encoded))[place]
        _mix(digests)
    return digests


def _mix(values: Digests) -> None:
    """The finaliser of SplitMix64: each bit of the input affects every bit of the output."""
    for part in _parts(values):
        part ^= part >> np.uint64(30)
        part *= np.uint64(0xBF58476D1CE4E5B9)
        part ^= part >> np.uint64(27)
        part *= np.uint64(0x94D049BB133111EB)
        part ^= part >> np.uint64(31)


def _spelt(digests: Digests) -> pl.Series:
    letters = np.frombuffer(_LETTERS.encode(), np.uint8)
    syllables = letters[np.indices([len(letters)] * 3).reshape(3, -1).T].copy().view("V3").ravel()
    spelling, base = np.empty((len(digests), _SYLLABLES_PER_ID), "V3"), np.uint64(len(syllables))
    for spelt, left in zip(_parts(spelling), _parts(digests), strict=True):
        places = np.empty(spelt.shape, np.int64)
        for place in range(_SYLLABLES_PER_ID):
            rest = left // base
            places[:, place], left = left - rest * base, rest
        syllables.take(places, out=spelt, mode="clip")
    # As lists of bytes, they become strings without passing through Python.
    return (
        pl.Series(spelling.view(np.uint8)).cast(pl.List(pl.UInt8)).cast(pl.Binary).cast(pl.String)
    )


def _parts(values: np.ndarray) -> list[np.ndarray]:
    """Views that are small enough for the processor's cache."""
    return [values[at : at + _AT_ONCE] for at in range(0, len(values), _AT_ONCE)]
