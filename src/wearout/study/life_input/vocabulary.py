"""What the words in a table of lives mean: statuses, and units in headings."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

FAILED, SUSPENDED, LEFT, INTERVAL = "failed", "suspended", "left", "interval"
_OPPOSITE = {FAILED: SUSPENDED, SUSPENDED: FAILED}


def words(text: str) -> list[str]:
    """Lower case, without accents or punctuation. 1.0 is 1, and TimeToFail is three words."""
    whole = re.sub(r"^\s*(\d+)[.,]0+\s*$", r"\1", text)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", whole)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"^-\d+|[^\W_]+", plain)


def status_of(text: str) -> str | None:
    """What a word says by itself, under any heading."""
    return _meanings("statuses").get(" ".join(words(text)))


def statuses(values: Sequence[str], heading: str, failed: Sequence[str] = ()) -> list[str | None]:
    """The meaning of each distinct value of a status column, or None where that is not clear.

    `failed` is the user's own list of the values that mean a failure.
    """
    if failed:
        chosen = [words(word) for word in failed]
        return [
            known if known in (LEFT, INTERVAL) else FAILED if words(value) in chosen else SUSPENDED
            for value, known in zip(values, map(status_of, values), strict=True)
        ]
    keys = [" ".join(words(value)) for value in values]
    # Beside T, or alone under "Censored", F is false rather than failed.
    negated = _question(heading, numeric=False) == SUSPENDED
    if "t" in keys or (negated and keys == ["f"]):
        keys = ["false" if key == "f" else key for key in keys]
    # Beside N, S is "sim" or "sí".
    if "n" in keys:
        keys = ["yes" if key == "s" else key for key in keys]
    return [status_of(key) or _answer(key, heading) for key in keys]


def is_answer(text: str) -> bool:
    return " ".join(words(text)) in _meanings("answers")


def unit_in(heading: str) -> str:
    units = _meanings("units")
    found = [units[word] for word in words(heading) if word in units]
    if found and re.search(r"(?i)\b(1[ ,.]?000|thousands?|millions?)\b|x1000", heading):
        return ""
    return found[-1] if found else ""


def _answer(key: str, heading: str) -> str | None:
    answer = _meanings("answers").get(key)
    if answer is None:
        return None
    yes = _legend(heading) or _question(heading, numeric=key.isdigit())
    return yes if yes is None or answer == "yes" else _OPPOSITE[yes]


def _legend(heading: str) -> str | None:
    """What a yes means, from a heading such as "Status (1 = failed)" or "(censored=0)"."""
    for left, right in re.findall(r"(\w+)\s*[=:]\s*(?=(\w+))", heading):
        for code, word in ((left, right), (right, left)):
            answer, status = _meanings("answers").get(code.casefold()), status_of(word)
            if answer and status in _OPPOSITE:
                return status if answer == "yes" else _OPPOSITE[status]
    return None


def _question(heading: str, *, numeric: bool) -> str | None:
    parts = words(heading)
    asked = {_meanings("questions")[word] for word in parts if word in _meanings("questions")}
    if "either" in asked and not numeric:
        asked = asked - {"either"} | {SUSPENDED}
    if len(asked) != 1 or "either" in asked:
        return None
    (meaning,) = asked
    return _OPPOSITE[meaning] if {"not", "non"} & set(parts) else meaning


@cache
def _meanings(table: str) -> dict[str, str]:
    text = (files("wearout.study") / "vocabulary" / "lives.toml").read_text("utf-8")
    return {word: name for name, known in tomllib.loads(text)[table].items() for word in known}
