"""A few SVG shapes, with text that stays text and stays inside its room."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from html import escape

from wearout.render.drawing import GREY

INK, SOFT_INK, WASH = "#1c2733", "#566472", "#f3f6f9"
LINE_HEIGHT = 14
_FONT_SIZE = 12
# Wider than the page, a picture scrolls instead of shrinking out of legibility.
_WIDEST_SHRUNK = 1250
_NOT_XML = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


def _width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "MW":
        return _FONT_SIZE
    return 8.6 if character.isupper() or character in "mw" else 6.7 if character.isdigit() else 6.4


def text_width(text: str) -> float:
    return sum(map(_width, text))


def wrapped(text: str, room: float, most_lines: int) -> list[str]:
    text = " ".join(text.split())
    if not text:
        return []
    characters = max(4, int(room * len(text) / text_width(text)))
    lines = textwrap.wrap(text[: characters * (most_lines + 1)], characters)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [f"{lines[most_lines - 1][: characters - 1]}…"]
    return lines


class Canvas:
    def __init__(self) -> None:
        self._shapes: list[str] = []

    def path(
        self,
        steps: str,
        stroke: str = GREY,
        fill: str = "none",
        width: float = 1.3,
        dashed: bool = False,
    ) -> None:
        dashes = ' stroke-dasharray="5 3"' if dashed else ""
        self._shapes.append(
            f'<path d="{steps}" stroke="{stroke}" fill="{fill}" stroke-width="{width}"{dashes}/>'
        )

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        stroke: str,
        fill: str,
        dashed: bool = False,
    ) -> None:
        self.path(f"M{x},{y}h{width}v{height}h{-width}z", stroke, fill, dashed=dashed)

    def circle(self, x: float, y: float, radius: float, stroke: str, fill: str = "#fff") -> None:
        self._shapes.append(
            f'<circle cx="{x}" cy="{y}" r="{radius}" stroke="{stroke}" fill="{fill}"'
            ' stroke-width="1.3"/>'
        )

    def text(
        self,
        x: float,
        y: float,
        lines: list[str],
        *,
        anchor: str = "start",
        colour: str = INK,
        bold: bool = False,
        size: int = _FONT_SIZE,
    ) -> None:
        """`y` is the baseline of the first line."""
        weight = ' font-weight="bold"' if bold else ""
        self._shapes += [
            f'<text x="{x}" y="{y + row * LINE_HEIGHT}" text-anchor="{anchor}" fill="{colour}"'
            f' font-size="{size}"{weight}>{_literal(line)}</text>'
            for row, line in enumerate(lines)
        ]

    def svg(self, width: float, height: float, title: str) -> str:
        style = ' style="max-width:none"' if width > _WIDEST_SHRUNK else ""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif"'
            f' role="img" aria-label="{_literal(title)}"{style}>{"".join(self._shapes)}</svg>'
        )


def _literal(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))
