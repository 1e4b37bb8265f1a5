"""Parts that the vocabulary lacks, recognised by how the log itself speaks of them."""

from __future__ import annotations

import polars as pl

from wearout.records.text.spelling import singulars
from wearout.records.text.vocabulary import RANK, TIER

_MOST_PARTS = 40
_MOST_WORDS = 3
_FEWEST_ORDERS = 5
_FEWEST_SLOTS = 4
_LEAST_SHARE_OF_LOG = 0.001
_LEAST_SHARE_AS_PART = 1 / 3
_NOUN_LIKE = r"^\p{L}{3,}$"


def candidate_phrases(nouns: pl.DataFrame) -> pl.DataFrame:
    """The phrases that name no known part: `text`, `words`, `typed`, and how each is used.

    One is `replaced` when it is what a verb of replacing acts on. It is used `as_part` then, when
    it is repaired, and when it stands before a symptom. It is `novel` if no group has its words,
    and `named` if the text is about it and gives no verb.
    """
    kind, word, action = pl.col("kind"), pl.col("word"), pl.col("action")
    carrier = (kind == "part") & (pl.col("rank") == TIER["carrier"])
    plain = kind.is_in(["word", "ordinary", "fluid"]) & (pl.col("last") == pl.col("at"))
    fit = (plain | carrier) & word.str.contains(_NOUN_LIKE)
    meant = pl.when("has_object").then("object").otherwise(True) & ~pl.col("placed")
    # In a story of the job, too many words follow a verb by chance.
    brief = ~pl.col("long")
    rows = nouns.filter(brief, ~pl.col("own") | pl.col("grouped")).with_columns(
        fit=fit,
        head=kind.is_in(["word", "ordinary"]),
        unknown=kind == "word",
        meant=meant,
        gerund=word.str.ends_with("ing") & ~pl.col("grouped"),
    )
    rows = rows.filter(~pl.col("phrase").is_in(rows.filter(~pl.col("fit"))["phrase"].implode()))
    phrases = (
        rows.group_by("phrase")
        .agg(
            pl.col("text", "action", "meant", "object").first(),
            pl.col("head", "ailing", "gerund").last(),
            pl.col("unknown", "grouped").any(),
            words=word,
            typed=pl.col("typed"),
            size=pl.len(),
        )
        .filter("head", ~pl.col("gerund"), pl.col("size") <= _MOST_WORDS)
        .filter(pl.col("unknown") | (pl.col("size") > 1))
    )
    # "Acme repairs" names a firm.
    acted_on = pl.col("object") & action.is_in(["overhaul", "repair"])
    acted_on |= pl.col("meant") & (action == "replace")
    return phrases.select(
        "text",
        pl.col("words").list.join(" "),
        pl.col("typed").list.unique(maintain_order=True).list.join(" "),
        replaced=(pl.col("meant") & (action == "replace")).fill_null(False),
        as_part=(acted_on | pl.col("ailing")).fill_null(False),
        named=pl.col("meant") & action.is_null(),
        grouped="grouped",
        novel=pl.col("unknown") & ~pl.col("grouped"),
    )


def word_digests() -> pl.Expr:
    """A text's wording is the sum of these. They are shortened, so that it cannot overflow."""
    return (pl.col("word").hash() // 2**16).cast(pl.Int64)


def unknown_names(nouns: pl.DataFrame) -> pl.DataFrame:
    """Each word that is no part, and each two side by side, with its `digest` and where it is."""
    fit = (pl.col("kind") == "word") & ~pl.col("own") & ~pl.col("long")
    single = nouns.filter(fit, pl.col("word").str.contains(_NOUN_LIKE)).select(
        "text", "typed", "grouped", pl.col("at").cast(pl.Int64), words="word", digest=word_digests()
    )
    double = single.join(single.with_columns(pl.col("at") - 1), on=["text", "at"]).with_columns(
        *(pl.concat_str(it, f"{it}_right", separator=" ") for it in ("typed", "words")),
        pl.col("digest") + pl.col("digest_right"),
        pl.col("grouped") | pl.col("grouped_right"),
    )
    return pl.concat([single, double.select(single.columns)])


def in_slots_of_parts(names: pl.DataFrame, read: pl.DataFrame) -> pl.DataFrame:
    """The unknown names that stand where known parts do in other texts, as candidates."""
    wording, level = pl.col("wording").fill_null(0), pl.col("level")
    kinds = read.drop_nulls("part").group_by(wording).agg(pl.col("part").n_unique())
    slots = kinds.filter(pl.col("part") > 1)["wording"].implode()
    texts = read.filter(pl.col("part").is_null(), pl.col("small_part").is_null())
    # A system keeps its own words: a ladder is access, however it is spoken of.
    of_a_part = (level == RANK["part"]) & (pl.col("group_at") - pl.col("at")).is_between(0, 1)
    names = (
        names.join(texts.select("text", "level", "group_at", wording), on="text")
        .filter(~pl.col("grouped") | of_a_part, ~(level <= RANK["assembly"]).fill_null(False))
        .with_columns(slot=wording - pl.col("digest"))
        .with_columns(fills=pl.col("slot").is_in(slots))
    )
    varied = pl.col("slot").filter("fills").n_unique().over("words") >= _FEWEST_SLOTS
    return names.filter(varied).select("text", "words", "typed", as_part="fills", slotted=True)


def frequent_parts(candidates: pl.DataFrame, orders: int, verbless: bool) -> pl.DataFrame:
    """`words`, `typed` and `name` of each phrase that is often used as a part.

    `candidates` has how many of the log's `orders` share each text, and whether it is `nameless`.
    A phrase that some group already covers is a part of its own only if it is often replaced,
    or often named in a log that is `verbless`.
    """
    count = pl.col("orders")
    fewest = max(_FEWEST_ORDERS, _LEAST_SHARE_OF_LOG * orders)
    candidates = candidates.with_columns(pl.col(pl.Boolean).fill_null(False))
    # A phrase that is found in both ways counts once in each text.
    candidates = candidates.sort("as_part", "replaced", "slotted", "typed").unique(
        ["text", "words"], keep="last"
    )
    if verbless:
        named = pl.col("named") & (pl.col("grouped") | pl.col("novel"))
        candidates = candidates.with_columns(pl.col("replaced", "as_part") | named)
    uses = candidates.group_by("words", "typed").agg(
        count.sum(),
        replaced=(count * pl.col("replaced")).sum(),
        as_part=(count * pl.col("as_part")).sum(),
        alone=(count * ((pl.col("novel") & pl.col("nameless")) | pl.col("slotted"))).sum(),
    )
    # Spellings that differ only in accents or number share the commonest one's name.
    typed = pl.col("typed")
    name = pl.when(typed.str.contains("s ")).then(typed).otherwise(singulars(typed))
    uses = uses.with_columns(stem=singulars(pl.col("words")), name=name).with_columns(
        pl.col("name").sort_by("orders", "name").last().over("stem")
    )
    chosen = (
        uses.group_by("name")
        .agg(pl.col("orders", "replaced", "as_part", "alone").sum())
        .filter(
            pl.max_horizontal("alone", "replaced") >= fewest,
            pl.col("as_part") >= _LEAST_SHARE_AS_PART * count,
        )
        .sort("orders", "name", descending=[True, False])
        .head(_MOST_PARTS)["name"]
    )
    # Beside "gripper", "gripper finger" is a piece.
    names = [it for it in chosen if not any(it.startswith(f"{other} ") for other in chosen)]
    return uses.filter(pl.col("name").is_in(names)).select("words", "typed", "name")
