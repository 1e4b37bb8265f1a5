"""What a log's columns hold, and which role each has been given so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.records.numbering import distinct
from wearout.tables.layout import are_lost
from wearout.tables.roles import heading_match
from wearout.tables.table import Table
from wearout.tables.vocabulary import log_vocabulary
from wearout.tables.words import common_words

JOINER = " + "
# Enough rows to show how two columns relate, and few enough to look at every pair.
_ROWS = 30_000
# Shifted lines and slips of the hand break any rule now and then.
_NEARLY_ALL = 0.95


class Survey:
    """`found` is each role's heading. `helping` are the columns that are used without a role.

    The columns of the `rewritten` roles hold more than the file says, and must be found afresh.
    """

    def __init__(self, table: Table, given: frozenset[str]) -> None:
        self.table, self.given = table, given
        self.found: dict[str, str] = {}
        self.helping: set[str] = set()
        self.rewritten: set[str] = set()
        self.kind = cache(lambda heading: self.table.kind(heading))
        self.values = cache(self._values)
        self.counts = cache(self._counts)

    def _values(self, heading: str) -> pl.Series:
        return without_blanks(self.sampled(self.table.cells[heading]))

    @staticmethod
    def sampled(column: pl.Series) -> pl.Series:
        """The same rows of every column."""
        return column.sample(_ROWS, seed=0) if len(column) > _ROWS else column

    def _counts(self, heading: str) -> dict[str, int]:
        counts = self.values(heading).drop_nulls().rename("value").value_counts()
        return dict(counts.sort("count", "value", descending=[True, False]).rows())

    def unused(self, *freed: str) -> list[str]:
        """The columns that hold something and have no role, or one of the `freed` ones."""
        taken = {it for role, it in self.found.items() if role not in freed or role in self.given}
        free = (it for it in self.table.headings if it not in taken and it not in self.helping)
        return [it for it in free if self.kind(it) != "empty"]

    def open(self, role: str) -> bool:
        return role not in self.found and role not in self.given

    def assign(self, role: str, heading: str) -> None:
        self.found = {other: it for other, it in self.found.items() if it != heading}
        self.found[role] = heading

    def join(self, role: str, headings: Sequence[str]) -> None:
        """Give the role a column made of several, under their joined headings."""
        parts = [without_blanks(self.table.cells[it]) for it in headings]
        if role == "asset":
            # A bare number means little beside another.
            parts = [_labelled(part) for part in parts]
        joined = pl.select(pl.concat_str(parts, separator=" / ", ignore_nulls=True)).to_series()
        self.add(role, JOINER.join(headings), joined.replace("", None))
        self.helping.update(headings)

    def add(self, role: str, heading: str, values: pl.Series) -> None:
        if heading in self.table.headings:
            self.rewritten.add(role)
        cells = self.table.cells.with_columns(values.alias(heading))
        self.table, self.found[role] = replace(self.table, cells=cells), heading

    def doubt(self, finding: str, remedy: str, flag: str, gravity: Gravity = Gravity.PART) -> None:
        self.table.doubts.append(Doubt(finding, remedy, flag, gravity))

    def match(self, heading: str, role: str) -> float:
        return heading_match(self.table, heading, log_vocabulary()[role])

    def hints(self, heading: str, kind: str) -> float:
        return heading_match(self.table, heading, log_vocabulary("hints")[kind])

    def filled(self, heading: str) -> float:
        return self.values(heading).count() / len(self.values(heading))

    def share(self, heading: str, test: Callable[[str], object]) -> float:
        """Of the filled cells. In a column of very many values, the commonest stand for all."""
        counts = list(self.counts(heading).items())[:300]
        return sum(n for value, n in counts if test(value)) / max(sum(n for _, n in counts), 1)

    def is_coded(self, heading: str, most: int) -> bool:
        """Whether the column has a few values that recur."""
        distinct = len(self.counts(heading))
        return 1 < distinct <= min(most, self.values(heading).count() / 2)

    def is_prose(self, heading: str) -> bool:
        """Whether people typed the cells, and did not pick them from a list."""
        distinct, filled = len(self.counts(heading)), self.values(heading).count()
        wordy = self.share(heading, lambda it: sum(map(_is_word, it.split())) >= 3) > 0.5
        return wordy and (distinct > filled / 2 or distinct > 60)

    def follows(self, heading: str, key: str) -> bool:
        """Whether rows that agree under `key` nearly always agree under `heading`."""
        pairs = self.pairs(key, heading)
        keys = pairs.group_by("key").agg(rows=pl.sum("len"), usual=pl.max("len"))
        # A key's first row agrees with itself, which shows nothing.
        agreeing, later = (int((keys[it] - 1).sum()) for it in ("usual", "rows"))
        return len(keys) > 0 and agreeing >= _NEARLY_ALL * later

    def pairs(self, key: str, heading: str) -> pl.DataFrame:
        """How many rows (`len`) have each `key` with each `value`."""
        both = pl.DataFrame({"key": self.values(key), "value": self.values(heading)})
        return both.drop_nulls().group_by("key", "value").len()

    def about_assets(self, headings: Iterable[str]) -> list[str]:
        """Those columns that describe the machine, and not the order."""
        asset = self.found.get("asset")
        if asset is None or not self.is_coded(asset, _ROWS):
            return []
        return [it for it in headings if self.follows(it, asset)]


def without_blanks(cells: pl.Series) -> pl.Series:
    """Null for "N/A", "#REF!" and their like."""
    if not cells.count():
        return cells
    names = distinct(cells)[0] if cells.dtype == pl.Categorical else cells
    # Order numbers are all different, and none of these words ends in a digit.
    words = names.filter(~names.str.contains(r"[0-9]$")).unique()
    blanks = words.filter(words.str.to_lowercase().is_in(common_words("blanks")))
    blanks.append(names.filter(are_lost(names)))
    return cells.set(cells.is_in(blanks.implode()).fill_null(False), None) if len(blanks) else cells


def _is_word(text: str) -> bool:
    return len(text) >= 2 and (text.isalpha() or sum(map(str.isalpha, text)) >= 2)


def _labelled(part: pl.Series) -> pl.Series:
    return (f"{part.name} " + part).zip_with(part.str.contains(r"^\d+$").fill_null(False), part)
