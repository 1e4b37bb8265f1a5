"""What each order's work type means."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np
import polars as pl

from wearout.core.doubts import Doubt, gravity_of
from wearout.core.wording import counted, listed, quoted
from wearout.records.model import WorkType
from wearout.records.numbering import coded, distinct
from wearout.tables.table import Table
from wearout.tables.words import answer, folded, is_blank, packaged

BLANK = "(blank)"
HOW_TO_SAY = (
    'Say what each means with --work-type "VALUE=corrective" (or replacement, preventive,'
    " inspection, installed, ignore)."
)
_FLAG = '--work-type "VALUE=corrective", or preventive, inspection or ignore'
# What is not planned is a failure, and what is no failure is only a sign of life.
_NEGATED = {"preventive": "corrective", "corrective": "inspection"}


def _words() -> dict[str, Any]:
    return packaged("wearout.study", "vocabulary/work_types.toml")


def _pattern(phrases: Iterable[str]) -> re.Pattern[str]:
    """A phrase may have "un" before it, which `negated` then sees."""
    endings = (re.escape(phrase.rstrip("*")) + r"\w*" * phrase.endswith("*") for phrase in phrases)
    return re.compile(rf"(?:\b|(?<=\bun)|(?<=\bnon)|(?<=\bausser))(?:{'|'.join(endings)})\b")


@cache
def _rules() -> list[tuple[str, re.Pattern[str], list[str]]]:
    return [(it["meaning"], _pattern(it["phrases"]), it["codes"]) for it in _words()["rule"]]


@cache
def _listed(table: str, key: str) -> re.Pattern[str]:
    return _pattern(_words()[table][key])


def says(table: str, key: str, words: str, whole: bool = False) -> re.Match[str] | None:
    """Where folded `words` have one of the phrases that the vocabulary lists under table.key."""
    return (_listed(table, key).fullmatch if whole else _listed(table, key).search)(words)


def negated(words: str, start: int) -> bool:
    """Whether the phrase that begins at `start` has a "not" before it."""
    before = [word for word in words[:start].split() if word not in _words()["between"]]
    return bool(before) and before[-1] in _words()["negations"]


@lru_cache(maxsize=20_000)
def usual_meaning(value: str) -> str | None:
    words = folded(value)
    found = [(meaning, it) for meaning, phrases, _ in _rules() if (it := phrases.search(words))]
    for meaning, phrase in found:
        if meaning == "preventive" and negated(words, phrase.start()):
            return _NEGATED[meaning]
    for meaning, phrase in found:
        return _NEGATED.get(meaning) if negated(words, phrase.start()) else meaning
    *before, last = words.split() or [""]
    code, turned = (
        (last, True) if len(before) == 1 and negated(words, -len(last)) else (words, False)
    )
    by_code = next((meaning for meaning, _, codes in _rules() if code in codes), None)
    return _NEGATED.get(by_code or "") if turned else by_code


@cache
def _symptoms() -> re.Pattern[str]:
    kinds = packaged("wearout.records.text", "words.toml")["symptoms"].values()
    return _pattern(folded(word) for words in kinds for word in words.split(","))


@lru_cache(maxsize=20_000)
def is_fault(value: str) -> bool:
    """Whether the words name a symptom, or a trade such as Mechanical."""
    words = folded(value)
    found = _symptoms().search(words) or says("faults", "trades", words)
    return bool(found and not negated(words, found.start()) and not is_plainly_no_failure(value))


@lru_cache(maxsize=20_000)
def is_plainly_no_failure(value: str) -> bool:
    """Unlike "Check" or "Service", these words are seldom in the report of a fault."""
    words = folded(value)
    if says("faults", "fine", words, whole=True):
        return True
    if symptom := _symptoms().search(words):
        return negated(words, symptom.start())
    found = says("faults", "never", words)
    return bool(
        found and not negated(words, found.start()) and not says("faults", "lacking", words)
    )


def reason_meanings(values: Iterable[str], all_faults: bool) -> dict[str, str | None]:
    """What each reason for a stoppage means.

    Beside a class such as Mechanical, an unknown reason is some other class. Among particular
    faults, or where the heading says that they are `all_faults`, it is one more of them.
    """
    found: dict[str, str | None] = {}
    for value in values:
        # That someone was called in a hurry does not say that a machine was at fault.
        usual = usual_meaning(_listed("faults", "urgent").sub("", folded(value)))
        if is_fault(value) or (all_faults and not is_plainly_no_failure(value)):
            usual = "corrective"
        found[value] = usual or ("inspection" if is_plainly_no_failure(value) else None)
    if not any(says("faults", "classes", folded(value), whole=True) for value in found):
        return {value: meaning or "corrective" for value, meaning in found.items()}
    return found


def _answer(value: str, beside: Collection[str]) -> bool | None:
    """A box that was not ticked is a no."""
    return False if is_blank(value) or not folded(value) else answer(value, beside)


def is_flag(table: Table, heading: str) -> bool:
    values = table.sample(heading)
    distinct = values.unique().to_list()
    unclear = [value for value in distinct if _answer(value, distinct) is None]
    return bool(distinct) and values.is_in(unclear).sum() <= len(values) / 20


def ticked(table: Table, heading: str) -> pl.Series:
    """A true/false column's answers, null where a cell is neither."""
    ticks, beside = table.cells[heading].fill_null(BLANK), table.sample(heading).unique().to_list()
    answers = {tick: _answer(tick, beside) for tick in ticks.unique()}
    return ticks.replace_strict(answers, return_dtype=pl.Boolean)


