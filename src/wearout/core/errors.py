"""The one error that bad input raises, and the helpers that word it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and the remedy."""

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str | None = None,
        sheet: str | None = None,
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        self.cause, self.remedy = cause, remedy
        self.file, self.sheet, self.row, self.column = file, sheet, row, column
        where = place(file, sheet, row, column)
        text = f"{cause.rstrip('.')}." if not cause.endswith("?") else cause
        super().__init__(f"{where + ': ' if where else ''}{text} {remedy}".rstrip())


def place(
    file: str | None, sheet: str | None = None, row: int | None = None, column: str | None = None
) -> str:
    """A place in the user's files, as `orders.xlsx, sheet "Log", row 12, column "Cost"`."""
    parts = [
        file,
        f'sheet "{sheet}"' if sheet else None,
        f"row {row}" if row is not None else None,
        f'column "{column}"' if column else None,
    ]
    return ", ".join(part for part in parts if part)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A remedy for a name that matches nothing: the nearest choice, or else some choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    names = list(by_folded.values())
    if not names:
        return ""
    return f"Use one of: {', '.join(names[:20])}{', …' if len(names) > 20 else ''}."
