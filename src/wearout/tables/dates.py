"""Dates and times of day, in the forms that exports use."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import polars as pl

from wearout.tables.runs import by_runs
from wearout.tables.words import common_words, folded

Year = TypeVar("Year", int, pl.Series)
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
_ORDERS = {DAY_FIRST: (2, 1, 0), MONTH_FIRST: (2, 0, 1), YEAR_FIRST: (0, 1, 2)}
_FIRST_YEAR, _LAST_YEAR = 1901, 2199
_FIRST_TWO_DIGIT_YEAR = 1970
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_UNIX_ZERO = datetime.datetime(1970, 1, 1)
_ENOUGH_DIGITS = re.compile(r"\d\D+\d|\d{5}")
_EPOCH_SECONDS = r"1[0-9]{9}(?:\.[0-9]+)?"
_CLOCK = (
    r"(?<hour>[0-9]{1,2})[:h](?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))?"
    r" ?(?<half>[ap])?(?:\.? ?m\.?)?"
)
_OFFSET = (
    r"(?: ?(?<zone>z|utc|gmt)? ?"
    r"(?:(?<east>[-+])(?<zone_hour>[01]?[0-9]):?(?<zone_minute>[0-5][0-9])?)?)"
)
# Oracle's 15-JAN-23 08.15.00.000000000 AM, Db2's 2023-01-15-08.15.00 and SAS's 15JAN2023:08:15:00.
_OTHER_CLOCKS = {
    r"^(\d+[-/.]\w+[-/.]\d+)[ -](\d\d?)\.(\d\d)\.(\d\d)": "${1} ${2}:${3}:${4}",
    r"^(\d+[-/.]\w+[-/.]\d+) (\d\d?)\.(\d\d)( ?[ap]m)?$": "${1} ${2}:${3}${4}",
    r"^(\d\d?[a-z]{3}\d{2,4}):": "${1} ",
    r"^((?:19|20)\d{6})[ t]?([0-2]\d)([0-5]\d)([0-5]\d)(z?)$": "${1} ${2}:${3}:${4}${5}",
    # Java's Sun Jan 15 08:15:00 CET 2023.
    r"^(\pL{3} \pL{3} +\d\d?) (\d\d:\d\d:\d\d)(?: \pL{3,4})? (\d{4})$": "${1} ${3} ${2}",
    # The name of a zone is dropped: such times are on the plant's own clock.
    r"(:\d\d(?:[.,]\d+)?(?: ?[ap]m)?) (?:[a-z]+/[a-z_/]+|[acehimnpsw][a-z]{1,2}t)$": "${1}",
}
_USUAL_FORM = (
    r"^(?:[0-9]{1,4}[-/.][0-9a-z]{1,3}[-/.][0-9]{1,4})? ?(?:[0-9]{1,2}:[0-9:]+(?: ?[ap]m)?)?$"
)
_NO_DATE = re.compile(
    r"0+|0+[-/.]0*[01][-/.](?:19)?0+|0*1[-/.]0+[-/.](?:19)?0+|0+:0+(?::0+)?"
    r"|(?:1899[-/.]12[-/.]3[01]|1900[-/.]0?1[-/.]0?[01]|3[01][-/.]12[-/.]1899|12/3[01]/1899"
    r"|0?1[-/.]0?1[-/.]1900|0001-01-01|9999-?12-?31|31[-/.]12[-/.]9999|12/31/9999)(?:[ T].*)?"
    r"|0+[-/.]0+[-/.]0+[ T].*"
)


@dataclass(frozen=True)
class Ambiguity:
    """Why the order of day and month cannot be told, and a text that shows it."""

    cause: str
    text: str
    mixed: bool = False


def is_no_date(text: str) -> bool:
    """What spreadsheets and databases write when there is no date."""
    return _NO_DATE.fullmatch(text) is not None


def four_digit_year(year: Year) -> Year:
    return (year + 100 - _FIRST_TWO_DIGIT_YEAR % 100) % 100 + _FIRST_TWO_DIGIT_YEAR


def _made(year: int, month: int, day: int) -> datetime.datetime | None:
    if year < 100:
        year = four_digit_year(year)
    try:
        return datetime.datetime(year, month, day) if _FIRST_YEAR <= year <= _LAST_YEAR else None
    except ValueError:
        return None


@cache
def month_named(word: str) -> int | None:
    months = {
        number
        for number, names in enumerate(common_words("months"), start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names)
    }
    return months.pop() if len(months) == 1 else None


def _plain_day(text: str) -> datetime.datetime | None:
    """A date that can be read only one way."""
    if found := re.fullmatch(r"(\d{4})\W? ?(?:[-/.年년]) ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?", text):
        return _made(*map(int, found.groups()))
    if found := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\.0+)?", text):
        return _made(*map(int, found.groups()))
    if re.fullmatch(r"[1-6]\d{4}(?:[.,]\d+)?", text):
        seconds = round(float(text.replace(",", ".")) * 86_400)
        return _SERIAL_ZERO + datetime.timedelta(seconds=seconds)
    # Seconds since 1970. As numbers, they are dates only under a heading that says so.
    if re.fullmatch(_EPOCH_SECONDS, text):
        return _UNIX_ZERO + datetime.timedelta(seconds=float(text))
    # Milliseconds, as ArcGIS and OData export.
    if found := re.fullmatch(r"/date\((\d{12,13})(?:[-+]\d{4})?\)/", text):
        return _UNIX_ZERO + datetime.timedelta(milliseconds=int(found[1]))
    if found := re.fullmatch(r"(1\d{12}|[3-9]\d{8}000)(?:\.0)?", text):
        return _UNIX_ZERO + datetime.timedelta(milliseconds=int(found[1]))
    words = re.findall(r"\d{1,9}|[^\W\d]+", folded(text))
    names = [it for it in words if not it.isdecimal() and it not in common_words("date_fillers")]
    numbers = [word for word in words if word.isdecimal()]
    if len(names) != 1 or len(numbers) != 2 or (month := month_named(names[0])) is None:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _made(int(year), month, int(day)) if len(year) in (2, 4) else None


def _readings(text: str) -> dict[str, datetime.datetime]:
    """A date in figures, under each order that makes it a real date."""
    found = re.fullmatch(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d\d|\d{4})\.?", text)
    if not found:
        return {}
    figures = [int(found[group]) for group in (1, 3, 4)]
    made = {name: _made(*(figures[place] for place in order)) for name, order in _ORDERS.items()}
    if len(found[1]) < 2 or len(found[4]) > 2:
        del made[YEAR_FIRST]
    return {name: date for name, date in made.items() if date}


def _split(texts: pl.Series) -> pl.DataFrame:
    """The day as written, the time of day in seconds (NaN if impossible), and the UTC offset."""
    plain = texts.str.normalize("NFKC").str.to_lowercase()
    # Those patterns take longer to compile than a small log takes to read.
    if not plain.str.contains(_USUAL_FORM).all():
        for form, usual in _OTHER_CLOCKS.items():
            plain = plain.str.replace(form, usual)
    parts = plain.str.extract_groups(rf"^(?:(?<day>.*?)(?:,? +(?:at )?|t))?{_CLOCK}{_OFFSET}$")
    hour, minute, zone_hour, zone_minute = (
        pl.col(name).cast(pl.Float64) for name in ("hour", "minute", "zone_hour", "zone_minute")
    )
    second = pl.col("second").str.replace(",", ".").cast(pl.Float64).fill_null(0)
    half = pl.col("half")
    hours = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    seconds = hours * 3600 + minute * 60 + second
    east = (zone_hour * 60 + zone_minute.fill_null(0)) * 60 * (1 - 2 * (pl.col("east") == "-"))
    return parts.struct.unnest().select(
        day=pl.when(hour.is_null()).then(plain).otherwise("day"),
        seconds=pl.when(seconds > 86_400).then(float("nan")).otherwise(seconds),
        offset=pl.coalesce(east, pl.when(pl.col("zone").is_not_null()).then(0)),
    )


def times_of_day(texts: pl.Series) -> pl.Series:
    """Seconds since midnight, from 14:30, 2:30 PM, 143000 or a spreadsheet's share of a day."""
    distinct = texts.drop_nulls().unique()
    if distinct.is_empty():
        return texts.cast(pl.Float64)
    # A spreadsheet's 24:00 is its day 1, unless every time of day is written on that day.
    dated = distinct.str.starts_with("1900-01-01 ").any()
    clocks = distinct.str.replace(r"^(?:1900-01-01|1904-01-02)$", "0:00" if dated else "24:00")
    parts = _split(clocks.str.replace(r"^(\d\d)(\d\d)(\d\d)$", "${1}:${2}:${3}"))
    share = distinct.str.replace(",", ".").cast(pl.Float64, strict=False)
    from_share = pl.when((share >= 0) & (share < 1)).then((share * 86_400).round())
    seconds = parts.select(pl.coalesce("seconds", from_share).fill_nan(None)).to_series()
    return texts.replace_strict(distinct, seconds, default=None, return_dtype=pl.Float64)


