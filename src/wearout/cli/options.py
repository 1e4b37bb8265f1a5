"""The flags that several commands share, and what makes a function a command.

A flag is known by the name of the library's argument that it fills.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wearout.cli import process
from wearout.core.errors import InputError

if TYPE_CHECKING:
    from wearout.api.result import Result

Source = Annotated[Path, typer.Argument(help="A work-order log, a workbook or a study folder.")]


def flag(kind: Any, metavar: str, meaning: str, *names: str) -> Any:
    """An optional flag. `names` replace the one that follows from its argument's."""
    return Annotated[kind | None, typer.Option(*names, metavar=metavar, help=meaning)]


class _Amount(str):
    """A number as it was typed: 5000, 5,000, $5k."""


def amount(meaning: str) -> Any:
    return Annotated[float | None, typer.Option(metavar="AMOUNT", help=meaning, parser=_Amount)]


AS_OF = flag(str, "DATE", "End observation here (2024-12-31) and ignore later rows.")
HORIZON = flag(str, "DURATION", "How far ahead: 90d, 6mo, 1y, 600h.")
COLUMNS = flag(
    list[str], "ROLE=HEADING", "Say which column, or columns joined by +, plays a role.", "--column"
)
FILE_FLAGS = {
    "decimal": flag(str, "point|comma", "How to read 1,234."),
    "encoding": flag(str, "NAME", "A text file's encoding, such as cp1251."),
    "sheet": flag(str, "NAME", "The workbook's sheet to read."),
}
TABLE_FLAGS = {
    "columns": COLUMNS,
    "dates": flag(str, "ORDER", "day-first, month-first or year-first, for 01/02/03."),
    **FILE_FLAGS,
}
LOG_FLAGS = {
    **TABLE_FLAGS,
    "work_types": flag(
        list[str],
        "VALUE=MEANING",
        "Say that a work type is corrective, replacement, preventive, "
        "inspection, installed or ignore.",
        "--work-type",
    ),
    "units": flag(list[str], "HEADING=UNIT", "Say a column's unit, such as minutes.", "--unit"),
    "only": flag(list[str], "HEADING=VALUE", "Use only rows with this value. * is any text."),
    "exclude": flag(list[str], "HEADING=VALUE", "Leave out rows with this value."),
}
_OUT = flag(Path, "DIR", "Write the report to this folder.")
_AS_JSON = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
# The repeated NAME=VALUE flags, which the library takes as mappings.
_PAIRED = {"columns": "--column", "work_types": "--work-type", "units": "--unit"}
# In these, one name may have several values.
_FILTERS = {"only", "exclude"}


def analysis(**flags: Any) -> Callable[[Callable[..., "Result"]], Callable[..., None]]:
    """Make a command that prints and saves the function's result. It gets `flags` as keywords."""

    def as_command(analyse: Callable[..., "Result"]) -> Callable[..., None]:
        def command(out: Path | None, as_json: bool, **given: Any) -> None:
            process.tune_for_one_analysis()
            from wearout.cli.terminal import deliver
            from wearout.tables.numbers import typed_number

            given |= {
                key: typed_number(text, given.get("decimal"), f"--{key.replace('_', '-')}")
                for key, text in given.items()
                if isinstance(text, _Amount)
            }
            given |= {key: dict(_pairs(given[key], _PAIRED[key])) for key in _PAIRED.keys() & given}
            for key in _FILTERS & given.keys():
                pairs = _pairs(given[key], f"--{key}")
                given[key] = {name: [it for its, it in pairs if its == name] for name, _ in pairs}
            deliver(lambda: analyse(**given), as_json=as_json, out=out)

        declared = inspect.signature(analyse, eval_str=True).parameters.values()
        parameters = [
            *(it for it in declared if it.kind is not it.VAR_KEYWORD),
            _keyword("out", _OUT),
            _keyword("as_json", _AS_JSON, False),
            *(_keyword(name, kind) for name, kind in flags.items()),
        ]
        # Typer reads the flags from the signature and the annotations.
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {it.name: it.annotation for it in parameters}
        command.__name__, command.__doc__ = analyse.__name__, analyse.__doc__
        return command

    return as_command


def _keyword(name: str, kind: Any, default: object = None) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)


def _pairs(entries: list[str] | None, flag_name: str) -> list[tuple[str, str]]:
    found = []
    for entry in entries or []:
        name, equals, value = entry.partition("=")
        if not equals or not name.strip():
            raise InputError(f'{flag_name} is "{entry}"', "Write it as two parts joined by =.")
        found.append((name.strip(), value.strip()))
    return found
