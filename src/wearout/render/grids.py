"""Tables whose columns are there only when they have something to say."""

from __future__ import annotations

from collections.abc import Sequence

from wearout.core.wording import MISSING
from wearout.render.document import Grid, Link


def trimmed_grid(
    headings: Sequence[str], rows: Sequence[Sequence[str | Link]], caption: str = ""
) -> Grid:
    """Empty columns are left out. A heading that starts with # is over numbers."""
    kept = [
        column
        for column in range(len(headings))
        if any(row[column] not in ("", MISSING) for row in rows)
    ]
    return Grid(
        [headings[column].removeprefix("#") for column in kept],
        [[row[column] for column in kept] for row in rows],
        [position for position, column in enumerate(kept) if headings[column].startswith("#")],
        caption,
    )
