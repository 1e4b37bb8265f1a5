"""What a text's verb is, which part it speaks of, and whether it means the part or a piece."""

from __future__ import annotations

import polars as pl

from wearout.records.text.spelling import singulars
from wearout.records.text.tokens import NOUNS, since_start_of
from wearout.records.text.vocabulary import TIER

# How much of the part the text means. UNSURE: a word of unknown meaning stands where a piece would.
ITSELF, UNSURE, PIECE = 0, 1, 2
_NEW = ("new", "novo", "nova", "nuevo", "nueva", "neuf", "neuve", "neu")
# The symptoms that a part does not come back from. The others are often cured by a repair.
_FATAL = ("burst", "worn", "seized or jammed", "broken")
_FATAL_WORDS = ("failed", "failure", "u/s", "unserviceable", "burnt", "hs", "kaputt", "queimado")
_TAKES_QUALIFIER = [TIER[tier] for tier in ("user", "machine", "wearing", "small")]
_OWNERS = [TIER[tier] for tier in ("machine", "unit", "assembly")]
# How many nouns away another of the same phrase may count.
_STEPS = (-3, -2, -1, 1, 2, 3)

_kind, _name, _rank = pl.col("kind"), pl.col("name"), pl.col("rank")
_is_part = _kind == "part"


