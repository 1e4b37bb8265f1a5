"""Each order's class, and the reason for it in words."""

from __future__ import annotations

from functools import cache

import numpy as np
import polars as pl

from wearout.core.arrays import Bools, Ints
from wearout.core.names import UNASSIGNED, WHOLE_ASSET
from wearout.core.wording import number
from wearout.records.classes.names import (
    CHANGE_OUT,
    IN_WORDS,
    INSPECTION,
    REPAIR,
    SERVICE,
    SIZES,
    Said,
)
from wearout.records.classes.sizes import Measure, dividing_sizes, measure
from wearout.records.classes.weighing import Jobs, Weighed, weigh
from wearout.records.numbering import combined, examples, numbered, taken

_ASSUMED = "With no evidence either way, the failure is taken to renew the part."
_WHOLE = "The log names no parts, so each failure is taken to put the asset back as it was."
_PETTY = "It is for one of many small parts that share this name, and renews no others."
_LIKELIER = "Most such orders of this log are {}s."
# A planned job with no word of what it did is a change-out if it is this many times a repair.
_ABOVE_REPAIRS = 2.0
# Beside a failed change-out, a planned job smaller than this renews nothing.
_TOO_SMALL = 1 / 40
# Of the change-outs that hold the upper half of the plant's money.
_TRIFLE = 1 / 25


def with_classes(orders: pl.DataFrame) -> pl.DataFrame:
    """`orders` gains `order_class`, `why`, and `assumed` for a change-out with no evidence.

    It needs the columns of `Subjects`, and how many parts each order `covers`.
    """
    kind = numbered(orders, "component", "asset_class")
    kinds = int(kind.max(initial=-1)) + 1
    several = np.zeros(kinds, dtype=bool)
    several[kind[orders["several"].to_numpy()]] = True
    facts = orders.select(
        *("component", "meaning", "work_type", "said", "action", "wording", "free", "covers"),
        *("asset", "at", "loose", *SIZES),
        kind=kind,
    )

    failed = orders["meaning"] == "corrective"
    failures = facts.filter(failed)
    jobs = _jobs(failures, several)
    weighed = weigh(jobs)
    answers, case = _of_failures(failures, jobs, weighed)
    if not failed.all():
        more, planned = _of_planned(facts.filter(~failed), several, jobs, weighed)
        chosen, of_failures, case = failed.to_numpy(), case, np.empty(len(orders), np.int64)
        case[chosen], case[~chosen] = of_failures, len(answers) + planned
        answers = pl.concat([answers, more])
    return orders.hstack(taken(answers.cast({"order_class": pl.Categorical}), case))


def _jobs(orders: pl.DataFrame, several: Bools) -> Jobs:
    kind = orders["kind"].to_numpy()
    # The sizes of a whole asset's jobs are those of many different parts.
    of_a_part = ~pl.col("component").is_in([WHOLE_ASSET, UNASSIGNED]).fill_null(True)
    measures = []
    for name in (it for it in SIZES if orders[it].count()):
        paid = ~pl.col("free") if name == "cost" else pl.lit(True)
        size = orders.select(pl.when(of_a_part & paid).then(pl.col(name) / pl.col("covers")))
        found = measure(name, size.to_series().fill_null(0).to_numpy(), kind, len(several))
        measures += [found] if len(found.rows) else []
    return Jobs(
        kind,
        cache(lambda: (combined(kind, numbered(orders, "asset")), orders["at"].to_numpy())),
        orders["said"].to_numpy().astype(np.int64),
        cache(lambda: [numbered(orders, cue) for cue in ("work_type", "wording")]),
        measures,
        several,
    )


