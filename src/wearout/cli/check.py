import sys
from pathlib import Path
from typing import Annotated

import typer

from wearout.cli import options


def check(
    source: options.Source,
    save: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save what was found in this study folder's study.toml."),
    ] = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
    as_of: options.AsOf = None,
    columns: options.Columns = None,
    work_types: options.WorkTypes = None,
    dates: options.Dates = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Show how the files are read: column roles, assumptions and rows set aside."""
    from wearout.api.check import check
    from wearout.cli.terminal import deliver

    checked = deliver(
        lambda: check(
            source,
            as_of=as_of,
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
    if save is not None:
        saved = checked.save_settings(save)
        advice = f"Settings: {saved}. Put each new export in that folder, and plan the folder."
        print(advice, file=sys.stderr if as_json else sys.stdout)
