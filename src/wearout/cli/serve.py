from pathlib import Path
from typing import Annotated

import typer

from wearout.cli.process import use_one_blas_thread


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8765,
    folder: Annotated[Path, typer.Option(metavar="DIR", help="Where studies are saved.")] = Path(
        "wearout-studies"
    ),
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Start the web page, on this machine only."""
    use_one_blas_thread()
    from wearout.web.server import serve

    serve(folder, port, browser)
