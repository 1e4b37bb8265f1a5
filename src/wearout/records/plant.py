"""The plant's assets and items: those in the log, joined to what the other tables say."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import ITEM, WHOLE_ASSET, first_misspelling, keys_of, name_key
from wearout.core.wording import listed, quoted
from wearout.records.numbering import as_text, distinct
from wearout.records.registers import FACTS, INTERVALS, TEXT_FACTS, Register
from wearout.records.text.assign import parts_named, positions_named
from wearout.study.settings import SETTINGS_FILE, ItemCosts

_ABOUT_ASSETS = ("in_service", "retired", "days_per_week", "hours_per_day", "usage")
_FACT_COLUMNS = (*FACTS, *(f"{fact}_unit" for fact in INTERVALS))
_LEAST_PARTICULAR_FIRST = (
    ["asset_class"],
    ["asset"],
    ["component"],
    ["asset_class", "component"],
    ["asset", "component"],
    ["component", "position"],
    ["asset_class", "component", "position"],
    ["asset", "component", "position"],
)
_OF_TASKS = (
    *("current_interval", "mandatory_interval", "min_reliability"),
    *("inspection_cost", "redesign_cost", "spare_cost"),
)
# A name that the log lacks is a slip if it is this like one that the table lacks.
_LIKE_A_SLIP = 0.75


def as_in_log(
    register: Register, role: str, known: Sequence[str], may_be_new: pl.Series | bool = False
) -> pl.Series:
    """The register's names, spelt as in `known`. A name that matches none is new, or an error."""
    names = register.rows[role]
    spelt = dict(zip(keys_of(known), known, strict=True))
    keys = pl.Series(keys_of(names), dtype=pl.String)
    matched = keys.replace_strict(spelt, default=None, return_dtype=pl.String)
    unmatched = matched.is_null() & names.is_not_null()
    refused = (
        unmatched & ~pl.Series([may_be_new] if isinstance(may_be_new, bool) else may_be_new)
    ).arg_true()
    slip = first_misspelling(
        names.filter(unmatched).to_list(), set(known) - set(matched), _LIKE_A_SLIP
    )
    if slip or len(refused):
        index = unmatched.arg_true()[slip[0]] if slip else refused[0]
        remedy = (
            did_you_mean(slip[1] if slip else names[index], known) or "Name it in the assets table."
        )
        raise register.error(f"the study has no {role} {quoted(names[index])}", remedy, index, role)
    return matched.fill_null(names).alias(role)


def _refuse_repeats(register: Register, rows: pl.DataFrame, keys: Sequence[str]) -> None:
    named = pl.struct(name_key(pl.col(key)) for key in keys)
    if (again := rows.select(~named.is_first_distinct()).to_series()).any():
        index = again.arg_true()[0]
        name = ", ".join(filter(None, rows.select(keys).row(index)))
        raise register.table.error(f"{quoted(name)} is listed twice", "Keep one row.", index)


