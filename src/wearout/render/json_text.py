"""Strict JSON: null for whatever is not a finite number."""

from __future__ import annotations

import codecs
import datetime
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

FORMAT = 1
_ESCAPED = "wearout-json"
_ROWS_AT_ONCE = 2_000


def plain(value: Any) -> Any:
    """`value` made of the types that JSON has. A frame is a list of its rows."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, pl.DataFrame):
        return json.loads(value.write_json())
    raise TypeError(f"{type(value).__name__} has no JSON form")


def pieces(value: Any) -> Iterator[str]:
    """`plain(value)` as text, in parts, so that a long frame's is never in memory all at once.

    It is ASCII only, so that it survives any console's code page.
    """
    if isinstance(value, pl.DataFrame):
        yield "["
        for number, rows in enumerate(value.iter_slices(_ROWS_AT_ONCE)):
            yield "," * bool(number)
            yield _ascii(rows.write_json()[1:-1])
        yield "]"
    elif isinstance(value, Mapping) and _holds_a_frame(value):
        for number, (key, item) in enumerate(value.items()):
            yield f"{',' if number else '{'}{json.dumps(str(key))}:"
            yield from pieces(item)
        yield "}"
    else:
        yield _encoded(value)


def _holds_a_frame(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(_holds_a_frame, value.values()))
    return isinstance(value, pl.DataFrame)


def _encoded(value: Any) -> str:
    # Pydantic's encoder is ten times as quick as `plain` and `json` together.
    from pydantic_core import PydanticSerializationError, to_json

    try:
        return _ascii(to_json(value, inf_nan_mode="null", fallback=plain).decode())
    except (PydanticSerializationError, UnicodeEncodeError):  # a file's name need not be Unicode
        return json.dumps(plain(value), allow_nan=False)


def _ascii(text: str) -> str:
    return text if text.isascii() else text.encode("ascii", _ESCAPED).decode()


def _escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_ESCAPED, _escape)
