"""`wearout ahp`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli.options import AsJson, Decimal, Encoding, Out, Sheet


def ahp(
    file: Annotated[
        Path, typer.Argument(help="Pairwise comparisons, a survey, ready-made weights or a study.")
    ],
    method: Annotated[
        str, typer.Option(metavar="eigen|geometric|fuzzy", help="How to derive the weights.")
    ] = "eigen",
    qfd: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="How strongly each option serves each criterion."),
    ] = None,
    out: Out = None,
    as_json: AsJson = False,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Weigh criteria from pairwise comparisons, and rank options against them."""
    from wearout.api import ahp as library
    from wearout.cli.terminal import deliver

    deliver(
        lambda: library.ahp(
            file, method=method, qfd=qfd, decimal=decimal, encoding=encoding, sheet=sheet
        ),
        as_json=as_json,
        out=out,
    )
