"""Texts as tokens: a term or a lone word each, with the nouns gathered into phrases."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Bools
from wearout.records.text.vocabulary import RANK

# Of several terms that start at one word, the earliest kind here is meant.
_KINDS = (
    *("part", "position", "mark", "action", "place", "pause", "symptom"),
    *("piece", "fluid", "filler", "ordinary"),
)
NOUNS = ("part", "piece", "fluid", "ordinary", "word")
_KIND = pl.Enum([*_KINDS, "word", "number"])
# A phrase runs on across these: "pump no. 2 bearing".
_UNSEEN = ("position", "filler", "number")
_LONGEST_INITIALS = 2
_LONG_TEXT = 20
_FEWEST_TEXTS, _SHOWING = 20, 0.2
# An unknown participle or adverb tells the state of a part: "stalled", "partido".
_STATE = r"^\w{2,}([^e]ed|ly|ado|ada|ido|ida|ando|endo|mente)$"


def in_romance(found: pl.DataFrame, texts: int) -> bool:
    """Whether a log is in Portuguese, Spanish or French. Many of its texts will not show it."""
    return texts >= _FEWEST_TEXTS and found.filter("romance")["text"].n_unique() > _SHOWING * texts


def tokens_of(
    words: pl.DataFrame, found: pl.DataFrame, asset_words: pl.Series, all_romance: bool
) -> pl.DataFrame:
    """The columns of `words` and of their terms. A word that is no term has the kind "word".

    `grouped` marks a word of some component's term, and `romance` a text that is in Portuguese,
    Spanish or French. `own` marks a word of the assets' names, `qualifies` a piece that may say
    which part is meant, and `long` a text that tells the story of a job.
    """
    groups = found.filter(pl.col("kind") == "component")
    terms = (
        found.filter(~pl.col("kind").is_in(["component", "qualifying"]))
        .with_columns(pl.col("kind").cast(_KIND))
        .sort("at", "kind", "rank")
        .filter((pl.col("at").diff() != 0).fill_null(True))
    )
    term = pl.repeat(None, len(words), dtype=pl.UInt32, eager=True)
    term = term.scatter(terms["at"], pl.int_range(len(terms), dtype=pl.UInt32, eager=True))
    romance = np.full(len(words) and int(words["text"][-1]) + 1, all_romance)
    romance[found.filter("romance")["text"].to_numpy()] = True

    different = words["word"].unique()
    states = different.filter(different.str.contains(_STATE))
    kind, word = pl.col("kind"), pl.col("word")
    number = pl.col("number")
    # A word before a number is a tag, as in "SHD24".
    tag = (number & in_one_text()).shift(-1, fill_value=False) & ~pl.col("grouped")
    # "No" is a number's word only before a number.
    denies = (word == "no") & ~number.shift(-1, fill_value=False)
    lone = (
        pl.when(number)
        .then(pl.lit("number", _KIND))
        .when(tag | (word.str.len_bytes() <= _LONGEST_INITIALS))
        .then(pl.lit("filler", _KIND))
        .when(word.is_in(states.implode()) & ~pl.col("grouped"))
        .then(pl.lit("symptom", _KIND))
        .otherwise(pl.lit("word", _KIND))
    )
    return (
        words.hstack(terms.select("last", "kind", "name", "rank", "english")[term])
        .with_columns(
            grouped=_covered(groups.filter(pl.col("rank") < RANK["hint"]), len(words)),
            qualifies=_covered(found.filter(pl.col("kind") == "qualifying"), len(words)),
            romance=romance[words["text"].to_numpy()],
            long=np.bincount(words["text"].to_numpy())[words["text"].to_numpy()] > _LONG_TEXT,
            own=word.is_in(asset_words.implode()),
        )
        .with_columns(
            pl.when(denies)
            .then(pl.lit("pause", _KIND))
            .otherwise(kind.fill_null(lone))
            .alias("kind"),
            pl.col("last").fill_null(pl.col("at")),
        )
        .drop("number")
        .filter(term.is_not_null() | pl.Series(~_covered(terms, len(words))))
    )


def in_one_text() -> pl.Expr:
    """Whether a row is of the same text as the row before."""
    return (pl.col("text").diff() == 0).fill_null(False)


def since_start_of(block: str, flag: pl.Expr) -> pl.Expr:
    """Whether `flag` holds in this row or an earlier one of its block."""
    return (pl.when(flag).then(block).forward_fill() == pl.col(block)).fill_null(False)


def phrased(tokens: pl.DataFrame) -> pl.DataFrame:
    """The tokens that carry meaning. Nouns side by side share a `phrase`.

    `placed` marks a noun that only says where, or why, and `apart` one that a position or an "of"
    parts from the noun before it: "turbo L/H engine" is a turbo.
    """
    kind = pl.col("kind")
    noun = kind.is_in(NOUNS)
    # "Stick to bucket bushes" is one phrase.
    links = (pl.col("word") == "to") & (kind.shift() == "part") & (kind.shift(-1) == "part")
    marked = (
        tokens.filter(~links.fill_null(False))
        .with_columns(
            clause=pl.col("clause") + (kind == "pause").cum_sum(),
            sides=(kind == "position").cum_sum(),
        )
        .filter(~kind.is_in([*_UNSEEN, "pause"]))
    )
    goes_on = noun & noun.shift(fill_value=False) & (pl.col("clause").diff() == 0)
    turns = (kind == "place") | ((kind == "mark") & (pl.col("name") == "after"))
    # A verb starts afresh: "leak on gearbox replaced seal".
    afresh = (kind == "action") | (pl.col("clause").diff() != 0).fill_null(True)
    return marked.with_columns(
        phrase=(~goes_on).cum_sum(),
        apart=goes_on & ((pl.col("sides").diff() > 0) | pl.col("of")),
        placed=pl.when(turns).then(True).when(afresh).then(False).forward_fill(),
    )


def _covered(terms: pl.DataFrame, words: int) -> Bools:
    opened = np.bincount(terms["at"].to_numpy(), minlength=words + 1)
    closed = np.bincount(terms["last"].to_numpy() + 1, minlength=words + 1)
    return np.cumsum(opened - closed)[:words] > 0