def with_objects(tokens: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The nouns, with their text's `action` and which are its `object`; and each text's verbs.

    A verb's object is the first phrase after it. With none there, it is whatever the text names.
    """
    verbs = _verbs(tokens)
    nouns = (
        tokens.with_columns(
            ailing=(
                (_kind == "symptom") & _name.is_not_null() & (pl.col("clause").diff() == 0)
            ).shift(-1)
        )
        .filter(_kind.is_in(NOUNS))
        .join(
            verbs.select("text", "action", "verb_at", "verb_clause"),
            on="text",
            how="left",
            maintain_order="left",
        )
    )
    follows = (pl.col("at") > pl.col("verb_at")) & ~pl.col("placed")
    objects = _first_of_text(nouns.filter(follows)).select("text", object="phrase")
    nouns = nouns.join(objects, on="text", how="left", maintain_order="left").with_columns(
        has_object=pl.col("object").is_not_null(),
        object=(pl.col("object") == pl.col("phrase")).fill_null(False),
    )
    return nouns, verbs.drop("verb_at", "verb_clause")


def _verbs(tokens: pl.DataFrame) -> pl.DataFrame:
    """`action`, whether a symptom is `fatal` (null with none), and two of the marks."""

    def marked(name: str) -> pl.Expr:
        return (_kind == "mark") & (_name == name)

    verb, symptom = _kind == "action", _kind == "symptom"
    earlier = verb & since_start_of("clause", marked("after"))
    # "Leak on new pump" and "new pump leaking" replace nothing.
    ails = (pl.when(symptom).then("clause").backward_fill() == pl.col("clause")).fill_null(False)
    describes = pl.col("word").is_in(_NEW) & (ails | (_kind.shift() == "place"))
    flags = tokens.select(
        "text",
        "at",
        "clause",
        "name",
        "rank",
        done=verb & ~earlier & ~describes.fill_null(False),
        fatal=pl.when(symptom).then(_name.is_in(_FATAL) | pl.col("word").is_in(_FATAL_WORDS)),
        sequel=marked("sequel") | (earlier & _name.is_in(["replace", "overhaul", "repair"])),
        unreal=marked("unreal"),
        spare=marked("spare"),
        free=marked("free"),
    ).filter(pl.col("name").is_not_null())
    done = _first_of_text(flags.filter("done").sort("text", "rank", "at"))
    idle = pl.col("unreal") | (pl.col("spare") & (_name == "overhaul"))
    return (
        flags.group_by("text")
        .agg(pl.col("fatal", "sequel", "unreal", "spare", "free").max())
        .join(
            done.select("text", "name", verb_at="at", verb_clause="clause"), on="text", how="left"
        )
        .select(
            "text",
            "verb_at",
            "verb_clause",
            "fatal",
            "sequel",
            "free",
            action=pl.when(idle).then(pl.lit("inspect")).otherwise(_name),
        )
    )


def subjects(nouns: pl.DataFrame, *, small: bool) -> pl.DataFrame:
    """The part that each text is about, among the small parts or among the others.

    `text`, `part`, `tier`, its words `at` to `last`, its `english` spelling, its `extent`, and a
    `qualifier` that may tell it from its like, with the `label` that the two make.
    """
    holder = _rank.is_in([TIER["assembly"], TIER["carrier"]])
    at = pl.col("at").cast(pl.Int64)
    best = _first_of_text(
        nouns.with_columns(owning=since_start_of("phrase", pl.col("of") & pl.col("apart")))
        .filter(_is_part, (_rank == TIER["small"]) == small)
        .sort(
            "text",
            _rank != TIER["user"],
            _rank == TIER["carrier"],
            ~pl.col("object"),
            "placed",
            "phrase",
            holder,
            # "Pump motor" is a motor, but "moteur pompe" and "motor of the pump" are too.
            "owning",
            pl.when("romance").then(at).otherwise(-at),
        )
    )
    # "Bearing on motor" is the "motor bearing" of other orders.
    owning = nouns.select(_is_part & _rank.is_in(_OWNERS) & ~pl.col("own")).to_series()
    owners = _first_of_text(nouns.select("text", owner="name").filter(owning))
    best = best.join(owners, on="text", how="left")
    owner = pl.when(_rank == TIER["wearing"]).then("owner")
    return best.select(
        "text",
        "at",
        "last",
        "english",
        "extent",
        "own",
        part="name",
        tier="rank",
        qualifier=pl.coalesce("qualifier", owner),
        label=pl.coalesce("label", pl.concat_str(owner, "name", separator=" ")),
        unknown_qualifier=pl.col("unknown_qualifier").fill_null(False),
    )


def other_objects(nouns: pl.DataFrame) -> pl.DataFrame:
    """`text`, and the `extent` of a part that the text leaves unnamed, by its other nouns."""
    meant = pl.when("has_object").then("object").otherwise(~pl.col("placed"))
    return nouns.select("text", extent=pl.when(meant).then("as_piece")).group_by("text").max()


def _as_piece() -> pl.Expr:
    """How surely a noun beside a part is a piece of it. A leak of oil is a symptom, not a piece."""
    # In "heater cold; replaced", nothing before the pause is what the verb acts on.
    acts = (pl.col("has_object") | (pl.col("clause") >= pl.col("verb_clause"))).fill_null(False)
    leak = (_kind == "fluid") & (pl.col("action").is_null() | (~acts & pl.col("ailing")))
    told_before = pl.col("action").is_not_null() & ~acts & _kind.is_in(["word", "ordinary"])
    return (
        pl.when(pl.col("own") | leak | (told_before & ~pl.col("grouped")))
        .then(ITSELF)
        .when(_kind.is_in(["part", "piece", "fluid"]) | pl.col("grouped"))
        .then(PIECE)
        .otherwise(UNSURE)
        .cast(pl.Int8)
    )


def with_extents(nouns: pl.DataFrame) -> pl.DataFrame:
    """Each noun's extent and qualifier, were it the part that its text is about."""

    def beside(value: pl.Expr, step: int) -> pl.Expr:
        return pl.when(f"with {step}").then(value.shift(step))

    def by_language(head_first: pl.Expr, head_last: pl.Expr) -> pl.Expr:
        return pl.when("romance").then(head_first).otherwise(head_last)

    # What holds a part may be written after it, as stores do: "cylinder boom".
    holder = _is_part & _rank.is_in([TIER["assembly"], TIER["carrier"]])
    # Polars works an expression out again wherever it is used, so each step is kept as a column.
    nouns = nouns.with_columns(
        (pl.col("phrase").shift(step) == pl.col("phrase")).alias(f"with {step}") for step in _STEPS
    ).with_columns(
        as_piece=_as_piece(),
        holder=holder.fill_null(False),
        # A piece may also come first, as stores write it: "bolt sprocket".
        minor=(_kind == "piece") | (_is_part & (_rank == TIER["small"])),
        takes=_rank.is_in(_TAKES_QUALIFIER),
        # "Pump motor" and "moteur pompe" share a qualifier and an English label.
        key=pl.when(~pl.col("own")).then(pl.when(_is_part).then(_name).otherwise("word")),
    )
    piece, holder, minor, takes, key = map(pl.col, ("as_piece", "holder", "minor", "takes", "key"))
    nouns = nouns.with_columns(
        held=beside(holder, -1).fill_null(False) & ~holder,
        just_before=beside(minor, 1) & ~(beside(pl.col("qualifies"), 1) & takes),
        other=pl.when(~pl.col("placed") & (pl.col("object") | ~pl.col("has_object")))
        .then(piece)
        .max()
        .over("text"),
    )
    held, just_before = pl.col("held"), pl.col("just_before")
    following = pl.max_horizontal(
        pl.when(~held).then(beside(piece, -1)), beside(piece, -2), beside(piece, -3)
    )
    preceding = pl.max_horizontal(beside(piece, step) for step in (1, 2, 3))
    after = pl.when(beside(pl.col("of"), -1)).then(ITSELF).otherwise(following)
    before = pl.max_horizontal(
        pl.when("apart").then(beside(piece, 1)),
        pl.when(just_before | beside(minor, 2) | beside(minor, 3)).then(PIECE),
    )
    elsewhere = pl.col("has_object") & ~pl.col("object")
    extent = pl.max_horizontal(
        by_language(preceding, pl.max_horizontal(after, before)),
        pl.when(elsewhere | pl.col("placed")).then("other"),
        pl.lit(ITSELF),
    )
    previous = pl.when(~pl.col("apart") & ~just_before).then(beside(key, 1))
    nouns = nouns.with_columns(
        extent=extent.cast(pl.Int8),
        previous=previous,
        reversed=pl.col("romance") | (held & previous.is_null()),
        # An abbreviation is spelt out, but a word is not bent to one that it resembles.
        spelt=pl.when(_is_part | (pl.col("word").str.len_chars() > pl.col("typed").str.len_chars()))
        .then(key)
        .otherwise(singulars(pl.col("typed"))),
    )

    def of_qualifier(value: pl.Expr) -> pl.Expr:
        return pl.when("reversed").then(beside(value, -1)).otherwise(beside(value, 1))

    nouns = nouns.with_columns(
        qualifier=pl.when(takes).then(
            pl.when("reversed").then(beside(key, -1)).otherwise("previous")
        ),
        unknown_qualifier=of_qualifier((_kind == "word") & ~pl.col("grouped")),
        as_typed=of_qualifier(pl.col("typed")),
        of_part=of_qualifier(_is_part),
        spelt=of_qualifier(pl.col("spelt")),
    ).drop(
        "holder",
        "minor",
        "takes",
        "key",
        "held",
        "just_before",
        "previous",
        "reversed",
        *(f"with {step}" for step in _STEPS),
    )
    qualifier, typed, as_typed = pl.col("qualifier"), pl.col("typed"), pl.col("as_typed")
    return nouns.with_columns(
        label=pl.when(qualifier.is_null())
        .then(None)
        .when(pl.col("of_part") | (pl.col("english").is_not_null() & ~pl.col("romance")))
        .then(pl.concat_str("spelt", pl.coalesce("english", "name"), separator=" "))
        # The two halves of a German compound come from one typed word.
        .when(as_typed == typed)
        .then(typed)
        .otherwise(
            by_language(
                pl.concat_str(typed, as_typed, separator=" "),
                pl.concat_str(as_typed, typed, separator=" "),
            )
        )
    )


def _first_of_text(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter((pl.col("text").diff() != 0).fill_null(True))
