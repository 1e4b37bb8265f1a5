"""wearout fit"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli.options import AsJson, Columns, Dates, Decimal, Encoding, Out, Sheet, pairs

_DISTRIBUTIONS = (
    "weibull, weibull3, exponential, lognormal, normal, logistic, loglogistic, sev or gamma."
)


def fit(
    file: Annotated[Path, typer.Argument(help="A table of lives, a workbook or a study folder.")],
    dist: Annotated[str, typer.Option(metavar="NAME", help=_DISTRIBUTIONS)] = "weibull",
    method: Annotated[
        str | None,
        typer.Option(metavar="mle|rrx|rry|weibayes", help="How to estimate. The default is mle."),
    ] = None,
    ranks: Annotated[
        str, typer.Option(metavar="benard|exact", help="The plotting positions.")
    ] = "benard",
    by: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Fit each group apart. Repeatable.")
    ] = None,
    reliability: Annotated[
        list[float] | None,
        typer.Option(metavar="R", help="Give the interval for this target, as 0.9. Repeatable."),
    ] = None,
    bounds: Annotated[
        str | None,
        typer.Option(metavar="likelihood|fisher", help="The default is likelihood, unless large."),
    ] = None,
    confidence: Annotated[float, typer.Option(help="Of the two-sided bounds.")] = 0.95,
    unbiased: Annotated[
        bool, typer.Option("--unbiased", help="Correct a small sample's Weibull shape.")
    ] = False,
    shape: Annotated[float | None, typer.Option(help="The shape that Weibayes assumes.")] = None,
    failure_cost: Annotated[
        float | None, typer.Option(help="Cost of one failure, to show risk against the interval.")
    ] = None,
    failed: Annotated[
        list[str] | None,
        typer.Option(metavar="STATUS", help="A status that means failed. Repeatable."),
    ] = None,
    column: Columns = None,
    decimal: Decimal = None,
    dates: Dates = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Fit a life distribution to running times, and find the interval for a target reliability."""
    from wearout.api import life_table
    from wearout.cli.terminal import deliver

    deliver(
        lambda: life_table.fit(
            file,
            dist=dist,
            method=method,
            ranks=ranks,
            by=by,
            reliability=reliability,
            bounds=bounds,
            confidence=confidence,
            unbiased=unbiased,
            shape=shape,
            failure_cost=failure_cost,
            failed=failed,
            columns=pairs(column),
            decimal=decimal,
            dates=dates,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )
