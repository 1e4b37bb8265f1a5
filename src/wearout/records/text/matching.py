"""Finding every vocabulary term in many texts at once."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.arrays import Bools
from wearout.records.text.spelling import PAUSE, fold, split_words
from wearout.records.text.vocabulary import RANK, Vocabulary

# In "bolts of the engine" and "parafusos do motor", the thing meant comes first.
_OF = ("of", "de", "do", "da", "dos", "del", "du", "des", "der")
_NOUNS = ("part", "piece", "fluid", "qualifying")


def read_words(texts: pl.Series, vocabulary: Vocabulary) -> pl.DataFrame:
    """One row per word, in order: `text` (a row of `texts`), `typed`, `word`, `at` (this row).

    `clause` rises at each text and each pause, `of` marks a word that follows "of", and
    `number` one that is in figures.
    """
    typed = (
        texts.to_frame("typed")
        .select(split_words(pl.col("typed"), pauses=True))
        .with_row_index("text")
        .explode("typed")
        .drop_nulls()
    )
    written = pl.col("typed")
    distinct = typed.select(written.unique()).with_columns(
        word=fold(written), pause=written.str.contains(PAUSE)
    )
    opens = written.is_in(distinct.filter("pause")["typed"].implode())
    opens |= (pl.col("text").diff() != 0).fill_null(True)
    typed = typed.with_columns(opens=opens).select(
        "text",
        "typed",
        clause=pl.col("opens").cum_sum(),
        of=written.is_in(_OF).shift(fill_value=False) & ~pl.col("opens"),
    )
    readings = [
        (as_typed, word, number)
        for as_typed, plain, pause in distinct.iter_rows()
        if plain and not pause
        for number in ["0" <= plain[0] <= "9"]
        for word in ((plain,) if number else vocabulary.speller.read(plain))
    ]
    schema = {"typed": pl.String, "word": pl.String, "number": pl.Boolean}
    words = typed.join(
        pl.DataFrame(readings, schema, orient="row"), on="typed", maintain_order="left_right"
    )
    return words.with_row_index("at")


def find_terms(words: pl.DataFrame, vocabulary: Vocabulary) -> pl.DataFrame:
    """One row per term found: `text`, its words' rows `at` to `last`, and the term's columns.

    A term inside a longer one is dropped, unless it is the user's. Groups and the parts within
    them do not hide each other: "grease pump" is lubrication, and it is a pump.
    """
    found = _walk_phrases(words, vocabulary)
    found = found.hstack(vocabulary.terms[found["term"]])
    kind = pl.col("kind")
    users = kind.is_in(["component", "part"]) & (pl.col("rank") == RANK["user"])
    flags = found.select(group=kind == "component", noun=kind.is_in(_NOUNS), users=users)
    group, noun, kept = (it.to_numpy() for it in flags)
    at, last = (found[it].to_numpy().astype(np.int64) for it in ("at", "last"))

    def hidden_by(longer: Bools) -> Bools:
        """Whether each term lies inside one of `longer` that has more words."""
        reach, chosen = np.full(len(words) + 1, -1), longer & (last > at)
        np.maximum.at(reach, at[chosen] + 1, last[chosen])
        return np.asarray((np.maximum.accumulate(reach)[at] >= last) | (reach[at + 1] > last))

    hidden = hidden_by(~group & ~noun) | (~noun & hidden_by(group)) | (~group & hidden_by(noun))
    return found.filter(kept | ~hidden)


def _walk_phrases(words: pl.DataFrame, vocabulary: Vocabulary) -> pl.DataFrame:
    """Start a phrase at every word, and extend those that can go on by one word a round."""
    growing = words.select("text", "at", last="at", phrase="word")
    found = []
    for complete, openings in vocabulary.stages:
        found.append(growing.join(complete, on="phrase").drop("phrase"))
        growing = growing.filter(pl.col("phrase").is_in(openings), pl.col("last") + 1 < len(words))
        if growing.is_empty():
            break
        following = words.select("text", "at", "word")[growing["last"] + 1]
        growing = growing.with_columns(
            last=following["at"], phrase=pl.col("phrase") + " " + following["word"]
        ).filter(pl.col("text") == following["text"])
    return pl.concat(found)
