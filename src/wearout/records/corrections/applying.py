"""What the corrections do to the orders. One that finds nothing is no error: exports move on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.names import keys_of, misspelling_of, name_key
from wearout.core.reuse import reused
from wearout.core.wording import counted, listed, quoted
from wearout.records.corrections.reading import AUTOMATIC, Corrections
from wearout.records.numbering import distinct
from wearout.records.registers import Register

Row = Mapping[str, Any]
_OF_ORDERS = pl.col("order").is_not_null() | pl.col("text").is_not_null()

_GIVEN = ("component", "position", "class")
_KEYS = {
    "assets": ["asset"],
    "components": ["asset", "class", "component", "position"],
    "meters": ["asset", "date"],
}


class Corrector:
    """Applies the rows in steps, assets first, and keeps count of those that found something."""

    def __init__(self, corrections: Corrections) -> None:
        self._rows = corrections.rows
        self._used: set[str] = set()
        self._slips: list[str] = []
        self._by_name = self._rows.filter(~_OF_ORDERS).to_dicts()
        self._numbered = self._rows.drop_nulls("order").with_columns(key=_order_key())

    def of_assets(self, orders: pl.DataFrame) -> pl.DataFrame:
        """`orders` with their right assets."""
        if self._rows.is_empty():
            return orders
        ids = orders.select("order")
        keys = reused(
            "order keys",
            lambda: ids["order"].hash().to_numpy().tobytes(),
            lambda: ids.select(id="order", key=_order_key()),
        )
        self._numbered = self._numbered.join(keys, on="key", maintain_order="left")
        self._used.update(self._numbered["place"])
        given = self._given(orders, "asset").cast(pl.Categorical)
        orders = orders.with_columns(given.fill_null(orders["asset"]))
        for row in self._renames("asset"):
            orders = _renamed(orders, "asset", self._chosen(orders, row, "asset"), row["rename"])
        return orders

    def of_components(self, orders: pl.DataFrame) -> pl.DataFrame:
        """`orders` with their right components, and a `given_class` and `given_position`."""
        nothing = pl.lit(None, pl.String)
        orders = orders.with_columns(given_class=nothing, moved=False)
        if self._rows.is_empty():
            return orders
        for row in self._rows.filter(pl.col("order").is_null(), _OF_ORDERS).to_dicts():
            chosen = self._chosen(orders, row, "asset", "text")
            orders = _set(orders, chosen, *(pl.lit(row[it], pl.String) for it in _GIVEN))
        for row in self._by_name:
            if row["rename"] and row["component"]:
                chosen = self._chosen(orders, row, "asset", "component")
                orders = _renamed(orders, "component", chosen, row["rename"])
                orders = _set(orders, chosen, nothing, pl.lit(row["position"], pl.String), nothing)
            if row["class"]:
                chosen = self._chosen(orders, self._as_renamed(row), "asset", "component")
                # A class for all of a part's orders is not meant for its servicing.
                chosen &= (orders["meaning"] == "corrective") | (row["class"] == "ignored")
                orders = _set(orders, chosen, nothing, nothing, pl.lit(row["class"]))
        given = [self._given(orders, role) for role in _GIVEN]
        given[0] = self._with_new_names(given[0].to_frame())["component"]
        return _set(orders, pl.repeat(True, len(orders), eager=True), *map(pl.lit, given))

    def of_registers(self, registers: Sequence[Register]) -> list[Register]:
        """A table may go on using an old name. Where it has both, the new name's row stands."""
        renamed = []
        for register in registers:
            rows = self._with_new_names(register.rows)
            names = _KEYS[register.kind]
            if not rows.equals(register.rows):
                changed = pl.any_horizontal(rows[it].ne_missing(register.rows[it]) for it in names)
                key = pl.struct(name_key(pl.col(it).cast(pl.String)) for it in names)
                later = pl.col("changed") & (pl.col("changed").rank("ordinal").over(key) > 1)
                spare = rows.with_columns(changed=changed).select(later).to_series()
                table = register.table.without(spare, "is of a name that was merged into another")
                register = replace(register, rows=rows.filter(~spare), table=table)
            renamed.append(register)
        return renamed

    def retirements(self, names: pl.DataFrame, orders: pl.DataFrame) -> pl.Series:
        """The day on which each of `names`, assets or items, went out of service."""
        days = pl.repeat(None, len(names), dtype=pl.Float64, eager=True)
        of_items = "component" in names.columns
        roles = ("asset", "component", "position") if of_items else ("asset",)
        for row in map(self._as_renamed, self._by_name):
            if row["retired"] is not None and bool(row["component"]) == of_items:
                day = row["retired"]
                if day == float("-inf"):
                    day = orders.filter(self._chosen(orders, row, *roles))["at"].max()
                days = days.set(self._chosen(names, row, *roles), day)
        return days

    def notes(self) -> tuple[list[str], list[str]]:
        """What was applied, and warnings of rows that look like slips."""
        if self._rows.is_empty():
            return [], []
        rows = self._rows.filter(pl.any_horizontal(pl.exclude("place", "note").is_not_null()))
        idle = rows.filter(~pl.col("place").is_in(self._used))
        notes = [f"{counted(len(rows) - len(idle), 'correction was', 'corrections were')} applied."]
        if len(idle):
            names = idle.select(pl.coalesce("order", "text", "component", "asset")).to_series()
            notes.append(
                f"{counted(len(idle), 'correction finds', 'corrections find')} nothing in this log:"
                f" {listed([quoted(it) for it in names.unique(maintain_order=True)])}."
            )
        return notes, list(dict.fromkeys(self._slips))

    def _given(self, orders: pl.DataFrame, role: str) -> pl.Series:
        if not self._numbered[role].count():
            return pl.repeat(None, len(orders), dtype=pl.String, eager=True).alias(role)
        last = self._numbered.drop_nulls(role).unique("id", keep="last")
        given = orders["order"].replace_strict(
            last["id"], last[role], default=None, return_dtype=pl.String
        )
        return given.alias(role)

    def _renames(self, role: str) -> list[Row]:
        return [
            row
            for row in self._by_name
            if row["rename"] and bool(row["component"]) == (role == "component")
        ]

    def _with_new_names(self, rows: pl.DataFrame) -> pl.DataFrame:
        for role in {"asset", "component"} & set(rows.columns):
            for row in self._renames(role):
                if role == "asset" or not row["asset"]:
                    old = name_key(pl.col(role)) == keys_of([row[role]])[0]
                    new = pl.when(old).then(pl.lit(row["rename"])).otherwise(role)
                    rows = rows.with_columns(new.alias(role))
        return rows

    def _as_renamed(self, row: Row) -> Row:
        names = {role: [row[role]] for role in ("asset", "component")}
        return {
            **row,
            **self._with_new_names(pl.DataFrame(names).cast(pl.String)).row(0, named=True),
        }

    def _chosen(self, rows: pl.DataFrame, row: Row, *roles: str) -> pl.Series:
        """Which of `rows` a correction names. A component's name may be that of a group."""
        chosen = pl.repeat(True, len(rows), eager=True)
        for role in filter(row.get, roles):
            if role == "text":
                text = rows["text"].cast(pl.String).str.to_lowercase().str.replace_all(r"\s+", " ")
                chosen &= text.str.contains(row["text"].lower(), literal=True).fill_null(False)
                continue
            name = (
                self._as_renamed(row)[role]
                if role == "asset" and roles != ("asset",)
                else row[role]
            )
            columns = [role, "group"] if role == "component" and "group" in rows else [role]
            known = pl.concat(rows[it].unique() for it in columns).drop_nulls()
            same = known.filter(pl.Series(keys_of(known)) == keys_of([name])[0]).implode()
            chosen &= rows.select(pl.any_horizontal(pl.col(columns).is_in(same))).to_series()
            if not same[0].len() and (meant := misspelling_of(name, known)) not in (
                None,
                row["rename"],
            ):
                finding = f"{row['place']}: the log has no {role} {quoted(name)}."
                self._slips.append(
                    Doubt(finding, f"Did you mean {quoted(meant or '')}?", gravity=Gravity.DETAIL)
                )
        chosen = chosen.fill_null(False)
        if chosen.any():
            self._used.add(row["place"])
        return chosen


