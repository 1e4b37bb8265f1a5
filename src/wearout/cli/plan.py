from pathlib import Path
from typing import Annotated

import typer

from wearout.cli import options


def _amount(meaning: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="AMOUNT", help=meaning)
    return option


def plan(
    source: options.Source,
    out: options.Out = None,
    as_json: options.AsJson = False,
    horizon: options.Horizon = None,
    as_of: options.AsOf = None,
    budget: Annotated[float | None, _amount("The most to spend on preventive work.")] = None,
    failure_cost: Annotated[float | None, _amount("What one failure costs.")] = None,
    planned_cost: Annotated[float | None, _amount("What one planned job costs.")] = None,
    downtime_cost: Annotated[float | None, _amount("What an hour of downtime costs.")] = None,
    tolerable_risk: Annotated[float | None, _amount("The risk each process may carry.")] = None,
    previous: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A saved plan.json to compare with.")
    ] = None,
    columns: options.Columns = None,
    work_types: options.WorkTypes = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Rank the risks in a work-order log and say what to do about each."""
    from wearout.api.plan import plan
    from wearout.cli.terminal import deliver

    deliver(
        lambda: plan(
            source,
            horizon=horizon,
            as_of=as_of,
            budget=budget,
            failure_cost=failure_cost,
            planned_cost=planned_cost,
            downtime_cost=downtime_cost,
            tolerable_risk=tolerable_risk,
            previous=previous,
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
