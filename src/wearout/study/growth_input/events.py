"""What each row in a list of times says happened."""

from __future__ import annotations

from collections.abc import Mapping

import polars as pl

from wearout.core.wording import counted, listed, quoted
from wearout.study.growth_input.columns import words
from wearout.study.life_input.vocabulary import FAILED, SUSPENDED, is_answer, statuses
from wearout.study.log.work_types import BLANK, HOW_TO_SAY, usual_meaning
from wearout.tables.table import Table
from wearout.tables.words import folded

# The other meanings are those of a log's work types.
FAILURE, START, IGNORE = "corrective", "installed", "ignore"
# An end closes a record. A suspension does so only when nothing follows it.
END, SUSPENSION = "end", "suspension"


def meanings(table: Table, heading: str | None, given: Mapping[str, str]) -> pl.Series:
    """One for each row. A value that is not understood is refused: it might be a failure."""
    if heading is None:
        table.note("Each row is one failure.")
        return pl.repeat(FAILURE, len(table), eager=True)
    values = table.cells[heading].fill_null(BLANK)
    distinct = values.unique(maintain_order=True).to_list()
    stated = {folded(value): meaning for value, meaning in given.items()}
    found = {
        value: stated.get(folded(value)) or _usual(value, status)
        for value, status in zip(distinct, statuses(distinct, heading), strict=True)
    }
    # Where only one thing ever happens, as in a list of replacements, it is the failure.
    happenings = [it for it in distinct if found[it] not in (START, END, SUSPENSION, IGNORE)]
    if len(happenings) == 1 and folded(only := happenings[0]) not in stated:
        closed = END in found.values()
        if found[only] == "replacement" or (found[only] is None and closed):
            found[only] = FAILURE
    if unknown := [quoted(value, 30) for value, meaning in found.items() if meaning is None]:
        raise table.error(
            f"it is not known which of these are failures: {listed(unknown)}",
            f"{HOW_TO_SAY} If every row is a failure, give --column type=.",
            values.replace_strict(found, return_dtype=pl.String).is_null().arg_max(),
            heading,
        )
    failures = [value for value in distinct if found[value] == FAILURE]
    count = int(values.is_in(failures).sum())
    if not count:
        read = [f"{quoted(value, 30)} as {meaning}" for value, meaning in found.items()]
        raise table.error(f"has no failures: it reads {listed(read)}", HOW_TO_SAY, heading=heading)
    table.note(
        f"Under {quoted(heading)}, {listed([quoted(it, 30) for it in failures])} marks a failure"
        f" ({counted(count, 'row')}). Any other row shows only that the machine was still observed."
    )
    return values.replace_strict(found, return_dtype=pl.String)


def _usual(value: str, status: str | None) -> str | None:
    if folded(value) in words("events")["end"]:
        return END
    work = None if is_answer(value) else usual_meaning(value)
    if status == SUSPENDED and work != "preventive":
        return SUSPENSION
    return FAILURE if status == FAILED else work
