"""Names that match whatever their case and spacing."""

from __future__ import annotations

import bisect
import difflib
import re
from collections.abc import Iterable, Sequence

import polars as pl

WHOLE_ASSET = "(whole asset)"
UNASSIGNED = "unassigned"
# The columns that name an item. Join on them with `nulls_equal`, as most have no position.
ITEM = ("asset", "component", "position")
_NEIGHBOURS = 4


def part_label(component: str, position: str | None = None) -> str:
    return f"{component} ({position})" if position else component


def asset_labels(assets: pl.DataFrame) -> dict[str, str]:
    """For each of `Log.assets` that has a name beside its number, both: "Chiller 6 (C0406)"."""
    named = assets.filter(pl.col("asset_name") != pl.col("asset"))
    return dict(named.select("asset", label=pl.format("{} ({})", "asset_name", "asset")).rows())


def asset_kind() -> pl.Expr:
    """Without a class, machines are alike if their names are, as with Pump 1 and Pump 2."""
    stem = pl.col("asset").str.to_lowercase().str.replace_all(r"[\d\W_]+|\b\w$", "")
    return pl.col("asset_class").fill_null(stem)


def item_label(asset: str, component: str, position: str | None = None) -> str:
    return asset if component == WHOLE_ASSET else f"{asset} · {part_label(component, position)}"


def tidy(names: pl.Expr) -> pl.Expr:
    return names.str.replace_all(r"\s+", " ").str.strip_chars()


def name_key(names: pl.Expr) -> pl.Expr:
    """Spaces count only between digits, so that "Line 1 12" is not "Line 11 2"."""
    folded = tidy(names.str.normalize("NFKC")).str.to_uppercase()
    return folded.str.replace_all(r"(\D) ", "$1").str.replace_all(r" (\D)", "$1")


def keys_of(names: Iterable[str | None]) -> list[str]:
    return (
        pl.select(name_key(pl.lit(pl.Series(list(names), dtype=pl.String)))).to_series().to_list()
    )


def with_usual_spellings(rows: pl.DataFrame, column: str) -> pl.DataFrame:
    """`rows` with each name in `column` spelt the way it most often is."""
    counts = rows[column].rename("name").value_counts().drop_nulls().cast({"name": pl.String})
    name = pl.col("name")
    spelt = counts.with_columns(tidy(name)).with_columns(pl.col("count").sum().over(name))
    commonest = name.sort_by("count", name, descending=[True, False]).first()
    usual = spelt.select(commonest.over(name_key(name))).to_series()
    if usual.equals(counts["name"]):
        return rows
    kind = rows.schema[column]
    return rows.with_columns(pl.col(column).replace(counts["name"].cast(kind), usual.cast(kind)))


def misspelling_of(name: str, choices: Iterable[str], likeness: float = 0.85) -> str | None:
    """The choice that `name` is probably a slip for. "Pump 3" is no slip for "Pump 4"."""
    marks = _marks(name)
    alike = {choice.casefold(): choice for choice in choices if _marks(choice) == marks}
    nearest = difflib.get_close_matches(name.casefold(), alike, n=1, cutoff=likeness)
    return alike[nearest[0]] if nearest else None


def first_misspelling(
    names: Sequence[str], choices: Iterable[str], likeness: float
) -> tuple[int, str] | None:
    """The position of the first name that is a slip for one of very many choices, and that choice.

    A slip leaves the start of a name or its end, so only its neighbours in those orders are tried.
    """

    def forwards(name: str) -> tuple[list[str], str]:
        return _marks(name), name.casefold()

    def backwards(name: str) -> tuple[list[str], str]:
        return _marks(name), name.casefold()[::-1]

    listed = list(choices)
    orders = [(key, sorted((key(it), it) for it in listed)) for key in (forwards, backwards)]
    for position, name in enumerate(names):
        near = []
        for key, ordered in orders:
            own = key(name)
            at = bisect.bisect(ordered, (own, name))
            neighbours = ordered[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]
            near += [choice for (marks, _), choice in neighbours if marks == own[0]]
        if near and (meant := misspelling_of(name, near, likeness)):
            return position, meant
    return None


def _marks(name: str) -> list[str]:
    """The numbers and short words (A, B, LH, RH) that tell like things apart."""
    words = re.findall(r"\d+|[^\W\d]+", name.casefold())
    return [word.lstrip("0") for word in words if word.isdigit() or len(word) <= 3]
