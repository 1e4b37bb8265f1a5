"""Each order's position, on the parts that have positions.

A word such as "front" may belong to a piece and not to the part ("front engine mounts"). So a way
of telling parts apart counts only where most of that part's change-outs use it.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Floats, Ints
from wearout.records.classes.names import CHANGE_OUT
from wearout.records.corrections.reading import NO_POSITION
from wearout.records.numbering import cases, numbered
from wearout.records.text.positions import AXES, BOTH

_LEAST_SHARE = 0.5
# So many change-outs show an axis even if most assets lack it.
_ENOUGH = 3
# The axes on which "both" has a meaning, and one value implies the other.
_PAIRED = ("side", "shaft_end", "end", "height", "depth")


def with_positions(orders: pl.DataFrame) -> pl.DataFrame:
    """`orders` gains `position` and `share`. A change-out of two parts becomes a row for each.

    Any other order that covers two, or does not say which, has no position.
    """
    orders = _with_spoken_positions(orders)
    given = pl.col("given_position")
    if not orders["given_position"].count():
        return orders
    orders = orders.cast({"position": pl.String})
    pair = (given == BOTH) | given.str.contains("|", literal=True)
    positions = given.replace(BOTH, "|".join(AXES["side"])).str.split("|")
    doubled = (pair & (pl.col("order_class") == CHANGE_OUT)).fill_null(False)
    copies = orders.filter(doubled).with_columns(position=positions, share=1 / positions.list.len())
    single = (
        pl.when(given.is_null()).then("position").when(~pair & (given != NO_POSITION)).then(given)
    )
    return pl.concat(
        [orders.filter(~doubled).with_columns(position=single), copies.explode("position")]
    ).cast({"position": pl.Categorical})


def _with_spoken_positions(orders: pl.DataFrame) -> pl.DataFrame:
    axes = [axis for axis in AXES if orders[axis].count()]
    if not axes:
        return orders.with_columns(position=pl.lit(None, pl.Categorical), share=1.0)
    change_out = orders["order_class"] == CHANGE_OUT
    renewed = change_out & (orders["meaning"] != "installed")
    said, case = cases(
        orders.select("asset", "component", "placeable", "pair", *axes, renewed=renewed)
    )
    uses = _axes_in_use(said, np.bincount(case), axes)
    # An empty value is one that is wanted and not said.
    values = [pl.when(uses[it]).then(pl.col(it).fill_null("")).alias(it) for it in axes]
    ways, way = cases(said.select("pair", *values))
    way = way[case]
    named = [_positions(row.pop("pair"), row) for row in ways.iter_rows(named=True)]
    single = pl.Series([None if it[1:] else it[0] for it in named], dtype=pl.Categorical)
    orders = orders.with_columns(position=single.gather(way), share=1.0)

    twice = pl.Series([len(it) > 1 for it in named]).gather(way)
    doubled = twice & change_out & orders["given_position"].is_null()
    if not doubled.any():
        return orders
    each = pl.Series(named, dtype=pl.List(pl.String)).gather(way[doubled.to_numpy()])
    copies = orders.filter(doubled).with_columns(position=each, share=1 / each.list.len())
    return pl.concat(
        [orders.filter(~doubled), copies.explode("position").cast({"position": pl.Categorical})]
    )


def _positions(pair: bool, said: Mapping[str, str | None]) -> list[str | None]:
    """Each position that is meant by what is `said` on the axes; None where too little is."""
    values = {axis: value for axis, value in said.items() if value is not None}
    if pair and (unsaid := next((it for it in _PAIRED if values.get(it) == ""), None)):
        values[unsaid] = "|".join(AXES[unsaid])
    meant = product(*(value.split("|") for value in values.values()))
    return [" ".join(words) if words and all(words) else None for words in meant]


def _axes_in_use(said: pl.DataFrame, orders: Ints, axes: list[str]) -> dict[str, pl.Series]:
    """For each axis, whether it tells the part of each row from its like.

    `said` has a row for each way in which a part is spoken of, in so many `orders`.
    """
    placeable, pair, renewed = (said[it].to_numpy() for it in ("placeable", "pair", "renewed"))
    kind, item = numbered(said, "component"), numbered(said, "asset", "component")

    def total(values: Ints | Bools, group: Ints) -> Floats:
        return np.asarray(np.bincount(group, values * placeable)[group])

    def some(flags: Bools, group: Ints) -> Bools:
        return total(flags, group) > 0

    weight = orders * (renewed | ~some(renewed, kind))
    uses = {}
    for axis in axes:
        given = said[axis].is_not_null().to_numpy() & placeable
        # An asset whose orders never say a side has only one such part, whatever the others have.
        present = some(given, item)
        counted = total(weight * present, kind)
        often = total(weight * (present & (given | (pair & (axis in _PAIRED)))), kind)
        usual = (often >= _LEAST_SHARE * counted) & (counted > 0)
        usual &= (often >= _ENOUGH) | (often >= _LEAST_SHARE**2 * total(weight, kind))
        if usual.any() and axis not in ("side", "shaft_end"):
            # A number that never varies within an asset is the asset's own.
            value, one = numbered(said, axis), np.zeros(len(said), np.int64)
            one[item[given]] = value[given]
            twice = (
                said[axis]
                .cast(pl.String)
                .str.contains("|", literal=True)
                .fill_null(False)
                .to_numpy()
            )
            usual &= some(given & (twice | (value != one[item])), kind)
        most = total(present, kind) > _LEAST_SHARE * total(placeable, kind)
        uses[axis] = pl.Series(usual & (present | (most & some(pair, item))))
    return uses
