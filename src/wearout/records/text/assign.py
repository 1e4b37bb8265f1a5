"""The component, the position and the kind of job that each work order's text speaks of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from wearout.records import numbering
from wearout.records.numbering import Codes
from wearout.records.text.frequent import (
    candidate_phrases,
    frequent_parts,
    in_slots_of_parts,
    unknown_names,
    word_digests,
)
from wearout.records.text.grammar import ITSELF, other_objects, subjects, with_extents, with_objects
from wearout.records.text.groups import groups_named
from wearout.records.text.matching import find_terms, read_words
from wearout.records.text.naming import FEWEST_QUALIFIED, is_verbless, with_names
from wearout.records.text.positions import AXES, BOTH, positions_in, spelt_out
from wearout.records.text.tokens import in_romance, phrased, tokens_of
from wearout.records.text.vocabulary import RANK, Vocabulary, load_vocabulary

# Bounds the memory that a log of millions of different texts takes.
_TEXTS_AT_ONCE = 100_000
_MOST_CHARACTERS = 500
# For each batch of texts, the phrases and the words in it that may be parts.
_Clues = list[list[pl.DataFrame]]
_COLUMNS = (
    *("component", "group", "matched", "several", "of_part", "part", "extent"),
    *("action", "fatal", "sequel", "free", "wording", "pair", *AXES),
)


def assign_components(
    texts: pl.Series,
    extra_terms: Mapping[str, Sequence[str]],
    asset_names: Sequence[str] = (),
    *,
    learns: bool = True,
) -> pl.DataFrame:
    """One row per text.

    - `component`, the `group` that it is in, and the words that `matched`
    - `of_part`: the component is a part, not a group
    - `several`: the name is likely to cover several parts of one asset
    - `part`: the kind of part, null for a group; `extent`: how much of it is meant (see grammar.py)
    - `action`: the verb's kind; `fatal`: of the symptom, null with none
    - `sequel`: to an earlier job; `free`: someone else paid
    - `wording`: equal for texts that differ only in part, position and numbers; 0 with no others
    - `pair` and a column per axis: see positions.py

    `extra_terms` maps a component to terms that win over the packaged ones. The words of
    `asset_names` are never taken for parts merely because they are frequent, and no words are
    unless it `learns`.
    """
    answers, place = read_texts(texts, extra_terms, asset_names, learns=learns)
    return answers[place]


def read_texts(
    texts: pl.Series,
    extra_terms: Mapping[str, Sequence[str]],
    asset_names: Sequence[str] = (),
    *,
    learns: bool = True,
) -> tuple[pl.DataFrame, Codes]:
    """As `assign_components`, with a row per different text; and each text's place among them."""
    vocabulary = load_vocabulary(extra_terms)
    numbered = any(map(str.isdigit, str(dict(extra_terms))))
    written = texts.cast(pl.String).fill_null("").str.head(_MOST_CHARACTERS)
    if not numbered:
        # Tags and order numbers would make every text different.
        written = written.str.replace_all(r"[0-9]{3,}", "0")
    written, place = numbering.distinct(written)
    plain = spelt_out(written.str.to_lowercase())
    distinct = pl.DataFrame({"plain": plain, "orders": np.bincount(place).astype(np.uint32)})
    # The first batch tells the language, so it must not be only the log's first years.
    distinct = distinct.with_row_index("text")[written.hash().arg_sort()]
    stems = pl.Series(asset_names, dtype=pl.String).str.replace_all(r"[0-9]+", " ").unique()
    asset_words = read_words(stems, vocabulary)["word"].unique() if len(stems) else stems

    read, romance, clues = _read(distinct, vocabulary, asset_words, learns=learns)
    if learns and len(learned := _learned(read, clues, len(texts))):
        again = pl.col("text").is_in(_holding(distinct, learned["typed"]).implode())
        vocabulary = vocabulary.with_parts(learned["words", "name"].unique().sort("words").rows())
        reread, *_ = _read(distinct.filter(again), vocabulary, asset_words, romance)
        read = pl.concat([read.filter(~again), reread])
    answers = with_names(read).sort("text").select(_COLUMNS)
    wording = pl.col("wording").cast(pl.UInt32, wrap_numerical=True)
    return answers.with_columns(wording=wording.rank("dense") * (wording != 0)), place


