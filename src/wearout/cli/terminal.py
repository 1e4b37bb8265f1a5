"""A result on the terminal."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, TypeVar

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as RichText

from wearout.api.result import Result
from wearout.core import progress
from wearout.core.doubts import with_flag
from wearout.render.document import Block, Bullets, Facts, Grid, Ranking, Section, Text

Answer = TypeVar("Answer", bound=Result)
_STYLES = {"plain": "", "lead": "bold", "note": "dim", "warning": "yellow"}
_PIPED_WIDTH = 120


def deliver(analyse: Callable[[], Answer], *, as_json: bool, out: Path | None = None) -> Answer:
    """Run an analysis with its progress showing, save it if asked, and print it."""
    errors = Console(stderr=True)
    with errors.status("Working") as status, progress.listening(status.update):
        result = analyse()
        if out is not None:
            progress.step("Writing the report")
        report = None if out is None else result.save(out)
    if as_json:
        sys.stdout.writelines(result._json())
        print()
        return result
    console = Console()
    if not console.is_terminal:
        console = Console(width=max(console.width, _PIPED_WIDTH))
    document = result._summary()
    console.print(_literal(document.title, "bold"))
    if document.subtitle:
        console.print(_literal(document.subtitle, "dim"))
    _show(console, document.sections)
    if report is not None:
        console.print(_literal(f"\nReport: {report}"), soft_wrap=True)
    return result


def printable(text: str) -> str:
    """Users' text must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def _literal(text: object, style: str = "") -> RichText:
    return RichText(printable(str(text)), style=style)


def _show(console: Console, blocks: Sequence[Block]) -> None:
    for block in blocks:
        match block:
            case Section(page_only=False):
                if block.title:
                    console.print(_literal(f"\n{block.title}", "bold underline"))
                _show(console, block.blocks)
            case Text():
                console.print(_literal(with_flag(block.text), _STYLES[block.tone]))
            case Bullets():
                for line in block.lines:
                    console.print(_literal(f"- {with_flag(line)}"))
            case Facts():
                lines = (_literal(f"{key}: ") + _literal(it, "bold") for key, it in block.pairs)
                console.print(RichText(" | " if block.inline else "\n").join(lines))
            case Grid():
                _show_grid(console, block)
            case Ranking():
                _show_ranking(console, block)


def _show_ranking(console: Console, ranking: Ranking) -> None:
    table = Table.grid(padding=(0, 1), expand=True)
    table.add_column(justify="right")
    table.add_column(ratio=1, overflow="fold")
    table.add_column(justify="right", max_width=18)
    console.print()
    table.add_row(
        "", _literal("What to do, and why", "underline"), _literal(ranking.heading, "underline")
    )
    for place, entry in enumerate(ranking.entries, ranking.first):
        said = _literal(f"{entry.subject}: {entry.headline}. ", "bold").append(
            _literal(entry.detail, "not bold dim")
        )
        table.add_row(str(place), said, _literal(entry.figure, "bold"))
    console.print(table)


def _show_grid(console: Console, grid: Grid) -> None:
    if grid.caption:
        console.print(_literal(f"\n{grid.caption}", "bold"))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    narrow = console.width < _PIPED_WIDTH
    shown = [it for it in range(len(grid.headings)) if not (narrow and it in grid.minor)]
    for position in shown:
        justify: Literal["left", "right"] = "right" if position in grid.numeric else "left"
        table.add_column(_literal(grid.headings[position]), justify=justify, overflow="fold")
    for row in grid.rows[: grid.terminal_rows]:
        table.add_row(*(_literal(row[position]) for position in shown))
    console.print(table)
    if (hidden := len(grid.rows) - grid.terminal_rows) > 0:
        console.print(_literal(f"{hidden:,} more rows: see the report (--out) or --json.", "dim"))
