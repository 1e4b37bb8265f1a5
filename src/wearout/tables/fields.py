"""What a delimited text's bytes show of its lines and fields, without making a string of each."""

from __future__ import annotations

import numpy as np
import polars as pl

_LINE_END, _QUOTE, _SPACE = b'\n" '
_PRINTED = bytes([_LINE_END, *range(_SPACE + 1, 128)])
# Small enough for the processor's cache.
_BYTES_AT_ONCE = 1 << 17


def line_count(text: bytes) -> int:
    """How many lines are ended."""
    later = sum(int(np.count_nonzero(block[1:] == _LINE_END)) for block in _blocks(text))
    return later + text.startswith(b"\n")


def may_have_long_line(text: bytes, most: int) -> bool:
    """A line of more than `most` bytes would fill some stretch of half as many."""
    step = most // 2
    return any(text.find(b"\n", at, at + step) < 0 for at in range(0, len(text) - step + 1, step))


def field_counts(text: bytes, separator: str) -> pl.Series:
    """How many fields each record has, in a text whose quotes all enclose whole fields."""
    others = bytes(set(range(256)) - {_LINE_END, _QUOTE, ord(separator)})
    marks = np.frombuffer(text.translate(None, others) + b"\n" * (text[-1:] != b"\n"), np.uint8)
    if (quotes := marks == _QUOTE).any():
        marks = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    ends = np.flatnonzero(marks == _LINE_END).astype(np.uint32)
    return pl.Series(np.diff(ends + 1, prepend=np.uint32(0)))


def may_be_padded(text: bytes, separator: str) -> bool:
    """Whether a field could begin or end with white space, in ASCII with a record on each line."""
    blank_separator, quoted = ord(separator) <= _SPACE, b'"' in text
    if (quoted and blank_separator) or (text[:1] + text[-1:]).translate(None, _PRINTED):
        return True
    for block in _blocks(text):
        edge = (block == _LINE_END) | (block == ord(separator))
        space = (block <= _SPACE) ^ (edge if blank_separator else block == _LINE_END)
        if quoted:
            edge |= block == _QUOTE
        if (edge[1:] & space[:-1]).any() or (edge[:-1] & space[1:]).any():
            return True
    return False


def _blocks(text: bytes) -> list[np.ndarray]:
    """Each begins with the last byte of the one before."""
    whole = np.frombuffer(text, np.uint8)
    return [whole[at : at + _BYTES_AT_ONCE + 1] for at in range(0, len(whole), _BYTES_AT_ONCE)]
