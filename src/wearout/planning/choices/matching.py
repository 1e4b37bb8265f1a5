"""Which action each choice is about."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import polars as pl

from wearout.core.errors import did_you_mean
from wearout.core.names import asset_labels, keys_of, name_key
from wearout.core.wording import quoted
from wearout.planning.choices.reading import Choice, Verdict
from wearout.records.text.assign import positions_named

TASK, SERVICE, FMEA = "task", "service", "fmea"
_NAMES = ("asset", "component", "position")
SUBJECT = pl.Schema(
    {"number": pl.Int64(), **dict.fromkeys(("kind", *_NAMES, "topic", "title"), pl.String())}
)


@dataclass(frozen=True)
class Subjects:
    """What choices can be about. `rows` has the columns of `SUBJECT`.

    `topic` is the name in an action's key, and `title` another that a person might give.
    `assets` are the log's, for those that have a name beside their number.
    """

    rows: pl.DataFrame
    assets: pl.DataFrame | None = None

    @cached_property
    def _keyed(self) -> pl.DataFrame:
        return self.rows.with_columns(name_key(pl.col(*_NAMES, "topic", "title"))).with_row_index()

    @cached_property
    def _numbers(self) -> dict[str, str]:
        """By an asset's name, alone if no other has it, or with its number as the plan shows it."""
        if self.assets is None:
            return {}
        named = self.assets.drop_nulls("asset_name").filter(
            name_key(pl.col("asset_name")).is_unique()
        )
        numbers = {name: number for number, name in asset_labels(self.assets).items()}
        numbers |= dict(named.select("asset_name", "asset").rows())
        taken = set(keys_of(self.assets["asset"]))
        pairs = zip(keys_of(numbers), keys_of(numbers.values()), strict=True)
        return {name: number for name, number in pairs if name not in taken}

    def matching(self, choice: Choice) -> list[int]:
        """A name left blank stands for any. With no kind, a row is about the task or service that
        its action names, or else about the items' own tasks.
        """
        rows = self._named(choice)
        if choice.kind:
            rows = rows.filter(pl.col("kind").is_in([choice.kind, *[FMEA] * (choice.kind == TASK)]))
        if choice.action:
            [key] = keys_of([choice.action])
            titled = rows.filter((pl.col("topic") == key) | (pl.col("title") == key))
            # Beside a component, an action that names nothing is only a description.
            if len(titled) or choice.key or not choice.component or choice.kind in (SERVICE, FMEA):
                return titled["index"].to_list()
        if choice.kind in (None, TASK):
            rows = rows.filter(pl.col("topic").is_null(), kind=TASK)
        if choice.key and choice.kind == TASK and not choice.position:
            rows = rows.filter(pl.col("position").is_null())
        return rows["index"].to_list()

    def _named(self, choice: Choice) -> pl.DataFrame:
        keys = keys_of([choice.asset, choice.component, choice.position])
        if choice.position and keys[2] not in self._keyed["position"]:
            keys[2] = _position_key(choice.position)
        keys[0] = self._numbers.get(keys[0], keys[0])
        tests = (pl.col(name) == key for name, key in zip(_NAMES, keys, strict=True) if key)
        return self._keyed.filter(pl.lit(True), *tests)

    def why_none(self, choice: Choice) -> str:
        for name, column in (*zip(_NAMES, _NAMES, strict=True), ("action", "topic")):
            given = getattr(choice, name)
            if given and keys_of([given])[0] not in self._keyed[column]:
                known = self.rows[column].drop_nulls().unique().sort().to_list()
                return (
                    f"The plan has no {name} {quoted(given)}. {did_you_mean(given, known)}".strip()
                )
        return "The plan has no such action."


@lru_cache(maxsize=256)
def _position_key(written: str) -> str:
    """Of a position in the user's own words, such as "LH", which are slow to read."""
    return keys_of(positions_named(pl.Series([written])))[0]


def standing(choices: Sequence[Choice], subjects: Subjects) -> dict[int, Choice]:
    """The choice in force for each subject: the most particular, and of those the latest."""
    found: dict[int, list[Choice]] = defaultdict(list)
    for choice in sorted(choices, key=_precedence):
        for index in subjects.matching(choice):
            stack = found[index]
            if choice.choice == Verdict.WITHDRAW:
                stack[:] = [it for it in stack if _precedence(it)[0] < _precedence(choice)[0]]
            else:
                stack.append(choice)
    return {index: stack[-1] for index, stack in found.items() if stack}


def _precedence(choice: Choice) -> tuple[bool, datetime.date]:
    """Rows of one date count in the order they were written, and one with no date is the latest."""
    particular = bool(choice.action or (choice.asset and choice.component))
    return particular, choice.date or datetime.date.max
