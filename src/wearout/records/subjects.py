"""What each order is about: its component, and what its words say was done to it."""

from __future__ import annotations

from dataclasses import dataclass

import polars as pl

from wearout.core.names import UNASSIGNED, WHOLE_ASSET, keys_of, name_key, with_usual_spellings
from wearout.core.reuse import reused
from wearout.records.classes.names import Said
from wearout.records.numbering import distinct, taken
from wearout.records.text.assign import assign_components, read_texts
from wearout.records.text.grammar import ITSELF, PIECE, UNSURE
from wearout.records.text.positions import AXES
from wearout.records.text.vocabulary import ITS_PART
from wearout.study.settings import Parts

# Below this share of failures assigned, the column or the text does not tell parts apart.
_WORTH_GROUPING = 0.2
# What this share of a coded component's replacements name is that component.
_USUAL_OBJECT = 0.6
_SHORTEST_NAME = 3
_UNREAD = {
    "action": pl.lit(None, pl.Categorical),
    "fatal": pl.lit(None, pl.Boolean),
    "extent": pl.lit(None, pl.Int8),
    "wording": pl.lit(0, pl.UInt32),
    **dict.fromkeys(("sequel", "free", "pair"), pl.lit(False)),
    **dict.fromkeys(AXES, pl.lit(None, pl.Categorical)),
    "covers": pl.lit(1, pl.Int8),
}
_component, _action, _extent = pl.col("component"), pl.col("action"), pl.col("extent")


@dataclass(frozen=True)
class Subjects:
    """`orders` has the columns of `assign_components`, and:

    - `said`: a `Said`
    - `several`: the component is a group of parts; `loose`: its name may cover several like parts
    - `covers`: how many like parts its words cover
    - `placeable`: its words may give it a position

    `named_in_text` is the share of failures whose text names a part, where that is their source.
    """

    orders: pl.DataFrame
    named_in_text: float | None


def find_subjects(orders: pl.DataFrame, parts: Parts) -> Subjects:
    failed = orders["meaning"] == "corrective"
    share, failures = None, int(failed.sum())
    if orders["component"].filter(failed).count() > _WORTH_GROUPING * failures:
        orders = _by_column(with_usual_spellings(orders, "component"), parts)
    else:
        read = _read(orders, pl.col("text"), parts) if orders["text"].count() else None
        named = 0 if read is None else int((failed & (read["component"] != UNASSIGNED)).sum())
        if read is not None and named >= _WORTH_GROUPING * failures:
            share = named / max(failures, 1)
            orders = _by_text(orders, read)
        else:
            orders = _unread(orders).with_columns(
                component=pl.lit(WHOLE_ASSET, pl.Categorical), several=True
            )
    return Subjects(orders.with_columns(said=_said()).drop("fatal", "extent"), share)


def _unread(orders: pl.DataFrame) -> pl.DataFrame:
    group = pl.lit(None, pl.Categorical)
    return orders.with_columns(**_UNREAD, group=group, several=False, loose=False, placeable=False)


def _read(
    orders: pl.DataFrame, text: pl.Expr, parts: Parts, *, learns: bool = True
) -> pl.DataFrame:
    """An asset's own name is no part of it, and its number is no position."""
    texts, known = orders.select(text).to_series(), set[str]()
    for names in (orders[it] for it in ("asset", "asset_name") if orders[it].count()):
        known.update(distinct(names)[0].drop_nulls())
        texts = _with_name_as(texts, names, " ", " ")

    def read() -> pl.DataFrame:
        answers, place = read_texts(texts, parts.terms, list(known), learns=learns)
        twice = pl.any_horizontal("pair", pl.col(*AXES).str.contains("|", literal=True))
        return taken(
            _coded(answers.with_columns(covers=1 + twice.fill_null(False).cast(pl.Int8))), place
        )

    return reused(
        "texts", lambda: (texts.hash().to_numpy().tobytes(), parts.terms, known, learns), read
    )