def _order_key() -> pl.Expr:
    """A spreadsheet drops the leading zeros of a number."""
    return name_key(pl.col("order")).str.strip_chars_start("0")


def _renamed(orders: pl.DataFrame, role: str, chosen: pl.Series, name: str) -> pl.DataFrame:
    """A new name that the log already has is spelt as it is there."""
    known = orders[role].filter(~chosen).drop_nulls().unique()
    spelt = dict(zip(keys_of(known), known, strict=True)).get(keys_of([name])[0], name)
    return orders.with_columns(orders[role].set(chosen, spelt))


def _set(
    orders: pl.DataFrame,
    chosen: pl.Series,
    component: pl.Expr,
    position: pl.Expr,
    order_class: pl.Expr,
) -> pl.DataFrame:
    def given(value: pl.Expr, column: str) -> pl.Expr:
        meant = pl.lit(chosen) & value.is_not_null()
        return pl.when(meant & (value != AUTOMATIC)).then(value).otherwise(column).alias(column)

    named = orders.select(component).to_series().drop_nulls().unique()
    spelt = component
    if len(named):
        known = distinct(orders["component"])[0].drop_nulls()
        by_key = dict(zip(keys_of(known), known, strict=True))
        usual = [by_key.get(key, name) for key, name in zip(keys_of(named), named, strict=True)]
        spelt = component.replace(named, usual)
    corrected = orders.with_columns(
        given(spelt, "component").cast(pl.Categorical),
        given(position, "given_position"),
        given(order_class, "given_class"),
    )
    return corrected.with_columns(
        moved=pl.col("moved") | corrected["component"].ne_missing(orders["component"])
    )