def positions_named(names: pl.Series) -> pl.Series:
    """Positions as a table gives them ("LH", "Left", "2"), spelt as those from texts are."""
    distinct = names.drop_nulls().unique()
    if distinct.is_empty():
        return names
    lower = distinct.str.to_lowercase()
    spoken = lower.str.replace(r"^(\d+)$", "no $1").str.replace(r"^de$", "d/e")
    read = assign_components(spoken, {})
    plain = (pl.col("wording") == 0) | (pl.col("number").is_not_null() & pl.col("part").is_null())
    words = pl.concat_str(*AXES, separator=" ", ignore_nulls=True)
    spelt = read.select(pl.when(plain & (words != "")).then(words).otherwise(lower))
    return names.replace(distinct, spelt.to_series())


def parts_named(names: pl.Series) -> pl.Series:
    """What a log that often spoke of these parts would call them. Null for a piece or a group."""
    read = assign_components(pl.concat([names] * FEWEST_QUALIFIED), {}).head(len(names))
    itself = pl.col("of_part") & (pl.col("extent") == ITSELF)
    return read.select(pl.when(itself).then("component")).to_series()


def tells_positions(values: pl.Series) -> bool:
    """Whether a column holds sides and ends, and not, say, the codes of places in the plant."""
    known = "|".join((BOTH, r"no\. ", *(it for names in AXES.values() for it in names)))
    named = positions_named(values.drop_nulls()).str.contains(f"^({known})")
    return bool(2 * named.sum() > len(named))


def _learned(read: pl.DataFrame, clues: _Clues, orders: int) -> pl.DataFrame:
    phrases, unknown = map(pl.concat, zip(*clues, strict=True))
    candidates = pl.concat([phrases, in_slots_of_parts(unknown, read)], how="diagonal")
    vague = (pl.col("level") >= RANK["frequent"]).fill_null(True)
    nameless = read.select("text", "orders", nameless=vague)
    return frequent_parts(candidates.join(nameless, on="text"), orders, is_verbless(read))


def _read(
    texts: pl.DataFrame,
    vocabulary: Vocabulary,
    asset_words: pl.Series,
    romance: bool | None = None,
    *,
    learns: bool = False,
) -> tuple[pl.DataFrame, bool, _Clues]:
    """All that each text says by itself, `romance`, and clues if it `learns`."""
    read: list[pl.DataFrame] = []
    clues: _Clues = []
    for first in range(0, max(len(texts), 1), _TEXTS_AT_ONCE):
        batch = texts.slice(first, _TEXTS_AT_ONCE)
        words = read_words(batch["plain"], vocabulary)
        found = find_terms(words, vocabulary)
        romance = in_romance(found, len(batch)) if romance is None else romance
        tokens = tokens_of(words, found, asset_words, romance)
        nouns, verbs = with_objects(phrased(tokens))
        nouns = with_extents(nouns)
        said = batch.select("orders", number_in_log="text").with_row_index("text")
        for facts in (
            groups_named(found, words),
            verbs,
            subjects(nouns, small=False),
            subjects(nouns, small=True).select("text", pl.exclude("text").name.prefix("small_")),
            other_objects(nouns).rename({"extent": "other_extent"}),
            positions_in(tokens),
            _wordings(tokens),
        ):
            said = said.join(facts, on="text", how="left")
        read.append(said.drop("text").rename({"number_in_log": "text"}))
        if learns:
            in_log = pl.lit(batch["text"]).gather(pl.col("text"))
            clues.append(
                [it(nouns).with_columns(text=in_log) for it in (candidate_phrases, unknown_names)]
            )
    return pl.concat(read), bool(romance), clues


def _holding(texts: pl.DataFrame, phrases: pl.Series) -> pl.Series:
    first_words = phrases.str.split(" ").list.first().unique().to_list()
    return texts.filter(pl.col("plain").str.contains_any(first_words))["text"]


def _wordings(tokens: pl.DataFrame) -> pl.DataFrame:
    others = tokens.filter(~pl.col("kind").is_in(["part", "position", "number"]), ~pl.col("own"))
    return others.select("text", wording=word_digests()).group_by("text").sum()
