"""CSV and its kin. The few odd lines are put right one by one; Polars then parses the whole."""

from __future__ import annotations

import codecs
import io
import re
from collections import Counter
from itertools import islice

import polars as pl

from wearout.core.errors import InputError
from wearout.core.sources import SourceFile
from wearout.tables import fields, limits
from wearout.tables.decoding import as_utf8
from wearout.tables.sheet import ReadOptions, Sheet, trimmed

# In order of preference when two fit alike: commas also occur inside numbers and text.
_SEPARATORS = "\t;|,"
_ONE_COLUMN = "\x1f"
_TELLING_LINES = 400
# Polars would drop the one, and take the other for a compressed file.
_MISREAD_STARTS = (codecs.BOM_UTF8, b"x^")
_QUOTED = r'"(?:[^"]|"")*"'


def read_delimited(content: bytes, source: SourceFile, options: ReadOptions) -> Sheet:
    file = source.name
    text, notes = as_utf8(content, options.encoding, file)
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    text = text.rstrip(b"\x1a")
    _refuse_other_formats(text, file)
    limits.check(fields.line_count(text), limits.ROWS, "lines", file)
    if fields.may_have_long_line(text, limits.CELL_CHARACTERS):
        _refuse_long_lines(_lines(text), file)
    separator = _separator(_first_lines(text))
    text, rows = _well_quoted(text, separator, file)

    widths = fields.field_counts(text, separator)
    widest = int(widths.sort()[-1 - len(widths) // 100])
    limits.check(widest, limits.COLUMNS, "columns", file)
    # One runaway line must not widen millions of rows.
    width = min(int(widths.to_numpy().max()), 2 * widest + 10)
    # Polars takes the width from the first line, and skips blank lines above it.
    names = list(map(str, range(width)))
    headed = width == 1 or widths[0] != width or text.startswith(_MISREAD_STARTS)
    cells = pl.read_csv(
        separator.join(names).encode() + b"\n" + text if headed else text,
        has_header=headed,
        new_columns=names,
        separator=separator,
        infer_schema=False,
        null_values="" if b'"' in text else None,
        truncate_ragged_lines=True,
    )
    assert len(cells) == len(widths)
    plain = text.isascii() and b"\0" not in text
    if not plain or rows is not None or fields.may_be_padded(text, separator):
        cells = trimmed(cells, plain=plain)
    if rows is None:
        rows = pl.int_range(1, len(cells) + 1, eager=True).alias("row")
    return Sheet(source, None, cells, rows, options, (), separator, widths, tuple(notes))


def _lines(text: bytes) -> pl.DataFrame:
    return pl.read_lines(text).to_series().to_frame("line").with_row_index("row", offset=1)


def _first_lines(text: bytes) -> list[str]:
    return [it.decode().removesuffix("\n") for it in islice(io.BytesIO(text), _TELLING_LINES)]


def _well_quoted(text: bytes, separator: str, file: str) -> tuple[bytes, pl.Series | None]:
    """The text with its odd lines put right, and if it had any, the line each record begins on."""
    if b'"' not in text or (mended := _mended(_lines(text), separator)) is None:
        return text, None
    _refuse_long_lines(mended, file)
    return (mended["line"].str.join("\n").item() + "\n").encode(), mended["row"].cast(pl.Int64)


def _refuse_other_formats(text: bytes, file: str) -> None:
    start = text[:10_000].lstrip().lower()
    if not start and not text.strip():
        raise InputError("is empty", "Export the table again.", file=file)
    if re.match(rb'\{\s*"|\[\s*\{', start):
        raise InputError(
            "is JSON, not a table",
            "Open it in a spreadsheet program and save it as xlsx or CSV.",
            file=file,
        )


def _refuse_long_lines(lines: pl.DataFrame, file: str) -> None:
    long = lines.filter(pl.col("line").str.len_bytes() > limits.CELL_CHARACTERS)
    long = long.filter(pl.col("line").str.len_chars() > limits.CELL_CHARACTERS)
    if len(long):
        raise limits.too_long(file, None, long["row"][0])


def _separator(lines: list[str]) -> str:
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?\W*', lines[0], re.IGNORECASE):
        return declared[1]
    sample = [re.sub('"[^"]*"', "", line) for line in lines if line.strip() and line[0] != "#"]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        # Lines may stop short of their empty last fields, so raggedness counts for a little.
        return 3 * max(counts.values(), default=0) + counts.total()

    best = max(_SEPARATORS, key=agreement)
    split = [line for line in sample if best in line]
    lone_numbers = best == "," and all(re.fullmatch(r"\s*-?[\d.]+,\d+\s*", it) for it in split)
    if lone_numbers and len(split) < len(sample):
        return _ONE_COLUMN
    return best if split else ","


def _mended(lines: pl.DataFrame, separator: str) -> pl.DataFrame | None:
    """`lines` with one well-quoted record in each row, or None if that is how they are."""
    mark = f"\\x{ord(separator):02x}"
    field = f'(?:{_QUOTED}|[^"{mark}]*)'
    sound = f"^{field}(?:{mark}{field})*$"
    if (
        lines["line"]
        .filter(lines["line"].str.contains('"', literal=True))
        .str.contains(sound)
        .all()
    ):
        return None
    odd = ~lines["line"].str.contains(sound)
    usual = lines["line"].head(1000).filter(~odd.head(1000)).str.count_matches(mark).mode().max()
    closed = f'(?: *{_QUOTED} *|(?! *")[^{mark}\\n]*)'
    whole = re.compile(f"{closed}(?:{mark}{closed})*")
    opened = re.compile(f'(?:{closed}{mark})* *"(?:[^"]|"")*')
    written, places, records = lines["line"].to_list(), [], []
    swallowed: list[int] = []
    never_closed = 0
    for place in odd.arg_true().to_list():
        if swallowed and place <= swallowed[-1]:
            continue
        end = place + 1
        if place >= never_closed and opened.fullmatch(written[place]):
            while end < len(written) and opened.fullmatch(f'"{written[end]}'):
                end += 1
            never_closed, end = end * (end == len(written)), min(end + 1, len(written))
        record = "\n".join(written[place:end])
        # A stray quote must not swallow lines that are records in their own right.
        records_within = sum(line.count(separator) == usual for line in written[place:end])
        alone = usual and records_within > max(1, (end - place) * 0.8)
        if whole.fullmatch(record) and not alone:
            swallowed.extend(range(place + 1, end))
        else:
            record = written[place]
        places.append(place)
        cells = _loose_fields(record, mark)
        records.append(separator.join('"' + each.replace('"', '""') + '"' for each in cells))
    mended = lines.with_columns(lines["line"].clone().scatter(places, records))
    return mended.filter(~(pl.col("row") - 1).is_in(swallowed))


def _loose_fields(line: str, mark: str) -> list[str]:
    """Quotes that do not enclose a whole field, as in `"O" ring`, are part of its text."""
    found = re.findall(f"(?:^|{mark})( *{_QUOTED} *(?={mark}|$)|[^{mark}]*)", f" {line}")
    return [
        field[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, field) else field
        for field in map(str.strip, found)
    ]