def looks_like_date(texts: pl.Series) -> pl.Series:
    days = _split(texts)["day"]
    dated = {day for day in days.drop_nulls().unique() if _readings(day) or _plain_day(day)}
    return days.is_in(list(dated)).fill_null(False)


def are_mostly_dates(texts: pl.Series) -> bool:
    """Of those texts that do not stand for no date."""
    written = [text for text in texts if not is_no_date(text)]
    if sum(bool(_ENOUGH_DIGITS.search(text)) for text in written) <= len(written) / 2:
        return False
    texts = pl.Series(written, dtype=pl.String)
    if _iso(texts) is not None:
        return True
    return not _only_look_like_seconds(texts) and looks_like_date(texts).sum() > len(texts) / 2


def _only_look_like_seconds(texts: pl.Series) -> bool:
    """Ten digits may be serial numbers, which lie close together, or a packed date and time."""
    if not re.fullmatch(_EPOCH_SECONDS, texts[0]):
        return False
    days = (texts.cast(pl.Float64, strict=False) // 86_400).n_unique()
    packed = texts.str.to_datetime("%y%m%d%H%M", strict=False)
    return not packed.has_nulls() or days < min(texts.n_unique() / 2, 14)


def orders_shown(texts: pl.Series) -> set[str]:
    """The orders that some of these texts cannot be read without."""
    days = _split(texts)["day"].drop_nulls().unique()
    return set(_proofs({day: _readings(day) for day in days}))


def _proofs(readings: dict[str, dict[str, datetime.datetime]]) -> dict[str, str]:
    proofs: dict[str, str] = {}
    for text, dates in readings.items():
        if len(possible := dates.keys() - {YEAR_FIRST}) == 1:
            proofs.setdefault(possible.pop(), text)
    return proofs


def _order(
    readings: dict[str, dict[str, datetime.datetime]], plain: list[datetime.datetime]
) -> str | Ambiguity | None:
    """None when the order makes no difference."""
    proofs = _proofs(readings)
    if len(proofs) == 2:
        cause = f'mixes day-first dates ("{proofs[DAY_FIRST]}") with month-first ones'
        return Ambiguity(cause, proofs[MONTH_FIRST], mixed=True)
    if _likelier_year_first(list(readings.values())):
        return Ambiguity("may have the year first or last", next(iter(readings)), mixed=True)
    open_ended = [
        text
        for text, dates in readings.items()
        if len({dates.get(DAY_FIRST), dates.get(MONTH_FIRST)} - {None}) == 2
    ]
    if proofs and not open_ended and len(plain) >= 8 and all(date.day <= 12 for date in plain):
        cause = (
            "has some dates as text, and the rest all fall on the 1st to the 12th, as when a"
            " spreadsheet has swapped their days and months (if so, export the file again)"
        )
        return Ambiguity(cause, next(iter(proofs.values())), mixed=True)
    if proofs:
        return next(iter(proofs))
    return Ambiguity("could have the day or the month first", open_ended[0]) if open_ended else None


def _likelier_year_first(readings: list[dict[str, datetime.datetime]]) -> bool:
    """24-01-31 taken for a day of 2031 scatters a log's dates over three decades."""
    if len(readings) < 5 or not all(YEAR_FIRST in dates for dates in readings):
        return False

    def spread(order: str) -> datetime.timedelta:
        dates = [each[order] for each in readings if order in each]
        return max(dates) - min(dates) if len(dates) > len(readings) / 2 else datetime.timedelta.max

    return spread(YEAR_FIRST) < min(spread(DAY_FIRST), spread(MONTH_FIRST))


def parse_dates(
    texts: pl.Series, order: str | None, settle: Callable[[Ambiguity], str]
) -> tuple[pl.Series, str | None]:
    """The dates, null where a text is none, and the order used if one was needed.

    Times with several UTC offsets are put on the clock of the commonest one.
    """
    if (quick := _iso(texts)) is not None:
        return quick, None
    distinct = texts.drop_nulls().unique(maintain_order=True)
    parts = _split(distinct)
    days = parts["day"].drop_nulls().unique(maintain_order=True).to_list()
    plain = {day: date for day in days if (date := _plain_day(day))}
    readings = {day: dates for day in days if (dates := _readings(day))}
    if not readings:
        order = None
    elif order is None:
        told = _order(readings, list(plain.values()))
        order = settle(told) if isinstance(told, Ambiguity) else told
    dated = plain | {day: dates.get(order or DAY_FIRST) for day, dates in readings.items()}
    midnight = pl.col("day").replace_strict(dated, default=None, return_dtype=pl.Datetime("ms"))
    usual = parts["offset"].drop_nulls().mode().min()
    seconds = pl.col("seconds").fill_null(0) + (pl.lit(usual) - pl.col("offset")).fill_null(0)
    elapsed = pl.duration(milliseconds=(seconds * 1000).fill_nan(None).round(), time_unit="ms")
    moments = parts.select(midnight + elapsed).to_series()
    return texts.replace_strict(distinct, moments, default=None, return_dtype=moments.dtype), order


def _iso(texts: pl.Series) -> pl.Series | None:
    """The quick way, for a column that is wholly in one ISO form."""
    first = texts.drop_nulls().first()
    found = re.fullmatch(r"\d{4}-\d\d-\d\d(?:([ T])\d\d:\d\d(:\d\d(\.\d+)?)?)?", str(first))
    if not found:
        return None
    clock = f"{found[1]}%H:%M{':%S' if found[2] else ''}{'%.f' if found[3] else ''}"
    form = f"%Y-%m-%d{clock if found[1] else ''}"
    dates = by_runs(texts, lambda it: it.str.to_datetime(form, time_unit="ms", strict=False))
    if dates.null_count() > texts.null_count():
        return None
    earliest, latest = pl.first().min().dt.year(), pl.first().max().dt.year()
    sound = dates.to_frame().select((earliest >= _FIRST_YEAR) & (latest <= _LAST_YEAR)).item()
    return dates if sound else None
