"""Plain charts written straight to SVG.

The plan draws with these, because starting Vega takes longer than making the plan.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from wearout.core.arrays import Floats
from wearout.core.wording import shortened
from wearout.render.axes import Axis, scale_of
from wearout.render.canvas import text_width
from wearout.render.drawing import BLUE, CONTROL_CHARACTERS, PALETTE

__all__ = ["WIDE", "Axis", "Mark", "ranked_bars", "xy"]

WIDTH, HEIGHT, WIDE = 480, 260, 980
_FONT = 12
_INK, _SOFT, _GRID = "#1c2733", "#566472", "#e8edf1"
_MOST_POINTS = 400


@dataclass(frozen=True)
class Mark:
    """One series. A `label` puts it in the legend.

    - line, dashed, steps: through the points
    - points: with `names` beside the first of them, where there is room
    - bars: each from `x` to `to`, and as high as `y`
    - band: between `y` and `to`
    - level, upright: a dashed line right across at each `y`, or right up at each `x`
    """

    kind: Literal["line", "dashed", "steps", "points", "bars", "band", "level", "upright"]
    x: ArrayLike = ()
    y: ArrayLike = ()
    to: ArrayLike = ()
    colour: str = BLUE
    label: str = ""
    names: Sequence[str] = ()


def xy(marks: Sequence[Mark], x: Axis, y: Axis, width: int = WIDTH, height: int = HEIGHT) -> str:
    """The marks on two axes, the first at the back."""
    xs = [it.x for it in marks] + [it.to for it in marks if it.kind == "bars"]
    ys = [it.y for it in marks] + [it.to for it in marks if it.kind == "band"]
    across = scale_of(x, np.concatenate([_floats(it) for it in xs]), max(width // 80, 3))
    up = scale_of(y, np.concatenate([_floats(it) for it in ys]), max(height // 45, 3))
    legend = {it.label: it.colour for it in marks if it.label}
    left = 12 + max(map(text_width, up.ticks.values()), default=0)
    right, top, bottom = width - 28, 26, height - 22 - 18 * bool(x.title) - 20 * bool(legend)

    def at_x(values: ArrayLike) -> Floats:
        return left + np.clip(across.share(_floats(values)), 0, 1) * (right - left)

    def at_y(values: ArrayLike) -> Floats:
        return bottom - np.clip(up.share(_floats(values)), 0, 1) * (bottom - top)

    parts = [_text(0, 12, y.title, "start", _INK)]
    for place, label in zip(at_y(list(up.ticks)), up.ticks.values(), strict=True):
        parts += [
            _path([left, right], [place] * 2, _GRID),
            _text(left - 6, place + 4, label, "end"),
        ]
    for place, label in zip(at_x(list(across.ticks)), across.ticks.values(), strict=True):
        parts += [_path([place] * 2, [bottom, bottom + 4], _SOFT), _text(place, bottom + 17, label)]
    parts.append(_text((left + right) / 2, bottom + 35, x.title, "middle", _INK))
    for mark in marks:
        parts += _drawn(mark, at_x, at_y, (left, right), (bottom, top))
    parts.append(_path([left, right], [bottom] * 2, _SOFT))
    return _svg([*parts, *_legend(legend, left, height - 5)], width, height)


def ranked_bars(
    names: Sequence[str],
    series: Mapping[str, ArrayLike],
    notes: Sequence[str] = (),
    title: str = "",
    width: int = WIDTH,
    colours: Sequence[str] = PALETTE,
) -> str:
    """A row of bars for each name, one for each series, with the row's note at its end."""
    labels, values = [shortened(it, 30) for it in names], [_floats(it) for it in series.values()]
    left = 8 + max(map(text_width, labels), default=0)
    room = width - left - 10 - max(map(text_width, notes), default=0)
    lengths = np.maximum(np.nan_to_num(values), 0)
    lengths *= room / (lengths.max(initial=0) or 1)
    thick = 14 if len(series) == 1 else 9
    pitch, top = thick * len(series) + 7, 22 * bool(title)
    parts = [_text(0, 12, title, "start", _INK)]
    for row, label in enumerate(labels):
        start, middle = top + row * pitch, top + (row + 0.5) * pitch
        parts.append(_text(left - 6, middle, label, "end", _INK))
        for place, length in enumerate(lengths[:, row]):
            parts.append(_box(left, start + place * thick, length, thick - 1, colours[place]))
        if notes:
            parts.append(_text(left + lengths[:, row].max() + 5, middle, notes[row], "start"))
    legend = dict(zip(series, colours, strict=False)) if len(series) > 1 else {}
    height = top + len(labels) * pitch + 20 * bool(legend)
    return _svg([*parts, *_legend(legend, left, height - 5)], width, height)


