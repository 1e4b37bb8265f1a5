"""Where to look for a cause, with what the orders say of it."""

from __future__ import annotations

from collections import Counter

import polars as pl

from wearout.core.days import date_of
from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.names import UNASSIGNED, asset_kind
from wearout.core.reuse import once_per
from wearout.core.wording import amount, counted, listed, number, percent, quoted
from wearout.planning.actions.action import Action
from wearout.planning.actions.findings import Finding, findings
from wearout.planning.actions.orders import orders_of
from wearout.planning.pipeline import Schedule
from wearout.planning.words import Row, Words
from wearout.review.repeats import REPEAT_DAYS
from wearout.review.symptoms import symptoms_of

_TASKS = {
    "bad actor": "Find why it fails so often",
    "worsening": "Find why it is getting worse",
    "repeats": "Find why repairs do not last",
    "early failures": "Check the new parts and their fitting",
}
_ALSO = {
    "bad actor": "It also fails more than its like.",
    "worsening": "It is also getting worse.",
    "repeats": "Its failures also come in runs.",
    "early failures": "New parts also fail early.",
}
_MOST_ORDERS, _SAMPLED_TEXTS, _NEARLY_ALL = 200, 1000, 0.9
# A fault is common in this share of the orders, and an order dear at this many times the median.
_COMMON, _DEAR = 0.1, 1.5
_MUCH = 0.25


@once_per("assessment")
def investigate_actions(schedule: Schedule) -> list[Action]:
    subjects, words = findings(schedule), Words.of(schedule)
    if not subjects:
        return []
    orders = [_recent_orders(schedule, first) for first, *_ in subjects]
    symptoms = symptoms_of(pl.concat([it["text"] for it in orders]))
    boilerplate = _boilerplate(schedule.study.require_log().orders["text"])
    actions, seen = [], 0
    for (first, *others), own in zip(subjects, orders, strict=True):
        own, seen = own.with_columns(symptoms.slice(seen, len(own))), seen + len(own)
        item = int(first.items[0])
        kind = schedule.assessment.items.histories.items[item].select(asset_kind()).item()
        row = schedule.evidence.row(item, named=True) | {"kind": kind}
        also = [_ALSO[it.pattern] for it in others[:1]]
        said = [
            _evidence(first, row, words),
            *also,
            _start(schedule, first),
            _symptoms(own, boilerplate),
            _dearest(schedule, own),
        ]
        actions.append(
            Action(
                "investigate",
                None if first.scope == "part" else row["asset"],
                None if first.scope == "asset" else row["component"],
                row["position"] if first.scope == "item" else None,
                _TASKS[first.pattern],
                " ".join(filter(None, said)),
                first.worth or None,
                orders=tuple(_dearest_first(own)["order"]),
                ceiling=True,
            )
        )
    return actions


def _recent_orders(schedule: Schedule, finding: Finding) -> pl.DataFrame:
    orders = (
        orders_of(schedule, finding.items.tolist())
        .filter("of_failure")
        .unique("order", maintain_order=True)
    )
    if schedule.study.require_log().dated:
        orders = orders.filter(pl.col("at") >= pl.max("at") - finding.years * DAYS_PER_YEAR)
    return orders.tail(_MOST_ORDERS)


def _evidence(finding: Finding, row: Row, words: Words) -> str:
    if finding.pattern == "early failures":
        window = words.time(row["early_window"])
        return f"About {percent(finding.count)} of new parts fail within {window}."
    count, usual = int(finding.count), number(finding.usual, 1 if finding.usual < 1 else 2)
    months = round(12 * finding.years)
    time = f"{number(finding.years, 2)} years" if months > 18 else counted(max(months, 1), "month")
    if finding.pattern == "repeats":
        return f"{count:,} repeats within {REPEAT_DAYS} days in {time}, where chance gives {usual}."
    whose = "its own past gives"
    if finding.pattern == "bad actor":
        # With no class, and a number for a name, nothing says that the assets are alike.
        whose = "like ones average" if row["kind"] else "the other assets average"
    return f"{counted(count, 'failure')} in {time}, where {whose} {usual}."


def _start(schedule: Schedule, finding: Finding) -> str:
    """The parts of an asset, or the assets of a part, that have most of the excess."""
    if finding.scope == "item":
        return ""
    names = schedule.evidence["component" if finding.scope == "asset" else "asset"][finding.items]
    first = names.filter(names != UNASSIGNED).unique(maintain_order=True).head(2).to_list()
    if finding.scope == "part":
        first = [Words.of(schedule).asset(it) for it in first]
    return f"Start with {listed(first)}." if first else ""


def _boilerplate(texts: pl.Series) -> set[str]:
    """The words that nearly all of a log's texts have, and that therefore say nothing."""
    some = texts.gather_every(len(texts) // _SAMPLED_TEXTS + 1).drop_nulls()
    counts = Counter(word for text in some for word in set(text.split()))
    return {word for word, count in counts.items() if count > _NEARLY_ALL * len(some)}


def _symptoms(orders: pl.DataFrame, boilerplate: set[str]) -> str:
    """The commonest faults or, failing those, texts."""

    def commonest(values: pl.Series) -> list[tuple[str, int]]:
        counts = values.drop_nulls().rename("value").value_counts()
        counts = counts.filter(pl.col("count") >= max(2, _COMMON * len(values)))
        return counts.sort("count", "value", descending=[True, False]).head(2).rows()

    faults = commonest(orders["symptom"])
    texts = [
        (quoted(said, 40), count)
        for text, count in commonest(orders["text"])[:1]
        if (said := " ".join(it for it in dict.fromkeys(text.split()) if it not in boilerplate))
    ]
    found = faults if faults and (not texts or faults[0][1] >= texts[0][1]) else texts
    if not found:
        return ""
    named = ", ".join(f"{name} {percent(count / len(orders))}" for name, count in found)
    return f"Commonest: {named}."


def _dearest_first(orders: pl.DataFrame) -> pl.DataFrame:
    return orders.sort("cost", "downtime_hours", "at", descending=True, nulls_last=True)


def _dearest(schedule: Schedule, orders: pl.DataFrame) -> str:
    """An order with no text is worth naming only if it is much of the whole loss."""
    words, dated = Words.of(schedule), schedule.study.require_log().dated
    costed = orders["cost"].sum() > 0
    sizes = pl.col("cost" if costed else "downtime_hours")
    telling = (pl.col("text").fill_null("") != "") | (sizes >= _MUCH * sizes.sum())
    dear = _dearest_first(orders).filter(sizes > _DEAR * sizes.median(), telling)
    said = [
        (quoted(row["text"], 40) if row["text"] else "the stop" if dated else f"row {row['row']}")
        + (f" on {date_of(row['at'])}" if dated else "")
        + f", {words.money(row['cost']) if costed else amount(row['downtime_hours'], 'hours', 2)}"
        for row in dear.head(3).to_dicts()
    ]
    if not said:
        return ""
    then = f" Then {'; '.join(said[1:])}." if said[1:] else ""
    return f"{'Dearest' if costed else 'Longest'}: {said[0]}.{then}"