def plant_assets(
    orders: pl.DataFrame, registers: Sequence[Register]
) -> tuple[pl.DataFrame, list[str]]:
    """A row per asset, sorted, with the facts that hold for all its items; and warnings."""
    facts = ("process", "asset_class", "asset_name")
    commonest = [pl.col(it).drop_nulls().mode().min() for it in facts if orders[it].count()]
    if commonest:
        logged = as_text(orders.group_by("asset").agg(commonest))
    else:
        logged = distinct(orders["asset"])[0].to_frame()
    logged = logged.select(
        "asset", *(it if it in logged else pl.lit(None, pl.String).alias(it) for it in facts)
    )
    stated = []
    for register in registers:
        names = as_in_log(register, "asset", logged["asset"].to_list(), may_be_new=True)
        rows = register.rows.with_columns(names).rename({"class": "asset_class"})
        _refuse_repeats(register, rows, ["asset"])
        if (backwards := rows["retired"] < rows["in_service"]).any():
            cause = "the asset is retired before it enters service"
            raise register.error(cause, "Correct a date.", backwards.arg_true()[0], "retired")
        stated.append(rows.with_columns(listed=True))
    blank = {
        **dict.fromkeys((*_ABOUT_ASSETS, *FACTS), pl.Float64),
        **{f"{fact}_unit": pl.String for fact in INTERVALS},
        **dict.fromkeys(TEXT_FACTS, pl.String),
        "listed": pl.Boolean,
    }
    assets = pl.concat([*stated, logged, pl.DataFrame(schema=blank)], how="diagonal")
    if stated:
        assets = assets.group_by("asset").agg(pl.all().drop_nulls().first())
    assets = assets.with_columns(pl.col("listed").fill_null(False)).sort("asset")
    for column in (it for it in ("process", "asset_class") if assets[it].count()):
        first = pl.col(column).first().over(name_key(pl.col(column)))
        assets = assets.with_columns(first.alias(column))
    unseen = assets.join(logged, on="asset", how="anti")["asset"].to_list() if stated else []
    warning = f"In the assets table but not in the log, so not planned: {listed(unseen)}."
    return assets, [warning] if unseen else []


def with_item_costs(items: pl.DataFrame, entries: Sequence[ItemCosts]) -> pl.DataFrame:
    """An entry for one asset wins over one for that component everywhere."""
    for entry in sorted(entries, key=lambda it: it.asset is not None):
        chosen = pl.lit(True)
        for role, name in (("asset", entry.asset), ("component", entry.component)):
            if name is not None:
                known = items.filter(chosen)[role].unique().sort()
                names = pl.col(role, "group") if role == "component" else pl.col(role)
                chosen &= pl.any_horizontal(name_key(names) == keys_of([name])[0]).fill_null(False)
                if items.filter(chosen).is_empty():
                    cause = f"costs.items names the {role} {quoted(name)}, which the log lacks"
                    raise InputError(cause, did_you_mean(name, known), file=SETTINGS_FILE)
        stated = {"failure_cost": entry.failure, "planned_cost": entry.planned}
        items = items.with_columns(
            pl.when(chosen).then(cost).otherwise(fact).alias(fact)
            for fact, cost in stated.items()
            if cost is not None
        )
    return items


def plant_items(
    orders: pl.DataFrame, assets: pl.DataFrame, registers: Sequence[Register]
) -> tuple[pl.DataFrame, list[str]]:
    """A row per item, sorted, with its facts; and warnings. `asset` is still its name.

    Of `orders` that are alike, one is enough.
    """
    renewed = pl.col("renews") & ~pl.col("failed")
    facts = pl.col("group").min(), pl.col("loose").any(), renewed.any().alias("renewed")
    logged = orders.filter("works").group_by(ITEM).agg(facts)
    components = pl.concat([logged["component"], logged["group"]]).drop_nulls().unique().sort()
    rules = [_rules(register, assets, components.to_list(), logged) for register in registers]
    pair, component = ["asset", "component"], pl.col("component")
    found = [logged, _twins(logged)] if logged["position"].count() else [logged]
    listed_items = _listed_items(rules, assets) if rules else logged.select(ITEM).clear()
    if len(listed_items):
        # A row with no position speaks of the items that there are, if there are any.
        known = pl.concat([logged.select(pair), logged.select("asset", component="group")])
        unplaced = listed_items.filter(pl.col("position").is_null())
        found += [listed_items.drop_nulls("position"), unplaced.join(known, on=pair, how="anti")]
    # A whole asset that the log shows being installed or replaced is itself the part.
    whole = component == WHOLE_ASSET
    placed = pl.col("position").is_not_null()
    loose = pl.when(whole).then(~pl.col("renewed").any()).otherwise(pl.col("loose") & ~placed)
    items = (
        pl.concat(found, how="diagonal")
        .group_by(ITEM)
        .agg(pl.col("group").min(), pl.col("loose", "renewed").any())
        .join(listed_items.select(*pair, listed=True).unique(), on=pair, how="left")
        .with_columns(pl.col("listed").fill_null(False), unplaced=~placed & placed.any().over(pair))
        .with_columns(mixed=loose | pl.col("unplaced"))
        .sort(ITEM)
        .join(
            assets.select("asset", "asset_class", *_FACT_COLUMNS), on="asset", maintain_order="left"
        )
    )
    for keys in _LEAST_PARTICULAR_FIRST:
        for each in rules:
            exact = _with_only(each, keys).select(*keys, *_FACT_COLUMNS)
            if "component" in keys:
                as_group = ["group" if key == "component" else key for key in keys]
                items = items.update(exact.rename({"component": "group"}), on=as_group)
            items = items.update(exact, on=keys)
    # Orders that give no side are no third part, to be given a task of its own.
    items = items.with_columns(pl.when(~pl.col("unplaced")).then(it).alias(it) for it in _OF_TASKS)
    new = sorted(set(items["component"].unique()) - set(components))
    warning = f"In the components table, but with no orders in the log: {listed(new)}."
    return items.drop("renewed", "loose", "asset_class"), [warning] if new else []


