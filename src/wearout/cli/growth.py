"""`wearout growth`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli import options


def growth(
    file: Annotated[
        Path, typer.Argument(help="Failure times, gaps between failures, a dated log or a study.")
    ],
    end: Annotated[
        str | None,
        typer.Option(
            "--end",
            "--as-of",
            metavar="TIME",
            help="End observation here (1200, 600h or 2024-12-31) and ignore later rows.",
        ),
    ] = None,
    unbiased: Annotated[
        bool, typer.Option("--unbiased", help="Correct beta for its bias in short records.")
    ] = False,
    confidence: Annotated[float, typer.Option(help="Of the two-sided bounds.")] = 0.9,
    overhaul_cost: Annotated[float | None, typer.Option(help="Cost of one overhaul.")] = None,
    failure_cost: Annotated[float | None, typer.Option(help="Cost of one failure.")] = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    columns: options.Columns = None,
    work_types: options.WorkTypes = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Are repairable machines getting worse? Trend, next failure and availability."""
    from wearout.api.growth import growth
    from wearout.cli.terminal import deliver

    deliver(
        lambda: growth(
            file,
            end=end,
            unbiased=unbiased,
            confidence=confidence,
            overhaul_cost=overhaul_cost,
            failure_cost=failure_cost,
            columns=options.pairs(columns),
            work_types=options.pairs(work_types, "--work-type"),
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )
