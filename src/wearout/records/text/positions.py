"""Which of several like parts a text means: its side, its end, its number."""

from __future__ import annotations

from collections import Counter

import polars as pl

from wearout.records.text.tokens import in_one_text

BOTH = "both"
# The ways in which like parts are told apart, in the order in which they are spoken.
AXES = {
    "side": ("left", "right"),
    "end": ("front", "rear"),
    "shaft_end": ("drive end", "non-drive end"),
    "height": ("upper", "lower"),
    "depth": ("inner", "outer"),
    "compass": ("north", "south", "east", "west"),
    "number": (),
}
_NUMBER_WORDS = ("no", "nr", "n", "num", "number", "numero", "pos", "position")
# A higher number is a tag or a part number.
_HIGHEST_NUMBER = 24
_SHORTHAND = (
    # A model's name, its number masked.
    (r"\b[lr]h ?0\w*", " "),
    (r"\b([lr])\s?[./]\s?h(?:[./]?s)?\b", "${1}h"),
    (r"\b(?:l\s?[&+/]\s?r|r\s?[&+]\s?l|r/l)\b", "lh rh"),
    (r"\b([lr])/?h?/?f( +\w|$)", "${1}h front${2}"),
    (r"\b(l)/?h?r\b|\b(r)/?hr\b", "${1}${2}h rear"),
    (r"([^\d\s&]\s+|^|\()([lr])(\)|$|\s+[^\s&r])", "${1}${2}h ${3}"),
    (r"#", " no "),
    # One word in brackets parts no phrase: "pump (left) guard".
    (r"\(\s*([\w/]+)\s*\)(\s*\w)", " ${1} ${2}"),
    # Elsewhere "de" is a word of three languages.
    (r"\bde( bearing| brg| seal)|(bearing |brg |seal )\(?de\b", "${2}d/e${1}"),
)
_ANY_SHORTHAND = r"[#(]|\b(?:[lr]h?[fr]?|de)\b|\b[lr]h0"

# The second of each pair is a common word too, so it is a position only where the first is used
# about as often: "LE" beside "LD", for lado esquerdo and lado direito.
_TWINS = (
    ("ld", "le", ("right", "left")),
    ("ld", "li", ("right", "left")),
    ("izq", "der", ("left", "right")),
    ("li", "re", ("left", "right")),
    ("loa", "la", ("nde", "d/e")),
)
_ANY_TWIN = r"\b(?:l[adei]|loa|izq|der|re)\b"
_AS_OFTEN = 1 / 3


def spelt_out(texts: pl.Series) -> pl.Series:
    """Lower-case texts, with "L.H.", "L+R", "#2" and the like as words that the vocabulary has."""
    texts = _with_twins(texts)
    if not len(chosen := texts.str.contains(_ANY_SHORTHAND).arg_true()):
        return texts
    longer = pl.lit(texts.gather(chosen))
    for pattern, words in _SHORTHAND:
        longer = longer.str.replace_all(pattern, words)
    return texts.clone().scatter(chosen, pl.select(longer).to_series())


def _with_twins(texts: pl.Series) -> pl.Series:
    found = texts.str.extract_all(_ANY_TWIN).explode().value_counts().rows()
    counts = Counter(dict(found))
    for witness, twin, meanings in _TWINS:
        if counts[twin] and counts[witness] >= _AS_OFTEN * counts[twin]:
            for word, meaning in zip((witness, twin), meanings, strict=True):
                texts = texts.str.replace_all(rf"\b{word}\b", meaning)
    return texts


def positions_in(tokens: pl.DataFrame) -> pl.DataFrame:
    """`text` and a column per axis. "|" joins two values on one axis; "both" sets `pair`."""
    kind, name = pl.col("kind"), pl.col("name")
    value = pl.col("word").cast(pl.UInt32, strict=False)
    counted = pl.col("word").shift().is_in(_NUMBER_WORDS) | (kind.shift() == "part")
    # "Pump P3" and "M2 motor": the letter is the part's initial.
    letter = pl.col("word").shift()
    for step in (2, -1):
        counted |= (kind.shift(step) == "part") & (name.shift(step).str.head(1) == letter)
    # Two numbers in a row are a date or a size.
    alone = ~((kind == "number") & in_one_text()).shift(-1, fill_value=False)
    numbers = (kind == "number") & in_one_text() & counted & alone
    said = tokens.select(
        "text",
        # A long text speaks of many places.
        name=pl.when("long")
        .then(None)
        .when(kind == "position")
        .then(name)
        .when(numbers & value.is_between(1, _HIGHEST_NUMBER))
        .then(pl.format("no. {}", value)),
    ).drop_nulls()
    stated = {
        axis: pl.when(name.is_in(values) if values else name.str.starts_with("no. ")).then(name)
        for axis, values in AXES.items()
    }
    found = (
        said.select("text", pair=name == BOTH, **stated)
        .group_by("text")
        .agg(
            pl.col("pair").any(),
            pl.col(*AXES).min(),
            pl.col(*AXES).max().name.suffix("_last"),
        )
    )
    return found.select(
        "text",
        "pair",
        *(
            pl.when(pl.col(axis) != pl.col(f"{axis}_last"))
            .then(pl.concat_str(axis, f"{axis}_last", separator="|"))
            .otherwise(axis)
            .alias(axis)
            for axis in AXES
        ),
    )