def _of_failures(orders: pl.DataFrame, jobs: Jobs, weighed: Weighed) -> tuple[pl.DataFrame, Ints]:
    """The different answers, and each order's place among them."""
    component = pl.col("component")
    whole = np.full(len(orders), orders.select((component == WHOLE_ASSET).all()).item())
    petty = _one_of_many(orders["loose"].to_numpy(), jobs, weighed)
    change_out = (weighed.change_out & ~petty) | whole
    facts = {
        "said": jobs.said,
        "change_out": change_out,
        "assumed": (weighed.assumed & ~petty) | whole,
        "petty": petty,
        "whole": whole,
        "dear": weighed.dear,
        "measure": weighed.measure,
        "kind": jobs.kind * (weighed.measure >= 0),
    }
    # Few orders differ in these facts, so only the different cases are put into words.
    case = combined(change_out, *(it + 1 for it in facts.values() if (it != it[:1]).any()))
    example = examples(case)
    cases = pl.DataFrame({name: values[example] for name, values in facts.items()})
    reasons = [_reason(jobs, weighed, **row) for row in cases.iter_rows(named=True)]
    return cases.select(
        order_class=pl.when("change_out").then(pl.lit(CHANGE_OUT)).otherwise(pl.lit(REPAIR)),
        why=pl.Series(reasons, dtype=pl.String),
        assumed="assumed",
    ), case


def _one_of_many(loose: Bools, jobs: Jobs, weighed: Weighed) -> Bools:
    """A machine has a hundred hoses. Replacing one, at a trifle of its big jobs, renews nothing."""
    for sizes in jobs.measures[:1] if loose.any() else ():
        costs = np.sort(sizes.size[weighed.change_out[sizes.rows]])
        if sizes.name == "cost" and len(costs):
            major = costs[np.searchsorted(np.cumsum(costs), costs.sum() / 2)]
            petty = _usual(sizes, weighed) < np.log(_TRIFLE * major)
            return np.asarray(loose & weighed.change_out & petty[jobs.kind])
    return np.zeros(len(loose), dtype=bool)


def _reason(
    jobs: Jobs,
    weighed: Weighed,
    *,
    said: int,
    change_out: bool,
    assumed: bool,
    petty: bool,
    whole: bool,
    measure: int,
    dear: bool,
    kind: int,
) -> str:
    words = IN_WORDS[Said(said)]
    if petty:
        return _PETTY
    if whole or assumed:
        return _WHOLE if whole else f"{words} {_ASSUMED}"
    usual = _LIKELIER.format(CHANGE_OUT if change_out else REPAIR)
    plain = said <= Said.OVERHAULED if change_out else said >= Said.MENDED
    if measure < 0:
        return words if plain else f"{words} {usual}"
    name = jobs.measures[measure].name
    unit = "" if name == "cost" else " hours"
    sizes = [
        f"about {number(float(f'{it:.2g}'))}{unit}" for it in weighed.typical[measure, :, kind]
    ]
    like, unlike = f"change-outs ({sizes[0]})", f"repairs ({sizes[1]})"
    like, unlike = (like, unlike) if dear else (unlike, like)
    size = f"Its {SIZES[name]} is more like this part's {like} than its {unlike}"
    if dear == change_out:
        return f"{words} {size}."
    return f"{words} {size}, but {'the words weigh more.' if plain else usual.lower()}"


