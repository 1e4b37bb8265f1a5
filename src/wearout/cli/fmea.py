"""`wearout fmea`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli.options import AsJson, Columns, Dates, Decimal, Encoding, Out, Sheet, pairs
from wearout.core.errors import InputError


def fmea(
    file: Annotated[Path, typer.Argument(help="A worksheet, a list of actions or a study.")],
    scale: Annotated[
        int | None,
        typer.Option(
            metavar="5|7|10", help="The highest possible score. Left out, it is inferred."
        ),
    ] = None,
    tiers: Annotated[
        str | None,
        typer.Option(
            metavar="LOW,HIGH", help="An RPN is low under the first, high over the second."
        ),
    ] = None,
    redundant: Annotated[
        list[str] | None,
        typer.Option(metavar="LINE,LINE", help="Lines of which any one can do the work of all."),
    ] = None,
    out: Out = None,
    as_json: AsJson = False,
    column: Columns = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Rank an FMEA's failure modes and actions, and give the risk of its production lines."""
    from wearout.api.fmea import analyse_fmea
    from wearout.cli.terminal import deliver

    deliver(
        lambda: analyse_fmea(
            file,
            scale=scale,
            tiers=None if tiers is None else _limits(tiers),
            redundant=[[name.strip() for name in it.split(",")] for it in redundant or ()] or None,
            columns=pairs(column),
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )


def _limits(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        raise InputError(f'--tiers is "{text}"', "Write two RPNs, such as 10,25.") from None
    return low, high
