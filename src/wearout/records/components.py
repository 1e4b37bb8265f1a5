"""Each order's component, position and class."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.doubts import Doubt, Gravity
from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import UNASSIGNED, WHOLE_ASSET, keys_of
from wearout.core.wording import counted, listed, percent, quoted
from wearout.records.classes.classing import with_classes
from wearout.records.classes.follow_ups import with_follow_ups
from wearout.records.classes.names import (
    CHANGE_OUT,
    FOLLOW_UP,
    IGNORED,
    INSPECTION,
    REPAIR,
    SERVICE,
    SIZES,
    Said,
)
from wearout.records.classes.placing import with_positions
from wearout.records.corrections.applying import Corrector
from wearout.records.numbering import as_text, numbered
from wearout.records.subjects import Subjects
from wearout.records.text.assign import positions_named
from wearout.study.settings import Parts

_class, _component, _meaning = pl.col("order_class"), pl.col("component"), pl.col("meaning")
# What a class in the corrections table makes of an order's work type.
_MEANINGS = {
    **dict.fromkeys((REPAIR, FOLLOW_UP, f"failed {CHANGE_OUT}"), "corrective"),
    f"planned {CHANGE_OUT}": "replacement",
    SERVICE: "preventive",
    INSPECTION: "inspection",
    IGNORED: "ignore",
}


@dataclass(frozen=True)
class Components:
    """`orders` gains the columns that `Log` describes, and `group`, `loose` and `works`.

    An order `works` on an item unless it is a service or an inspection.
    `found` lists the parts in the text.
    """

    orders: pl.DataFrame
    found: pl.DataFrame | None
    notes: list[str]
    warnings: list[str]


def with_components(subjects: Subjects, parts: Parts, corrector: Corrector) -> Components:
    orders = _renamed(subjects.orders, parts).with_columns(
        _component.fill_null(UNASSIGNED),
        given_position=positions_named(subjects.orders["position"]),
    )
    orders = _as_corrected(corrector.of_components(orders))
    orders = with_follow_ups(with_positions(_overruled(with_classes(orders))))
    works, corrective = _class.is_in([CHANGE_OUT, REPAIR, FOLLOW_UP]), _meaning == "corrective"
    orders = orders.with_columns(
        pl.col(*SIZES) * pl.when(_class != IGNORED).then("share"),
        component=pl.when(works | (_component != UNASSIGNED)).then(_component),
        works=works,
        failed=(_class == REPAIR) | ((_class == CHANGE_OUT) & corrective),
        renews=(_class == CHANGE_OUT) & ~pl.col("assumed"),
        installed=_meaning == "installed",
        loose=pl.col("loose") | pl.col("several"),
    )
    if not orders["failed"].any():
        raise InputError("the corrections leave no failure in the log", "Take some of them back.")
    from_text = subjects.named_in_text is not None
    return Components(
        orders,
        _summary(orders) if from_text else None,
        [*_source_note(orders, subjects.named_in_text), *_class_notes(orders)],
        _unplaced(orders),
    )


def _as_corrected(orders: pl.DataFrame) -> pl.DataFrame:
    """A given class is evidence for the part's other orders, and settles what the work was."""
    given, moved, said = pl.col("given_class"), pl.col("moved"), pl.col("said")
    if not orders.select((given.is_not_null() | moved).any()).item():
        return orders.with_columns(corrected=False)
    renewed = given.str.ends_with(CHANGE_OUT)
    meaning = given.replace_strict(_MEANINGS, default=None, return_dtype=pl.Categorical)
    planned = (given == CHANGE_OUT) & _meaning.is_in(["preventive", "inspection"])
    # An order that is moved to a component takes on what is known of that component.
    flags = [
        pl.when(moved)
        .then(pl.col(name).filter(~moved).first().over(_component).fill_null(usual))
        .otherwise(name)
        .alias(name)
        for name, usual in {"several": False, "loose": False, "placeable": True}.items()
    ]
    return orders.with_columns(
        *flags,
        group=pl.when(~moved).then("group"),
        corrected=given.is_not_null(),
        meaning=pl.coalesce(
            meaning, pl.when(planned).then(pl.lit("replacement", pl.Categorical)), _meaning
        ),
        given_class=pl.when(renewed).then(pl.lit(CHANGE_OUT)).otherwise(given),
        said=pl.when(renewed)
        .then(Said.REPLACED.value)
        .when(given.is_not_null())
        .then(Said.MENDED.value)
        .when(moved & (said == Said.PIECE) & (pl.col("action") == "replace"))
        .then(Said.UNSURE.value)
        .otherwise(said),
    )


