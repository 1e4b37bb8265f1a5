"""Parts that the vocabulary lacks, recognised by how the log itself speaks of them."""

from __future__ import annotations

import polars as pl

from wearout.study.parts.spelling import singular
from wearout.study.parts.vocabulary import RANK

_MOST_TERMS = 12
_FEWEST_ORDERS = 5
_LEAST_SHARE_OF_LOG = 0.001
_LEAST_SHARE_AS_PART = 1 / 3
_NOUN_LIKE = r"^\p{L}{4,}$"
_VERB_OR_ADVERB = r"(ed|ly|ing|ando|endo|mente)$"


def frequent_terms(
    words: pl.DataFrame, found: pl.DataFrame, orders: pl.Series, asset_words: pl.Series
) -> pl.DataFrame:
    """Component rows, like those of `found`, for the frequent parts in texts that name none.

    A word is used as a part when it stands before a symptom, or follows a verb of replacing or
    repairing and does not merely describe a known part.
    `orders` says how many orders share each text.
    """
    candidates = _unknown_words(words, found).filter(~pl.col("word").is_in(asset_words.implode()))
    mending = found.filter(pl.col("kind") == "action", pl.col("name") != "inspect")
    symptoms = found.filter(pl.col("kind") == "symptom")
    qualifiers = _before(found.filter(pl.col("kind") == "component"))
    slots = pl.concat(
        [
            mending.select("text", at=pl.col("last") + 1).join(
                qualifiers, on=["text", "at"], how="anti"
            ),
            _before(symptoms),
        ]
    )
    uses = (
        candidates.join(slots.unique().with_columns(as_part=True), on=["text", "at"], how="left")
        .group_by("name", "text")
        .agg(pl.col("as_part").any())
    )
    fewest = max(_FEWEST_ORDERS, _LEAST_SHARE_OF_LOG * float(orders.sum()))
    chosen = (
        uses.with_columns(orders=orders.gather(uses["text"]))
        .group_by("name")
        .agg(pl.col("orders").sum(), as_part=(pl.col("orders") * pl.col("as_part")).sum())
        .filter(
            pl.col("orders") >= fewest,
            pl.col("as_part") >= _LEAST_SHARE_AS_PART * pl.col("orders"),
        )
        .sort("orders", "name", descending=[True, False])
        .head(_MOST_TERMS)
    )
    return candidates.join(chosen, on="name", how="semi").select(
        "text", "at", "name", last="at", rank=pl.lit(RANK["frequent"], pl.Int64), head_last=False
    )


def _before(terms: pl.DataFrame) -> pl.DataFrame:
    return terms.filter(pl.col("at") > 0).select("text", at=pl.col("at") - 1)


def _unknown_words(words: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    named = found.filter(pl.col("kind") == "component", pl.col("rank") < RANK["frequent"])
    covered = found.select(at=pl.int_ranges("at", pl.col("last") + 1, dtype=pl.UInt32))
    # A word before a number is a tag, as in "CONV 12" or "SHOV24".
    is_tag = pl.col("word").shift(-1).str.contains("^[0-9]") & (
        pl.col("text").shift(-1) == pl.col("text")
    )
    unknown = (
        words.join(named, on="text", how="anti", maintain_order="left")
        .filter(
            ~is_tag.fill_null(False),
            pl.col("word").str.contains(_NOUN_LIKE),
            ~pl.col("word").str.contains(_VERB_OR_ADVERB),
        )
        .join(covered.explode("at"), on="at", how="anti")
    )
    # Spellings that differ only in accents or number share the name that sorts last.
    names = unknown.select("word", "typed").unique()
    names = names.select(
        "word",
        stem=pl.Series([singular(word) for word in names["word"]], dtype=pl.String),
        name=pl.Series([singular(word) for word in names["typed"]], dtype=pl.String),
    ).select("word", pl.col("name").max().over("stem"))
    return unknown.join(names.unique(), on="word")