def _coded(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(pl.col(pl.String).cast(pl.Categorical))


def _with_name_as(texts: pl.Series, names: pl.Series, ending: str, words: str) -> pl.Series:
    """Each text with its own row's name, where that starts a word, put as `words`."""
    text, name = pl.col("text"), pl.col("name")
    spelt, place = distinct(names)
    lower = {"text": texts.str.to_lowercase(), "name": spelt.str.to_lowercase().gather(place)}
    rows = pl.DataFrame(lower)
    held = text.str.contains(name, literal=True) & (name.str.len_bytes() >= _SHORTEST_NAME)
    if not len(chosen := rows.select(held).to_series().arg_true()):
        return rows["text"]
    pieces = pl.format(" {} ", text).str.split(" " + name + ending)
    return rows["text"].scatter(chosen, rows[chosen].select(pieces.list.join(words)).to_series())


def _by_text(orders: pl.DataFrame, read: pl.DataFrame) -> pl.DataFrame:
    # A system has no sides: "L/H grease line" says where one of its many pieces is.
    of_part = pl.col("of_part")
    return (
        orders.with_columns(read)
        .with_columns(
            loose="several",
            several=~of_part,
            placeable=of_part,
            extent=pl.when(_component == UNASSIGNED)
            .then(_extent.fill_null(UNSURE).clip(UNSURE))
            .otherwise(_extent),
        )
        .drop("part", "of_part")
    )


def _by_column(orders: pl.DataFrame, parts: Parts) -> pl.DataFrame:
    """The text may mean the component, under its own name or another, or only a piece of it."""
    unnamed = _component.is_null() | (_component == WHOLE_ASSET)
    if not orders["text"].count():
        return _unread(orders).with_columns(several=unnamed)
    texts = _with_name_as(orders["text"], orders["component"], "", f" {ITS_PART} ")
    read = _read(orders, pl.lit(texts), parts, learns=False)
    names = distinct(orders["component"])[0].drop_nulls()
    meant = _coded(assign_components(names, parts.terms)).select(
        component=names.cast(pl.Categorical),
        own_part="part",
        own_group="group",
        own_piece="several",
        placed=pl.any_horizontal(pl.col(*AXES).is_not_null()),
    )
    orders = orders.with_columns(
        read.drop("matched", "of_part").rename({"component": "read", "group": "read_group"})
    )
    orders = orders.join(meant, on="component", how="left", maintain_order="left")

    part, replaces = pl.col("part"), (_action == "replace").fill_null(False)
    akin = pl.col("own_piece") & pl.col("several") & (pl.col("own_group") == pl.col("read_group"))
    same = (
        (part == ITS_PART) | (part == pl.col("own_part")) | (akin & part.is_not_null())
    ).fill_null(False)
    # The machine that holds a bearing may be named in passing.
    other = pl.when(pl.col("own_piece") & ~pl.col("several")).then(UNSURE).otherwise(PIECE)
    extent = pl.when(same).then(_extent).when(_action.is_not_null())
    orders = orders.with_columns(
        extent=extent.then(pl.when(part.is_not_null()).then(other).otherwise(_extent)).cast(pl.Int8)
    )
    objects = (
        orders.filter(replaces, pl.col("own_part").is_null())
        .group_by("component", "read")
        .agg(
            pl.len(),
            itself=(_extent.fill_null(ITSELF) == ITSELF).any(),
            akin=(pl.col("own_group") == pl.col("read_group")).fill_null(True).all(),
        )
        .filter(
            pl.col("len") >= _USUAL_OBJECT * pl.col("len").sum().over(_component),
            ~pl.col("itself").any().over(_component),
            pl.col("read") != UNASSIGNED,
            "akin",
        )
    )
    usual = objects.select("component", "read", usual=True)
    return _with_blanks_filled(
        orders.join(
            usual, on=["component", "read"], how="left", maintain_order="left"
        ).with_columns(
            extent=pl.when("usual").then(ITSELF).otherwise(_extent).cast(pl.Int8),
            group=pl.lit(None, pl.Categorical),
            several=unnamed,
            loose=False,
            placeable=~unnamed & ~pl.col("placed").fill_null(False),
        ),
        read,
        meant,
    ).drop("read", "read_group", "part", "own_part", "own_group", "own_piece", "placed", "usual")


def _with_blanks_filled(
    orders: pl.DataFrame, read: pl.DataFrame, meant: pl.DataFrame
) -> pl.DataFrame:
    """A blank takes the one component of the column that its text names, by any name."""
    blanks = orders["component"].is_null().arg_true()
    by_name = name_key(_component.cast(pl.String)).replace_strict(
        keys_of(meant["component"]), meant["component"], default=None, return_dtype=pl.Categorical
    )
    only = meant.filter(pl.col("own_part").is_unique(), ~pl.col("placed")).drop_nulls("own_part")
    by_part = pl.col("part").replace_strict(
        only["own_part"], only["component"], default=None, return_dtype=pl.Categorical
    )
    found = read[blanks].select("extent", index=blanks, component=pl.coalesce(by_name, by_part))
    found = found.drop_nulls("component").with_columns(several=False, placeable=True)
    if found.is_empty():
        return orders
    return orders.with_row_index().update(found, on="index", include_nulls=True).drop("index")


def _said() -> pl.Expr:
    extent = _extent.fill_null(ITSELF)
    renews = _action.is_in(["replace", "overhaul"])
    cases = {
        Said.TENDED: _action.is_in(["inspect", "service"]),
        Said.MENDED: _action == "repair",
        Said.PIECE: extent == PIECE,
        Said.UNSURE: renews & (extent == UNSURE),
        Said.REPLACED: _action == "replace",
        Said.OVERHAULED: renews,
        Said.FAILED: pl.col("fatal") & (extent == ITSELF),
        Said.AILING: pl.col("fatal").is_not_null(),
    }
    chosen = [pl.when(holds).then(int(said)) for said, holds in cases.items()]
    return pl.coalesce(*chosen, int(Said.NOTHING)).cast(pl.Int8)
