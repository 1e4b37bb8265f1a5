"""Numbers as people write them: decimal commas, thousands separators, currency signs."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

import polars as pl

from wearout.core.errors import InputError
from wearout.core.wording import quoted
from wearout.tables.words import common_words

POINT, COMMA = "point", "comma"
_LIKE_THOUSANDS = r"^[-+]?[0-9]{1,3}\.[0-9]{3}$"
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:[.,][0-9]+)?")
# At most a currency before one run of figures, and no figures after it.
_COULD_BE_ONE = re.compile(r"\D{0,12}\d[\d.,'’\s]*(?:[eE][-+−–]?\d+)?\D*")
_MULTIPLES = {"k": 3, "thousand": 3, "m": 6, "mn": 6, "mio": 6, "million": 6, "bn": 9, "billion": 9}
_MULTIPLE = re.compile(rf"(?i)(?<=[0-9]) ?({'|'.join(_MULTIPLES)})(?!\w)\.?")


def _written_with(decimal: str, thousands: str) -> str:
    # A pattern for the digits of every script would take long to compile.
    digit = "[0-9]"
    by_threes = f"[1-9]{digit}{{0,2}}(?:[{thousands} ']{digit}{{3}})+"
    by_twos = f"[1-9]{digit}?(?:{thousands}{digit}{{2}})+{thousands}{digit}{{3}}"
    return f"^(?:{digit}*|{by_threes}|{by_twos})(?:{decimal}{digit}*)?$"


@cache
def _pattern(unit: str | None) -> str:
    currency = rf"(?:[a-z]{{0,3}}\p{{Sc}}|(?:{'|'.join(common_words('currencies'))})\.?)"
    units = "|".join(common_words("units").get(unit, ["%"]))
    return (
        rf"^(?<open>\()? ?(?<sign>[-+])? ?(?<before>{currency})? ?(?<late_sign>-)?"
        r"(?<digits>[0-9](?:[0-9.,' ]*[0-9.])?|[.,][0-9]+)(?<exponent>e[-+]?[0-9]{1,3})?"
        rf" ?(?<last_sign>-)? ?(?:(?<after>{currency})|(?<percent>%)|(?:{units})\.?)?"
        r" ?(?<close>\))?$"
    )


def _parts(texts: pl.Series, unit: str | None) -> pl.DataFrame:
    plain = (
        pl.first()
        .str.normalize("NFKC")
        .str.to_lowercase()
        .str.replace_many({"−": "-", "–": "-", "’": "'"})
    )
    return texts.to_frame().select(plain.str.extract_groups(_pattern(unit)).struct.unnest())


def _readings(texts: pl.Series, unit: str | None) -> pl.DataFrame:
    """Each text's value if the decimal mark is a point, and if it is a comma."""
    signs = pl.sum_horizontal(pl.col("open", "sign", "late_sign", "last_sign").is_not_null())
    negative = (signs == 1) & pl.col("sign").ne_missing("+")
    sound = (signs <= 1) & (pl.col("open").is_null() == pl.col("close").is_null())
    divisor = pl.when(negative).then(-1).otherwise(1) * (1 + 99 * pl.col("percent").is_not_null())

    def value(decimal: str, thousands: str) -> pl.Expr:
        digits = pl.col("digits")
        bare = digits.str.replace_all(f"[{thousands} ']", "").str.replace(",", ".", literal=True)
        number = (bare + pl.col("exponent").fill_null("")).cast(pl.Float64, strict=False) / divisor
        fits = sound & digits.str.contains(_written_with(decimal, thousands)) & number.is_finite()
        return pl.when(fits).then(number)

    return _parts(texts, unit).select(
        value(r"\.", ",").alias(POINT), value(",", r"\.").alias(COMMA)
    )


def typed_number(text: str, mark: str | None = None, name: str = "it") -> float:
    """One number as a person types it into a flag or a form: 5,000, $5 000, 5k, 1.5m or 95%.

    `mark` is the study's decimal mark, without which 5.000 is refused. `name` is for errors.
    """
    multiple = _MULTIPLE.search(text := text.strip())
    power = f"e{_MULTIPLES[multiple[1].lower()]}" if multiple else ""
    by_point, by_comma = _readings(pl.Series([_MULTIPLE.sub(power, text)]), None).row(0)
    if by_point is None and by_comma is None:
        cause = f"{name} is {quoted(text)}, which is not a number"
        raise InputError(cause, "Write it like 5000, 5,000 or 5k.")
    if by_point is None or by_comma is None or by_point == by_comma:
        return float(by_comma if by_point is None else by_point)
    # 5,000 is typed for five thousand even by those whose exports have decimal commas.
    if mark == POINT or (mark is None and "," in text):
        return float(by_point)
    if mark == COMMA and "." in text:
        return float(by_comma)
    small, large = sorted((by_point, by_comma), key=abs)
    raise InputError(
        f"{name} is {quoted(text)}: is that {large:.15g} or {small:.15g}?",
        "Write it without a separator of thousands, or with fewer or more than three decimals.",
    )


def marks_shown(texts: pl.Series) -> set[str]:
    """The decimal marks that some of these texts cannot be read without."""
    return _marks(_readings(texts, None))


def _marks(readings: pl.DataFrame) -> set[str]:
    point, comma = readings[POINT].is_not_null(), readings[COMMA].is_not_null()
    return {mark for mark, only in ((POINT, point & ~comma), (COMMA, comma & ~point)) if only.any()}


def looks_like_number(texts: pl.Series, unit: str | None = None) -> pl.Series:
    readings = _readings(texts, unit)
    return readings[POINT].is_not_null() | readings[COMMA].is_not_null()


def are_mostly_numbers(texts: pl.Series, unit: str | None) -> bool:
    half = len(texts) / 2
    if sum(bool(_PLAIN.fullmatch(text)) for text in texts) > half:
        return True
    if sum(bool(_COULD_BE_ONE.fullmatch(text)) for text in texts) <= half:
        return False
    return looks_like_number(texts, unit).sum() > half


def currencies_in(texts: pl.Series) -> list[str]:
    signed = texts.filter(texts.str.contains(r"[^-0-9.,]")).unique()
    if signed.is_empty():
        return []
    parts = _parts(signed, None)
    return sorted(parts["before"].fill_null(parts["after"]).drop_nulls().unique())


def plain_numbers(texts: pl.Series, mark: str | None) -> pl.Series | None:
    """The quick way, for a column that is wholly like 1234.5."""
    quick = texts.cast(pl.Float64, strict=False)
    if quick.null_count() > texts.null_count() or not quick.is_finite().all():
        return None
    doubtful = (
        mark != POINT and texts.filter(quick.abs() < 1000).str.contains(_LIKE_THOUSANDS).any()
    )
    return None if doubtful else quick


def parse_numbers(
    texts: pl.Series, mark: str | None, settle: Callable[[str], str], unit: str | None = None
) -> pl.Series:
    """Null where a text is no number. `settle` gives the mark when one such as 1,234 needs it."""
    distinct = texts.drop_nulls().unique(maintain_order=True)
    readings = _readings(distinct, unit)
    doubtful = (readings[POINT] != readings[COMMA]).fill_null(False)
    if mark is None and doubtful.any():
        shown = _marks(readings)
        mark = shown.pop() if len(shown) == 1 else settle(distinct.filter(doubtful)[0])
    values = readings.select(pl.coalesce(mark or POINT, POINT, COMMA)).to_series()
    return texts.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)
