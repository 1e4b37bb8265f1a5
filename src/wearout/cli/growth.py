"""`wearout growth`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli.options import AsJson, Columns, Dates, Decimal, Encoding, Out, Sheet, pairs


def growth(
    file: Annotated[
        Path, typer.Argument(help="Failure times, gaps between failures, a dated log or a study.")
    ],
    end: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="End observation here (1200, 600h or a date); ignore later rows."
        ),
    ] = None,
    times: Annotated[
        str | None,
        typer.Option(metavar="cumulative|gaps", help="What a column of plain numbers holds."),
    ] = None,
    unbiased: Annotated[
        bool, typer.Option("--unbiased", help="Correct beta for its bias in short records.")
    ] = False,
    confidence: Annotated[float, typer.Option(help="The level of all two-sided bounds.")] = 0.9,
    overhaul_cost: Annotated[float | None, typer.Option(help="The cost of one overhaul.")] = None,
    failure_cost: Annotated[float | None, typer.Option(help="The cost of one failure.")] = None,
    out: Out = None,
    as_json: AsJson = False,
    column: Columns = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Are repairable machines getting worse? Trend, next failure and availability."""
    from wearout.api.growth import fit_growth
    from wearout.cli.terminal import deliver

    deliver(
        lambda: fit_growth(
            file,
            end=end,
            times=times,
            unbiased=unbiased,
            confidence=confidence,
            overhaul_cost=overhaul_cost,
            failure_cost=failure_cost,
            columns=pairs(column),
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )
