"""`wearout decide`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli import options
from wearout.cli.tree import Horizon, MemoryLimit, Poisson, TimeLimit


def decide(
    file: Annotated[Path, typer.Argument(help="A table of options, decisions in TOML or a study.")],
    out: options.Out = None,
    as_json: options.AsJson = False,
    horizon: Horizon = None,
    poisson: Poisson = None,
    swing: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="How far the tornado chart moves each input: 0.5."),
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    columns: options.Columns = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Choose the policy of least mean risk, and see how firm the choice is."""
    from wearout.api.trees import decide
    from wearout.cli.terminal import deliver

    deliver(
        lambda: decide(
            file,
            horizon=horizon,
            poisson=poisson,
            swing=swing,
            time_limit=time_limit,
            memory_limit=memory_limit,
            columns=options.pairs(columns),
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        as_json=as_json,
        out=out,
    )
