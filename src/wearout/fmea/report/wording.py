"""Scores, bands and modes as the report words them."""

from __future__ import annotations

from collections.abc import Sequence

from wearout.core.wording import MISSING, listed, number
from wearout.fmea.ranking import numeral
from wearout.fmea.scales import Scale
from wearout.fmea.worksheet import Mode, Rating


def product(value: float | None) -> str:
    """An RPN or AEN, with enough figures to show which side of a limit it is on."""
    return number(value, 4)


def products(values: Sequence[float | None]) -> list[str]:
    """A column of them, all to as many places as any needs."""
    places = max((len(product(it).partition(".")[2]) for it in values), default=0)
    return [product(it) if it is None else f"{it:,.{places}f}" for it in values]


def scores(rating: Rating) -> str:
    if not any(rating.scores):
        return MISSING
    return "×".join(number(score) for score in rating.scores[: rating.factors])


def factors(scale: Scale) -> str:
    return "×".join("SOD"[: scale.factors])


def where(mode: Mode) -> str:
    chain = mode.chain
    return " › ".join(filter(None, [chain.line, chain.process, *chain.item]))


def title(mode: Mode) -> str:
    return f"{mode.name} ({where(mode)})" if where(mode) else mode.name


def tier(scale: Scale, rpn: float | None) -> str:
    return f"{numeral(scale.tier(rpn))} {scale.band(rpn).name}" if rpn else MISSING


def bands(scale: Scale) -> str:
    """Such as `low under 10, medium up to 25 and high above that`."""
    worded = [
        f"{band.name} above that"
        if band.limit is None
        else f"{band.name} {'up to' if band.includes_limit else 'under'} {product(band.limit)}"
        for band in scale.bands
    ]
    return listed(worded, most=len(worded))