def _listed_items(rules: Sequence[pl.DataFrame], assets: pl.DataFrame) -> pl.DataFrame:
    """The items that the rules name, by their asset or by its class."""
    classes = assets.select("asset", "asset_class")
    return pl.concat(
        classes.join(each.select(key, "component", "position"), on=key).select(ITEM)
        for each in rules
        for key in ("asset", "asset_class")
    ).drop_nulls("component")


def _twins(logged: pl.DataFrame) -> pl.DataFrame:
    """The other side of each sided part. That it has not failed says much about the life."""
    position = pl.col("position")
    placed = logged.drop_nulls("position")
    sides = {"left": "right", "right": "left", "drive end": "non-drive end"}
    other = position.replace({**sides, "non-drive end": "drive end"})
    twins = placed.select("asset", "component", "group", position=other)
    return twins.join(placed, on=["component", "position"], how="semi")


def _rules(
    register: Register, assets: pl.DataFrame, components: Sequence[str], logged: pl.DataFrame
) -> pl.DataFrame:
    if logged["group"].count():
        names = _as_read_in_texts(register.rows["component"], components)
        register = replace(register, rows=register.rows.with_columns(names))
    rows = register.rows
    classes = assets["asset_class"].drop_nulls().unique().sort().to_list()
    placed = rows["asset"].is_not_null() | rows["class"].is_not_null()
    rows = rows.with_columns(
        as_in_log(register, "asset", assets["asset"].to_list()),
        as_in_log(register, "component", components, may_be_new=placed),
        as_in_log(register, "class", classes).set(rows["asset"].is_not_null(), None),
        position=positions_named(rows["position"]),
    ).rename({"class": "asset_class"})
    known = logged.select("component", "position").unique()
    strange = rows.with_row_index().filter(~placed, pl.col("position").is_not_null())
    if len(strange := strange.join(known, on=["component", "position"], how="anti")):
        index, name = strange["index"][0], strange["position"][0]
        cause = f"the log has no order for this component at the position {quoted(name)}"
        remedy = "Name the asset too, or leave the position blank to mean every one."
        raise register.error(cause, remedy, index, "position")
    _refuse_repeats(register, rows, ["asset", "asset_class", "component", "position"])
    return rows


def _as_read_in_texts(names: pl.Series, components: Sequence[str]) -> pl.Series:
    """A table may call a part what the orders call it: "VFD" for the speed drive."""
    known = keys_of(components)
    strange = names.filter(~pl.Series(keys_of(names), dtype=pl.String).is_in(known)).unique()
    if strange.is_empty():
        return names
    meant = parts_named(strange)
    found = pl.Series(keys_of(meant), dtype=pl.String).is_in(known).fill_null(False)
    return names.replace(strange.filter(found), meant.filter(found))


def _with_only(rules: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    names = ("asset", "asset_class", "component", "position")
    return rules.filter(pl.col(name).is_not_null() == (name in keys) for name in names)