def _overruled(orders: pl.DataFrame) -> pl.DataFrame:
    if not orders["corrected"].any():
        return orders
    return orders.with_columns(
        order_class=pl.coalesce(pl.col("given_class").cast(pl.Categorical), _class),
        why=pl.when("corrected").then(pl.lit("The corrections table says so.")).otherwise("why"),
        assumed=pl.col("assumed") & ~pl.col("corrected"),
    )


def _source_note(orders: pl.DataFrame, named_in_text: float | None) -> list[str]:
    if named_in_text is not None:
        finding = (
            "There is no component column, so components come from the orders' text:"
            f" {percent(named_in_text)} of the failures name one."
        )
        return [Doubt(finding, "Give the text no role to plan whole assets.", "--column text=")]
    if (orders["component"] == WHOLE_ASSET).all():
        return ["The log names no components, so each asset is one item."]
    return []


def _class_notes(orders: pl.DataFrame) -> list[str]:
    notes: list[str] = []
    corrective, preventive = _meaning == "corrective", _meaning == "preventive"
    chosen = [corrective & (_class == it) for it in (CHANGE_OUT, REPAIR, FOLLOW_UP)]
    chosen += [preventive, preventive & (_class == CHANGE_OUT)]
    shares = orders.select(
        pl.col("share").filter(it).sum().alias(str(n)) for n, it in enumerate(chosen)
    )
    change_outs, repairs, follow_ups, planned, renewing = map(round, shares.row(0))
    if repairs or follow_ups:
        kinds = [counted(change_outs, "change-out"), counted(repairs, "repair")]
        kinds += [counted(follow_ups, "follow-up")] if follow_ups else []
        notes.append(
            f"By their words and their size, the corrective orders are {listed(kinds)}. Only a"
            " change-out makes a part new. A corrections table overrules any order."
        )
    if planned:
        finding = (
            f"Of {counted(planned, 'preventive order')}, {renewing:,}"
            " count as replacing a part: those that name one, and whose text and size agree."
        )
        remedy = "Say that a work type is a replacement or an inspection to decide for all of it."
        notes.append(Doubt(finding, remedy, "--work-type VALUE=replacement"))
    return notes


def _unplaced(orders: pl.DataFrame) -> list[str]:
    if not orders["position"].count():
        return []
    part, placed = numbered(orders, "asset", "component"), orders["position"].is_not_null()
    has_places = pl.Series(np.bincount(part, placed.to_numpy())[part] > 0)
    chosen = has_places & ~placed & (orders["order_class"] == CHANGE_OUT) & ~orders["loose"]
    unplaced = orders.select("cost", "order", "text").filter(chosen)
    if unplaced.is_empty():
        return []
    dearest = unplaced.sort("cost", "order", descending=[True, False], nulls_last=True)
    finding = (
        f"{counted(len(unplaced), 'change-out does', 'change-outs do')} not say which side or"
        f" position, as with {quoted(dearest['text'][0] or dearest['order'][0])}, so the part that"
        " was renewed keeps its old age."
    )
    return [Doubt(finding, "Give the position in the corrections table.", gravity=Gravity.DETAIL)]


def _renamed(orders: pl.DataFrame, parts: Parts) -> pl.DataFrame:
    if not parts.rename:
        return orders
    names = pl.concat([orders["component"], orders["group"]]).drop_nulls().unique().sort().to_list()
    by_key = dict(zip(keys_of(names), names, strict=True))
    changes = {}
    for key, (old, new) in zip(keys_of(parts.rename), parts.rename.items(), strict=True):
        if key not in by_key:
            raise InputError(
                f"parts.rename names {quoted(old)}, which is no component of the log",
                did_you_mean(old, names),
            )
        changes[by_key[key]] = by_key.get(keys_of([new])[0], new)
    # A group's new name goes to each of its parts that has none of its own.
    by_name, by_group = (
        pl.col(it).replace_strict(changes, default=None, return_dtype=pl.Categorical)
        for it in ("component", "group")
    )
    return orders.with_columns(component=pl.coalesce(by_name, by_group, _component))


def _summary(orders: pl.DataFrame) -> pl.DataFrame:
    """Each component's failure orders, with its commonest words and one of its texts."""
    failures = orders.select("component", "matched", "text").filter(orders["failed"])
    spellings = failures.group_by("component", "matched").agg(pl.len(), pl.min("text"))
    return (
        as_text(spellings)
        .group_by("component", pl.col("matched").str.to_lowercase())
        .agg(pl.sum("len"), example=pl.min("text"))
        .sort("len", "matched", descending=[True, False])
        .group_by("component")
        .agg(
            orders=pl.sum("len"),
            matched=pl.col("matched").drop_nulls().head(6),
            example=pl.first("example"),
        )
        .sort("orders", "component", descending=[True, False])
    )
