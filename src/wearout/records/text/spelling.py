"""From words as they are typed to the vocabulary's words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from functools import lru_cache

import polars as pl

_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}"
# "a/c", one character of a script written without spaces, a run of letters, or a number.
_WORD = rf"\b[a-z]/[a-z]\b|[{_UNSPACED}]|[\p{{L}}\p{{M}}--{_UNSPACED}]+|[0-9]+"
# Punctuation that parts one phrase from the next. A full stop more often ends an abbreviation.
PAUSE = r"[,;:(&+]|\s-|-\s"
_PLURALS = (("s", ""), ("ies", "y"), ("oes", "ao"), *((f"{last}es", last) for last in "hlnrsx"))
_REGULAR_PLURAL = r"(?<![sui])s$"
_GERMAN_ENDINGS = ("n", "en", "e", "s")
_SHORTEST_STEM = 3
_SHORTEST_PIECE = 4
# Shorter words are too often one slip away from another real word.
_SHORTEST_CORRECTED = 6
_LONGEST_WORD = 40
_WORDS_REMEMBERED = 200_000


def split_words(text: pl.Expr, *, pauses: bool = False) -> pl.Expr:
    pattern = f"{_WORD}|{PAUSE}" if pauses else _WORD
    return text.str.normalize("NFKC").str.to_lowercase().str.extract_all(pattern)


def fold(word: pl.Expr) -> pl.Expr:
    """A lower-case word without its accents."""
    plain = word.str.normalize("NFD").str.replace_all(r"[\u0300-\u036f]", "")
    return plain.str.replace_all("ß", "ss", literal=True).str.normalize("NFC")


class Speller:
    """Reads plurals, abbreviations, slips of the keyboard and compounds as known words."""

    def __init__(
        self,
        known: Set[str],
        added: Set[str],
        compounding: Set[str],
        variants: Mapping[str, str],
        skipped: Set[str],
    ) -> None:
        self._compounding, self._skipped = compounding, skipped
        self.read = lru_cache(maxsize=_WORDS_REMEMBERED)(self._read)
        self._known = {word: word for word in known} | dict(variants)
        # The user may write "blades" and the log "blade", as well as the other way round.
        for word in sorted(added, key=lambda word: (len(word), word)):
            if not self._look_up(word):
                self._known[singular(word)] = singular(word)
        # A slip keeps a word's first and last letters, so few words need to be tried.
        self._by_outline: dict[tuple[str, str, int], list[str]] = defaultdict(list)
        for word in set(self._known.values()):
            if len(word) >= _SHORTEST_CORRECTED:
                self._by_outline[word[0], word[-1], len(word) - 1].append(word)

    def _read(self, word: str) -> tuple[str, ...]:
        """The known words that a folded word stands for; itself if none; nothing if skipped."""
        if word in self._skipped:
            return ()
        if known := self._look_up(word):
            return (known,)
        if not _SHORTEST_CORRECTED <= len(word) <= _LONGEST_WORD or not word.isalpha():
            return (word,)
        return self._corrected(word) or self._compound(word) or (word,)

    def _look_up(self, word: str) -> str | None:
        if word in self._known:
            return self._known[word]
        for form in _stems(word):
            if form in self._known:
                return self._known[form]
        for ending in _GERMAN_ENDINGS if word.endswith(_GERMAN_ENDINGS) else ():
            stem = word.removesuffix(ending)
            if len(stem) >= _SHORTEST_PIECE and stem in self._compounding:
                return stem
        return None

    def _corrected(self, word: str) -> tuple[str, ...]:
        """The one known word that is a letter dropped, added or swapped away.

        A wrong letter is not corrected: that is how real words differ ("filler", "filter").
        """
        for form in (word, *_stems(word)):
            slips = self._known.keys() & {*_omissions(form), *_swaps(form)}
            near = [slip for slip in slips if len(slip) >= _SHORTEST_CORRECTED - 1]
            longer = self._by_outline.get((form[0], form[-1], len(form)), ())
            near += [it for it in longer if form in _omissions(it)]
            meanings = {self._known[candidate] for candidate in near}
            if len(meanings) == 1:
                return tuple(meanings)
        return ()

    def _compound(self, word: str) -> tuple[str, ...]:
        """Two known words run together, or any German compound that ends in a known one."""
        for cut in range(_SHORTEST_STEM, len(word) - _SHORTEST_PIECE + 1):
            last = self._look_up(word[cut:])
            if last and ((first := self._look_up(word[:cut])) or last in self._compounding):
                return first or word[:cut], last
        return ()


def singular(word: str) -> str:
    """Good enough to take an unknown word and its plural for one."""
    return re.sub(_REGULAR_PLURAL, "", word) if len(word) > _SHORTEST_STEM else word


def singulars(words: pl.Expr) -> pl.Expr:
    """As `singular`, for the last word of each phrase."""
    return words.str.replace(r"(\w\w[^sui\s])s$", "${1}")


def _stems(word: str) -> Iterator[str]:
    for plural, ending in _PLURALS if word.endswith("s") else ():
        stem = word.removesuffix(plural) + ending
        if word.endswith(plural) and len(stem) >= _SHORTEST_STEM:
            yield stem


def _omissions(word: str) -> list[str]:
    """A first or last letter is kept: changing those makes other words ("charge", "charger")."""
    return [word[:at] + word[at + 1 :] for at in range(1, len(word) - 1)]


def _swaps(word: str) -> list[str]:
    return [word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(1, len(word) - 1)]
