"""Rows under headings, each of which remembers where it came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from wearout.core.doubts import Doubt
from wearout.core.durations import HOURS_PER
from wearout.core.errors import InputError, place
from wearout.core.sources import SourceFile
from wearout.core.wording import listed, quoted
from wearout.tables import dates, numbers
from wearout.tables.dates import Ambiguity
from wearout.tables.durations import written_duration
from wearout.tables.sheet import ReadOptions
from wearout.tables.words import common_words, is_blank, unit_in

SET_ASIDE = pl.Schema(
    {"file": pl.String(), "sheet": pl.String(), "row": pl.Int64(), "reason": pl.String()}
)
_SAMPLE = 200


@dataclass(frozen=True)
class Table:
    """`cells` are text. `leaves` gives the lowest line of each heading that has several.

    Reading a column adds to `notes`, and records in `settled` what had to be decided.
    `doubts` are what could change the answer: they reach the first screen. So do those about
    a column's `lost` values, if it is among those `used`.
    """

    source: SourceFile
    sheet: str | None
    cells: pl.DataFrame
    rows: pl.Series
    options: ReadOptions
    set_aside: pl.DataFrame
    separator: str | None = None
    leaves: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settled: dict[str, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    lost: Mapping[str, Doubt] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def place(self) -> str:
        return place(self.file, self.sheet)

    @property
    def headings(self) -> list[str]:
        return self.cells.columns

    def error(
        self, cause: str, remedy: str, index: int | None = None, heading: str | None = None
    ) -> InputError:
        row = None if index is None else self.rows[index]
        return InputError(cause, remedy, file=self.file, sheet=self.sheet, row=row, column=heading)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def without(self, mask: pl.Series, reason: str | pl.Series) -> Table:
        """The table with the rows of `mask` set aside. A Series has a reason for every row."""
        mask = mask.fill_null(False)
        if not mask.any():
            return self
        dropped = pl.DataFrame({"row": self.rows.filter(mask)}).select(
            file=pl.lit(self.file),
            sheet=pl.lit(self.sheet, pl.String),
            row="row",
            reason=pl.lit(reason) if isinstance(reason, str) else reason.filter(mask),
        )
        return replace(
            self,
            cells=self.cells.filter(~mask),
            rows=self.rows.filter(~mask),
            set_aside=pl.concat([self.set_aside, dropped]).sort("row"),
        )

    def excluding(self, reasons: Sequence[str | None] | pl.Series) -> Table:
        """The table with the rows that have a reason set aside."""
        worded = pl.Series(reasons, dtype=pl.String)
        return self.without(worded.is_not_null(), worded)

    def sample(self, heading: str) -> pl.Series:
        """Some of the column's values, spread over its length."""
        values = self.cells[heading].drop_nulls()
        some = values.gather_every(max(1, len(values) // _SAMPLE)).to_list()
        return pl.Series(heading, [it for it in some if not is_blank(it)], pl.String)

    def kind(self, heading: str) -> str:
        """ "number", "date", "text" or "empty". Serial dates count as numbers."""
        values = self.sample(heading)
        if values.is_empty():
            return "empty"
        if numbers.are_mostly_numbers(values, unit_in(heading)):
            return "number"
        return "date" if self.holds_dates(heading) else "text"

    def holds_dates(self, heading: str) -> bool:
        return dates.are_mostly_dates(self.sample(heading))

    def unread(self, heading: str, values: pl.Series) -> pl.Series:
        """Which cells hold something, yet gave no value."""
        texts = self.cells[heading]
        if not values.has_nulls():
            return values.is_null()
        failed = texts.filter(values.is_null()).drop_nulls().unique()
        failed = failed.filter(~failed.str.to_lowercase().is_in(common_words("blanks")))
        if values.dtype == pl.Datetime:
            failed = pl.Series([it for it in failed if not dates.is_no_date(it)], dtype=pl.String)
        return texts.is_in(failed.implode()).fill_null(False)

    def numbers(self, heading: str, strict: bool = True) -> pl.Series:
        texts = self.cells[heading]
        if (plain := numbers.plain_numbers(texts, self.options.decimal)) is not None:
            return plain
        if len(signs := numbers.currencies_in(texts)) > 1:
            raise self.error(
                f"mixes the currencies {listed([sign.upper() for sign in signs])}",
                "Convert them to one.",
                heading=heading,
            )
        values = numbers.parse_numbers(
            texts,
            self.options.decimal,
            lambda text: self._decimal_mark(heading, text),
            unit_in(heading),
        )
        return self._checked(heading, values, strict, "a number", "1234.5")

    def dates(self, heading: str, strict: bool = True) -> pl.Series:
        values, order = dates.parse_dates(
            self.cells[heading], self.options.dates, lambda doubt: self._date_order(heading, doubt)
        )
        if order:
            self.settled["dates"] = order
            finding = f'The dates in "{heading}" are read {order}.'
            self.note(Doubt(finding, "Another order can be set.", "--dates ORDER"))
        return self._checked(heading, values, strict, "a date", "2024-12-31")

    def durations(
        self, heading: str, unit: str, default: str | None = None, strict: bool = True
    ) -> pl.Series:
        """In `unit`. A bare number is in the heading's unit, or else `default`, or else `unit`."""
        amounts, units = self.amounts_and_units(heading, strict)
        hours = units.fill_null(default or unit).replace_strict(HOURS_PER, return_dtype=pl.Float64)
        return amounts * (hours / HOURS_PER[unit])

    def amounts_and_units(self, heading: str, strict: bool = True) -> tuple[pl.Series, pl.Series]:
        """Durations as written. The unit is null where neither cell nor heading gives one."""
        texts, amounts = self.cells[heading], self.numbers(heading, strict=False)
        stated = unit if (unit := unit_in(heading)) in HOURS_PER else None
        units = pl.repeat(stated, len(self), dtype=pl.String, eager=True)
        others = texts.filter(amounts.is_null()).drop_nulls().unique()
        if written := {text: it for text in others if (it := written_duration(text))}:
            own = {text: it.amount for text, it in written.items()}
            amounts = amounts.fill_null(texts.replace_strict(own, default=None))
            own_units = {text: it.unit for text, it in written.items()}
            units = texts.replace_strict(own_units, default=None).fill_null(units)
        return self._checked(heading, amounts, strict, "a duration", "1.5, 1:30 or 90min"), units

    def _checked(
        self, heading: str, values: pl.Series, strict: bool, what: str, example: str
    ) -> pl.Series:
        if strict and (unread := self.unread(heading, values)).any():
            index = unread.arg_true()[0]
            raise self.error(
                f"{quoted(self.cells[heading][index])} is not {what}",
                f"Write it like {example}.",
                index,
                heading,
            )
        return values.alias(heading)

    def _decimal_mark(self, heading: str, text: str) -> str:
        """For a column in which every separator has three digits after it."""
        others = [it for it in self.headings if it != heading and self.kind(it) == "number"]
        shown = {mark for it in others for mark in numbers.marks_shown(self.sample(it))}
        # Beside whole numbers, as 160 beside 1.131, three decimals every time are suspect.
        beside_whole = self.sample(heading).str.contains(r"^[1-9]\d\d?$|^[1-9]\d\d$").any()
        usual = "." in text and self.separator != ";" and not beside_whole
        if len(shown) == 1:
            mark = shown.pop()
        elif not shown and (usual or self.separator == ","):
            mark = numbers.POINT
        else:
            raise self.error(
                f"{quoted(text)} could be in the thousands, or a number with three decimals",
                "Say what the decimal mark is: --decimal point or --decimal comma.",
                self.cells[heading].index_of(text),
                heading,
            )
        self.settled["decimal"] = mark
        finding = f'In "{heading}" the decimal mark is taken to be a {mark}.'
        self.note(Doubt(finding, "The other can be set.", "--decimal point|comma"))
        return mark

    def _date_order(self, heading: str, doubt: Ambiguity) -> str:
        if not doubt.mixed:
            shown = {order for it in self.headings for order in dates.orders_shown(self.sample(it))}
            if len(shown) == 1:
                return shown.pop()
            # No country puts the month first between full stops.
            if not shown and "." in doubt.text:
                return dates.DAY_FIRST
        starts = self.cells[heading].str.to_lowercase().str.starts_with(doubt.text)
        third = ", or year-first" if "year" in doubt.cause else ""
        raise self.error(
            f"the column {doubt.cause}, as in {quoted(doubt.text)}",
            f"Give --dates day-first or --dates month-first{third}.",
            starts.arg_max(),
            heading,
        )
