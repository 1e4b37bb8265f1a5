"""Which rows of a sheet are its headings, and what they call each column."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise

from wearout.tables.dates import month_named
from wearout.tables.sheet import MergedRange
from wearout.tables.words import common_words, folded, is_blank, unit_named

Row = Sequence[str | None]
_MOST_HEADING_ROWS = 3
# A cell merged down the whole of the headings vouches for more.
_MOST_MERGED_ROWS = 12
_IN_VALUES = ("am", "pm", "t", "z", "e", "m", "r", "us", "a", "utc", "gmt", "年", "月", "日")


@lru_cache(maxsize=4096)
def is_value(cell: str | None) -> bool:
    """Whether a cell looks like a number, a date or a duration, and so unlike a heading."""
    if cell is None or len(cell) > 40 or not re.search(r"\d", cell):
        return False
    words = re.findall(r"[^\W\d]+", folded(cell))
    if len(re.findall(r"\d+", cell)) >= 2 and any(map(month_named, words)):
        return True
    if (
        cell[0].isalpha()
        and words
        and words[0] not in common_words("currencies")
        and "$" not in cell[:4]
    ):
        return False
    return all(
        word in _IN_VALUES or word in common_words("currencies") or unit_named(word)
        for word in words
    )


def _filled(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row) if cell is not None]


def _written_down(column: Row) -> list[str]:
    """The distinct lines of a heading. Letters one below the other make a word."""
    lines: list[str] = []
    for lone, run in groupby(filter(None, column), lambda cell: len(cell) == 1 and cell.isalpha()):
        cells = [" ".join(cell.split()) for cell in run]
        lines += ["".join(cells)] if lone and len(cells) > 2 else cells
    return list(dict.fromkeys(lines))


@dataclass(frozen=True)
class Top:
    """The first rows of a sheet. `numbers` are their row numbers, which show empty rows between."""

    rows: Sequence[Row]
    numbers: Sequence[int]
    merged: Sequence[MergedRange]
    known: Callable[[str], bool]

    @cached_property
    def value_columns(self) -> set[int]:
        found = set()
        for place, column in enumerate(zip(*self.rows, strict=True)):
            cells = [cell for cell in column if not is_blank(cell)]
            from_first = [is_value(cell) for cell in cells]
            below = from_first[from_first.index(True) :] if any(from_first) else []
            if below and (sum(below) > len(below) / 2 or is_value(cells[-1])) and self._most(cells):
                found.add(place)
        return found

    @staticmethod
    def _most(cells: Sequence[str | None]) -> bool:
        """Allowing for a few lines of title and heading."""
        return sum(map(is_value, cells)) >= (len(cells) - 4) / 2

    def _values(self, row: Row) -> int:
        return sum(is_value(row[place]) for place in self.value_columns)

    def _words_over_values(self, row: Row) -> int:
        return sum(not is_blank(row[it]) and not is_value(row[it]) for it in self.value_columns)

    def _known(self, row: Row) -> int:
        return sum(self.known(cell) for cell in row if cell is not None and len(cell) < 120)

    def _numbered(self, row: Row) -> bool:
        """Whether the row's numbers are headings: beside known ones, or a run such as 1, 2, 3."""
        figures = [str(row[it]) for it in sorted(self.value_columns) if is_value(row[it])]
        whole = [int(it) for it in figures if it.isdecimal()]
        run = len(whole) == len(figures) > 2 and all(
            after - before == 1 for before, after in pairwise(whole)
        )
        named = self._known([row[it] for it in self.value_columns])
        return (run and bool(self._known(row))) or (
            self._known(row) > 1 and bool(named) and len(figures) > 1
        )

    def heading_rows(self) -> tuple[int, int] | None:
        """The first and last positions, or None for a sheet that starts with its data."""
        main = self._main_row()
        if main is None:
            return None
        first = last = main
        while self._joined_by_merge(first - 1) and last - first + 1 < _MOST_MERGED_ROWS:
            first -= 1
        while self._joined_by_merge(last) and last - first + 1 < _MOST_MERGED_ROWS:
            if self._values(self.rows[last + 1]):
                break
            last += 1
        while last - first + 1 < _MOST_HEADING_ROWS and self._continues_below(last):
            last += 1
        while last - first + 1 < _MOST_HEADING_ROWS and self._continues_above(first, last):
            first -= 1
        return first, last

    def _main_row(self) -> int | None:
        widest = max(len(_filled(row)) for row in self.rows)
        scores: dict[int, float] = {}
        data_rows = 0
        for place, row in enumerate(self.rows):
            filled, words, values = _filled(row), self._words_over_values(row), self._values(row)
            labels = sum(str(row[it]).endswith(":") for it in filled)
            if not filled or (str(row[filled[0]])[:2] == "# " and self._known(row) < 2):
                continue
            if values > words / 3 and not (words and self._numbered(row)):
                data_rows += len(filled) > widest / 2 and not labels
                # Two rows of data may be part of a title block, but not if headings came first.
                if data_rows > (2 if scores and max(scores.values()) >= widest else 8):
                    break
            elif words or not self.value_columns:
                scores[place] = len(filled) + words + 2 * self._known(row) - labels / 2
                # In one column a title is as wide as a heading, and the heading is the later.
                scores[place] += place / 1000 if widest == 1 and not data_rows and words else 0
        if widest == 1 and self._values(self.rows[0]):
            return None
        return max(scores, key=lambda place: scores[place], default=None)

    def _joined_by_merge(self, upper: int) -> bool:
        return any(top <= upper < bottom for top, _, bottom, _ in self.merged)

    def _continues_below(self, last: int) -> bool:
        if last + 2 >= len(self.rows) or self.numbers[last + 1] != self.numbers[last] + 1:
            return False
        row = self.rows[last + 1]
        if self._joined_by_merge(last):
            return True
        if self._values(row) or not (words := self._words_over_values(row)):
            return False
        cells = [str(row[place]) for place in _filled(row)]
        units = sum(bool(unit_named(cell)) or cell[0] in "([" for cell in cells)
        lone_note = len(cells) == 1 and _filled(row) == _filled(self.rows[last])[:1] and not units
        return not lone_note and max(words, units, self._known(row)) > len(cells) / 2

    def _continues_above(self, first: int, last: int) -> bool:
        """A row of group names counts only where the headings below need it."""
        if first == 0 or self.numbers[first - 1] != self.numbers[first] - 1:
            return False
        if self._joined_by_merge(first - 1):
            return True
        row = self.rows[first - 1]
        filled = _filled(row)
        if not filled or any(is_value(row[it]) or str(row[it]).endswith(":") for it in filled):
            return False
        names = self.names(first, last)
        if filled == [next(place for place, name in enumerate(names) if name)]:
            return False
        repeated = len(set(filter(None, names))) < len(list(filter(None, names)))
        grouped = any(top == first - 1 and right > left for top, left, _, right in self.merged)
        completes = any(
            not names[it] or (self.known(f"{row[it]} {names[it]}") and not self.known(names[it]))
            for it in filled
        )
        return repeated or grouped or completes or all(unit_named(names[it]) for it in filled)

    def lines(self, first: int, last: int) -> list[list[str]]:
        """Each column's heading, line by line. A group's name covers the columns to its right."""
        rows = [list(row) for row in self.rows[first : last + 1]]
        for top, left, bottom, right in self.merged:
            if first <= top <= last and (bottom < last or left == right):
                rows[top - first][left : right + 1] = [rows[top - first][left]] * (right - left + 1)
        for level, row in enumerate(rows[:-1] if not self.merged else []):
            for place in range(1, len(row)):
                parent = all(above[place] == above[place - 1] for above in rows[:level])
                below = all(
                    any(it[side] for it in rows[level + 1 :]) for side in (place - 1, place)
                )
                if row[place] is None and parent and below:
                    row[place] = row[place - 1]
        return [_written_down(column) for column in zip(*rows, strict=True)]

    def names(self, first: int, last: int) -> list[str]:
        return [" ".join(lines) for lines in self.lines(first, last)]