def _of_planned(
    orders: pl.DataFrame, several: Bools, failures: Jobs, weighed: Weighed
) -> tuple[pl.DataFrame, Ints]:
    """A planned order is a change-out if its type or its text says so, and its size agrees."""
    meaning, said = pl.col("meaning"), pl.col("said")
    jobs = _jobs(orders, several)
    big, small = _planned_sizes(jobs, failures, weighed)
    named = pl.col("component").is_not_null() & (pl.col("component") != UNASSIGNED)
    a_part = named & (pl.col("component") != WHOLE_ASSET)
    typed, preventive = meaning == "replacement", meaning == "preventive"
    unspoken = said.is_in([Said.FAILED, Said.NOTHING, Said.UNSURE])
    bare = (said == Said.NOTHING) & (pl.col("wording") == 0)
    cases = [
        (meaning == "inspection", INSPECTION, "Its work type is an inspection."),
        (~named & (meaning == "installed"), SERVICE, "It is the installation of the whole asset."),
        (~named, SERVICE, "It is planned work that names no part."),
        (meaning == "installed", CHANGE_OUT, "Its work type is an installation."),
        (typed & a_part & (said == Said.PIECE) & ~big, SERVICE, IN_WORDS[Said.PIECE]),
        (typed, CHANGE_OUT, "Its work type is a planned replacement."),
        (preventive & ~a_part, SERVICE, "It is planned work that names no part."),
        (said == Said.REPLACED, CHANGE_OUT, IN_WORDS[Said.REPLACED]),
        (small & (unspoken | (said == Said.OVERHAULED)), SERVICE, _planned_size("too small")),
        (said == Said.OVERHAULED, CHANGE_OUT, IN_WORDS[Said.OVERHAULED]),
        (big & unspoken, CHANGE_OUT, _planned_size("big enough")),
        (bare, CHANGE_OUT, "It is planned work that names the part and says no more."),
        (pl.col("action") == "inspect", INSPECTION, "The text speaks of checking or preparing."),
        (pl.lit(True), SERVICE, "It is planned work that does not say that the part was replaced."),
    ]
    case = orders.select(
        pl.coalesce(pl.when(holds).then(number) for number, (holds, *_) in enumerate(cases))
    ).to_series()
    answers = pl.DataFrame([it[1:] for it in cases], ["order_class", "why"], orient="row")
    return answers.with_columns(assumed=False), case.to_numpy().astype(np.int64)


def _planned_size(verdict: str) -> str:
    return (
        f"It is planned work, and beside this part's other jobs it is {verdict} for a change-out."
    )


def _planned_sizes(jobs: Jobs, failures: Jobs, weighed: Weighed) -> tuple[pl.Expr, pl.Expr]:
    """Which planned jobs are plainly big enough for a change-out, and which plainly too small.

    A planned change-out may cost a tenth of a failed one, so it is held against the part's other
    planned jobs, or else its repairs.
    """
    big, small = np.zeros((2, len(jobs.kind)), dtype=bool)
    of_failures = {sizes.name: number for number, sizes in enumerate(failures.measures)}
    for sizes in jobs.measures[:1]:
        rows, kind = sizes.rows, sizes.kind
        replaced = jobs.said[rows] == Said.REPLACED
        cut = dividing_sizes(sizes, replaced, jobs.where)
        above, below = sizes.log_size > cut[kind], sizes.log_size <= cut[kind]
        if (number := of_failures.get(sizes.name)) is not None:
            change_out, repair = np.log(weighed.typical[number])
            change_out = np.where(
                np.isnan(change_out), _usual(failures.measures[number], weighed), change_out
            )
            # The part's planned jobs are one population, so they are judged as one.
            usual = sizes.population(np.ones(len(rows)), 1, 1).centre
            alike = np.isnan(cut)[kind]
            slight = (usual < change_out + np.log(_TOO_SMALL)) | (usual < repair + 0.2)
            bar = repair + np.log(_ABOVE_REPAIRS)
            above |= alike & (~slight & (usual > bar))[kind] & (sizes.log_size > repair[kind])
            below |= alike & slight[kind]
        # An order with no size follows most of those that have one.
        big, small = (
            (2 * sizes.total(it) > sizes.total(it | True))[jobs.kind] for it in (above, below)
        )
        big[rows], small[rows] = above, below
    return pl.lit(pl.Series(big)), pl.lit(pl.Series(small))


def _usual(sizes: Measure, weighed: Weighed) -> np.ndarray:
    """Per kind, the log size of its failed change-outs."""
    chosen = weighed.change_out[sizes.rows]
    centre = sizes.population(chosen.astype(float), 1, 1).centre
    return np.where(sizes.total(chosen) > 0, centre, np.nan)