def meanings_of(
    table: Table,
    roles: Mapping[str, str],
    given: Mapping[str, str],
    usual: Mapping[str, str | None] | None = None,
) -> tuple[pl.Series, list[WorkType]]:
    """Each row's meaning, null where it is unknown, and the values that were found.

    `usual` has the meanings that the column as a whole gives its values.
    """
    flag = next((role for role in ("breakdown", "planned") if role in roles), None)
    heading = roles.get("type") or roles.get(flag or "")
    if heading is None:
        return pl.repeat("corrective", len(table), dtype=pl.Categorical, eager=True), []
    stated = {folded(value): meaning for value, meaning in given.items()}
    values = coded(table.cells[heading]).fill_null(BLANK).rename("value")
    if flag:
        by_answer = {flag == "breakdown": "corrective", flag != "breakdown": "preventive"}
        flagged = ticked(table, roles[flag]).replace_strict(by_answer, default=None)
        if "type" not in roles:
            usual = dict(pl.DataFrame([values, flagged.rename("meaning")]).unique().rows())

    def meaning(value: str) -> str | None:
        by_words = usual_meaning(value) or ("corrective" if not flag and is_fault(value) else None)
        return stated.get(folded(value), usual.get(value) if usual else by_words)

    names, place = distinct(values)
    counts = zip(names, np.bincount(place).tolist(), strict=True)
    found = [WorkType(it, meaning(it), count, folded(it) in stated) for it, count in counts]
    meanings = pl.Series([it.meaning for it in found], dtype=pl.Categorical).gather(place)
    found.sort(key=lambda it: (-it.orders, it.value))
    if flag and "type" in roles:
        open_to_it = ~values.is_in([it.value for it in found if it.given])
        broke_down = (flagged == "corrective") & open_to_it & (flag == "breakdown")
        meanings = pl.select(pl.when(broke_down).then(flagged).otherwise(meanings)).to_series()
        meanings = meanings.fill_null(flagged).cast(pl.Categorical)
        table.note(f'"{roles[flag]}" marks the failures, and "{heading}" decides the other orders.')
    return meanings, found


def with_rows(types: Iterable[WorkType], most: int = 12) -> str:
    return listed([f"{quoted(it.value, 30)} ({counted(it.orders, 'row')})" for it in types], most)


def doubts_of(roles: Mapping[str, str], found: list[WorkType], undated: bool) -> list[Doubt]:
    """Types that are not known, and those that count as failures only by a guess."""
    if "type" not in roles:
        return []
    heading, total, doubts = quoted(roles["type"]), sum(it.orders for it in found), []

    def add(types: list[WorkType], finding: str, remedy: str) -> None:
        if types:
            doubts.append(
                Doubt(finding, remedy, _FLAG, gravity_of(sum(it.orders for it in types) / total))
            )

    unknown = [it for it in found if it.meaning is None]
    flagged = {"breakdown", "planned"} & roles.keys()
    rows = counted(sum(it.orders for it in unknown), "row is", "rows are")
    if flagged:
        fate = f"{rows} decided by the true/false column"
    else:
        counting = listed([quoted(it.value, 30) for it in found if it.meaning == "corrective"], 3)
        fate = f"the failures are {counting}. {rows} set aside"
    finding = f"Under {heading}, {fate}, as these types are not known: {with_rows(unknown, 8)}."
    add(unknown, finding, "If any of them is a failure, say so.")
    failures = [it for it in found if it.meaning == "corrective" and not it.given]
    guessed = [it for it in failures if usual_meaning(it.value) != "corrective" and not undated]
    if not unknown and not flagged:
        finding = f"Under {heading}, these are taken as failures: {with_rows(guessed, 6)}."
        add(guessed, finding, "If any of them is not, say what it is.")
    ignored = [it for it in found if it.meaning == "ignore" and not it.given]
    if sum(it.orders for it in ignored) > total / 4:
        finding = (
            f"Under {heading}, these are set aside as no maintenance: {with_rows(ignored, 6)}."
        )
        add(ignored, finding, "If any of them is a failure, say so.")
    return doubts
