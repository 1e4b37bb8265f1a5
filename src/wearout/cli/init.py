from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of the new study.")],
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="plant, furniture, steel, cement, chocolate or shipyard."
        ),
    ] = None,
) -> None:
    """Start a study: write a commented template, or a packaged example."""
    from wearout.api.init import init

    for file in init(folder, example):
        print(file)
    advice = "Run" if example else "Put your work-order export in the folder, then run"
    print(f'{advice}: wearout plan "{folder}" --out out')