def _drawn(
    mark: Mark,
    at_x: Callable[[ArrayLike], Floats],
    at_y: Callable[[ArrayLike], Floats],
    sides: tuple[float, float],
    floor_and_top: tuple[float, float],
) -> list[str]:
    x, y, colour, floor = at_x(mark.x), at_y(mark.y), mark.colour, floor_and_top[0]
    dashes = ' stroke-dasharray="5 4" stroke-width="1.4"'
    if mark.kind == "level":
        return [_path(sides, [it] * 2, colour, dashes) for it in y]
    if mark.kind == "upright":
        return [_path([it] * 2, floor_and_top, colour, dashes) for it in x]
    known = np.flatnonzero(np.isfinite(x + y))
    if mark.kind == "bars":
        # A month that has only begun would be a hairline, however high.
        widths = (at_x(mark.to) - x)[known]
        spans = zip(x[known], np.maximum(widths, widths.max(initial=0) / 3), y[known], strict=True)
        return [_box(at + 0.1 * wide, up, 0.8 * wide, floor - up, colour) for at, wide, up in spans]
    if len(known) > _MOST_POINTS and not mark.names:
        known = known[np.linspace(0, len(known) - 1, _MOST_POINTS).astype(int)]
    x, y = x[known], y[known]
    if mark.kind == "points":
        dots = [
            f'<circle cx="{a:.1f}" cy="{b:.1f}" r="3.8" fill="{colour}" opacity=".85"/>'
            for a, b in zip(x, y, strict=True)
        ]
        return dots + _names(
            [mark.names[it] for it in known.tolist() if it < len(mark.names)], x, y, sides
        )
    if mark.kind == "band":
        outline = np.append(x, x[::-1]), np.append(y, at_y(mark.to)[known][::-1])
        return [_path(*outline, "none", ' opacity=".18"', fill=colour)]
    if mark.kind == "steps":
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    return [_path(x, y, colour, dashes if mark.kind == "dashed" else ' stroke-width="2"')]


def _names(names: Sequence[str], x: Floats, y: Floats, sides: tuple[float, float]) -> list[str]:
    """Each name to the right of its point, or else to the left. One with no room is left out."""
    taken: list[tuple[float, float, float]] = []
    parts = []
    for name, across, up in zip((shortened(it, 24) for it in names), x, y, strict=False):
        length = text_width(name)
        for start in (across + 6, across - 6 - length):
            end = start + length
            clear = all(end < a or start > b or abs(up - at) > _FONT for a, b, at in taken)
            if clear and start >= sides[0] and end <= sides[1] + 28:
                taken.append((start, end, up))
                at, anchor = (start, "start") if start > across else (end, "end")
                parts.append(_text(at, up + 4, name, anchor, _INK))
                break
    return parts


def _legend(colours: Mapping[str, str], x: float, y: float) -> list[str]:
    parts = []
    for label, colour in colours.items():
        parts += [_box(x, y - 9, 10, 10, colour), _text(x + 14, y, label, "start")]
        x += 28 + text_width(label)
    return parts


def _floats(values: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(values, float))


def _path(x: ArrayLike, y: ArrayLike, colour: str, style: str = "", fill: str = "none") -> str:
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(_floats(x), _floats(y), strict=True))
    return f'<polyline points="{points}" fill="{fill}" stroke="{colour}"{style}/>'


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'
    )


def _text(x: float, y: float, text: str, anchor: str = "middle", colour: str = _SOFT) -> str:
    safe = escape(CONTROL_CHARACTERS.sub(" ", text))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{safe}</text>'


def _svg(parts: Sequence[str], width: float, height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="{_FONT}">{"".join(parts)}</svg>'
    )
