"""`wearout tree`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wearout.cli import options

Horizon = Annotated[
    str | None,
    typer.Option(metavar="DURATION", help="The time that probabilities are for: 90d, 1y, 600h."),
]
Poisson = Annotated[
    str | None,
    typer.Option(
        metavar="at-least-one|exactly-one", help="Which probability a count of failures gives."
    ),
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Give up on a tree after this long.")
]
MemoryLimit = Annotated[
    int | None, typer.Option(metavar="MB", help="Give up on a tree that needs more memory.")
]


def tree(
    file: Annotated[
        Path, typer.Argument(help="Trees in TOML or Open-PSA XML, a table of scenarios or a study.")
    ],
    out: options.Out = None,
    as_json: options.AsJson = False,
    horizon: Horizon = None,
    poisson: Poisson = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    columns: options.Columns = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Solve fault trees, event trees and cause-consequence diagrams."""
    from wearout.api.trees import solve_tree
    from wearout.cli.terminal import deliver

    deliver(
        lambda: solve_tree(
            file,
            horizon=horizon,
            poisson=poisson,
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
