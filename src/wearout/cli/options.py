"""The flags that several commands share, so that they agree."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.core.errors import InputError

Source = Annotated[Path, typer.Argument(help="A work-order log, a workbook or a study folder.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the report to this folder.")]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="ROLE=HEADING", help="Say which column plays a role."),
]
WorkTypes = Annotated[
    list[str] | None,
    typer.Option(
        "--work-type",
        metavar="VALUE=MEANING",
        help="Say that a work type is corrective, replacement, preventive, "
        "inspection, installed or ignore.",
    ),
]
Dates = Annotated[
    str | None,
    typer.Option(metavar="ORDER", help="day-first, month-first or year-first, for 01/02/03."),
]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="How to read 1,234.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="A text file's encoding, such as cp1251.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")]
AsOf = Annotated[
    str | None,
    typer.Option(metavar="DATE", help="End observation here (2024-12-31) and ignore later rows."),
]
Horizon = Annotated[
    str | None, typer.Option(metavar="DURATION", help="How far ahead: 90d, 6mo, 1y, 600h.")
]


def pairs(entries: list[str] | None, flag: str = "--column") -> dict[str, str]:
    """The NAME=VALUE entries of a repeated flag."""
    found = {}
    for entry in entries or []:
        name, equals, value = entry.partition("=")
        if not equals or not name.strip():
            raise InputError(f'{flag} is "{entry}"', "Write it as two parts joined by =.")
        found[name.strip()] = value.strip()
    return found
