"""The terms that texts are searched for: the packaged ones, and the user's."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import polars as pl

from wearout.core.errors import InputError
from wearout.records.text.spelling import Speller, fold, split_words
from wearout.tables.words import packaged

# Which of a text's components wins, best first. components.toml explains the packaged levels.
LEVELS = ("user", "system", "assembly", "part", "machine", "frequent", "fitting", "hint")
RANK = {level: rank for rank, level in enumerate(LEVELS)}
# The kinds of part in parts.toml, which explains them.
TIERS = ("user", "machine", "wearing", "unit", "assembly", "small", "carrier")
TIER = {tier: rank for rank, tier in enumerate(TIERS)}
# Stands in a text for the name in the order's component column.
ITS_PART = "qzitspart"
# In these languages "pump motor" is a motor; in the others it would be a pump.
_HEAD_LAST = ("en", "de")
_ROMANCE = ("pt", "es", "fr", "romance")
_USERS = "user"
_PLAIN = re.compile("[a-z ]+")
_PLAIN_LISTS = {
    "place": "places",
    "pause": "pauses",
    "filler": "fillers",
    "piece": "pieces",
    "fluid": "fluids",
    "qualifying": "qualifying",
    "ordinary": "ordinary",
}


class Term(NamedTuple):
    """A component (a group), part, action, symptom, mark or position has a `name`.

    The other kinds are the plain lists of words.toml.
    """

    text: str
    kind: str
    name: str = ""
    rank: int = 0
    language: str = ""


@dataclass(frozen=True)
class Vocabulary:
    """Row n of `terms` is spelt by the words in `phrases[n]`.

    Its columns are kind, name, rank, head_last, romance, and the `english` spelling, if it is.
    """

    terms: pl.DataFrame
    phrases: list[tuple[str, ...]]
    speller: Speller

    @cached_property
    def stages(self) -> list[tuple[pl.DataFrame, pl.Series]]:
        """For one word, two and so on: each `phrase` with its `term`, and how longer ones begin."""
        phrases = pl.Series("phrase", [" ".join(it) for it in self.phrases])
        terms, words = phrases.to_frame().with_row_index("term"), list(map(len, self.phrases))
        lengths, longer, stages = pl.Series(words), self.phrases, []
        for length in range(1, max(words) + 1):
            longer = [it for it in longer if len(it) > length]
            openings = pl.Series([" ".join(it[:length]) for it in longer], dtype=pl.String)
            stages.append((terms.filter(lengths == length), openings.implode()))
        return stages

    def with_parts(self, learned: Sequence[tuple[str, str]]) -> Vocabulary:
        """With more parts, each given as its words and its name."""
        terms = [Term(words, "part", name, TIER["unit"]) for words, name in learned]
        phrases = [tuple(term.text.split()) for term in terms]
        frame = pl.concat([self.terms, _frame(terms)])
        return Vocabulary(frame, [*self.phrases, *phrases], self.speller)


def load_vocabulary(extra_terms: Mapping[str, Sequence[str]]) -> Vocabulary:
    return _vocabulary(tuple((name, tuple(texts)) for name, texts in extra_terms.items()))


@lru_cache(maxsize=4)
def _vocabulary(extra_terms: tuple[tuple[str, tuple[str, ...]], ...]) -> Vocabulary:
    terms = _with_user_terms(dict(extra_terms))
    written = _words_of([term.text for term in terms])
    words_in: dict[str, set[str]] = defaultdict(set)
    for term, words in zip(terms, written, strict=True):
        words_in[term.language].update(words)
    other_words = _packaged("words")
    speller = Speller(
        added=words_in.pop(_USERS, set()),
        known=set().union(*words_in.values()),
        compounding=words_in["de"],
        variants={
            variant: word
            for word, variants in other_words["spellings"].items()
            for variant in _listed(variants)
        },
        skipped=set(_listed(other_words["joining"])),
    )
    phrases = [tuple(part for word in words for part in speller.read(word)) for words in written]
    _check_user_terms(terms, phrases)
    return Vocabulary(_frame(terms), phrases, speller)


def _frame(terms: Sequence[Term]) -> pl.DataFrame:
    language = pl.col("language")
    return pl.DataFrame(dict(zip(Term._fields, zip(*terms, strict=True), strict=True))).select(
        "kind",
        "name",
        "rank",
        head_last=language.is_in(_HEAD_LAST),
        romance=language.is_in(_ROMANCE),
        english=pl.when(language == "en").then("text"),
    )


def _with_user_terms(extra_terms: Mapping[str, Sequence[str]]) -> list[Term]:
    """A user's component that is also one of ours extends it, under the user's spelling."""
    terms = list(_packaged_components())
    ours = {term.name for term in terms}
    renamed = {name.casefold(): name for name in extra_terms}
    terms += _packaged_parts()
    terms = [it._replace(name=renamed[it.name]) if it.name in renamed else it for it in terms]
    for name, texts in sorted(extra_terms.items()):
        own_name = [] if name.casefold() in ours else [name]
        terms += [
            Term(text, kind, name, RANK["user"], _USERS)
            for text in [*texts, *own_name]
            for kind in ("component", "part")
        ]
    return [*terms, Term(ITS_PART, "part", ITS_PART, TIER["user"]), *_packaged_words()]


def _check_user_terms(terms: list[Term], phrases: list[tuple[str, ...]]) -> None:
    owners: dict[tuple[str, ...], str] = {}
    for term, phrase in zip(terms, phrases, strict=True):
        if term.language != _USERS:
            continue
        if not phrase:
            raise InputError(
                f'The term "{term.text}" of component "{term.name}" has no word to search for',
                "Write it as it appears in the work orders.",
            )
        if owners.setdefault(phrase, term.name) != term.name:
            raise InputError(
                f'The term "{term.text}" names both "{owners[phrase]}" and "{term.name}"',
                "Keep it for one component, or add a word that tells the two apart.",
            )


def _packaged_components() -> Iterator[Term]:
    for level, components in _packaged("components").items():
        for name, by_language in components.items():
            for language, texts in by_language.items():
                rank = RANK["hint" if language == "hints" else level]
                yield from (
                    Term(text, "component", name, rank, language) for text in _listed(texts)
                )


def _packaged_parts() -> Iterator[Term]:
    for tier, parts in _packaged("parts").items():
        for name, lists in parts.items():
            for language, texts in zip(("en", "de", "romance"), lists, strict=True):
                yield from (Term(it, "part", name, TIER[tier], language) for it in _listed(texts))


def _packaged_words() -> Iterator[Term]:
    words = _packaged("words")
    for kind in ("action", "symptom", "mark", "position"):
        for rank, (name, texts) in enumerate(words[f"{kind}s"].items()):
            yield from (Term(text, kind, name, rank) for text in _listed(texts))
    for kind, key in _PLAIN_LISTS.items():
        yield from (Term(text, kind) for text in _listed(words[key]))


def _packaged(name: str) -> dict[str, Any]:
    return packaged("wearout.records.text", f"{name}.toml")


def _listed(texts: str) -> list[str]:
    return [text.strip() for text in texts.split(",") if text]


def _words_of(texts: list[str]) -> list[list[str]]:
    """Most terms are plain words already."""
    odd = pl.Series([it for it in texts if not _PLAIN.fullmatch(it)], dtype=pl.String)
    words = pl.select(split_words(pl.lit(odd)).list.eval(fold(pl.element()))).to_series()
    split = dict(zip(odd, words.to_list(), strict=True))
    return [split[it] if it in split else it.split() for it in texts]
