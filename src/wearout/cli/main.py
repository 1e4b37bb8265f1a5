"""The `wearout` command. Each command's module imports the library only when it runs."""

from __future__ import annotations

import io
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from wearout.core.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


_COMMANDS = "plan check init serve fit growth backtest fmea ahp decide tree"
for _name in _COMMANDS.split():
    if find_spec(f"wearout.cli.{_name}"):
        app.command()(getattr(import_module(f"wearout.cli.{_name}"), _name))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"wearout {version('wearout')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Risk-based maintenance: from a work-order export to a plan you can defend."""


def run(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="wearout")
    except InputError as error:
        from wearout.cli.terminal import printable

        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
