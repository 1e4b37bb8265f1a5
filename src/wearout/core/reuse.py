"""Keeping the result of a slow step, for a caller that runs it again on the same input."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

Given = TypeVar("Given")
Value = TypeVar("Value")
# Each step's latest input and result.
Kept = dict[str, tuple[object, Any]]
_kept: ContextVar[Kept | None] = ContextVar("kept", default=None)


def reused(step: str, given: Callable[[], object], compute: Callable[[], Value]) -> Value:
    """`given` must tell all that `compute` depends on. Nothing is kept outside `keeping`."""
    kept = _kept.get()
    if kept is None:
        return compute()
    key, last = given(), kept.get(step)
    if last is None or last[0] != key:
        last = kept[step] = key, compute()
    value: Value = last[1]
    return value


def once(compute: Callable[[Given], Value]) -> Callable[[Given], Value]:
    """As `cached_property`, for a function of one immutable object from outside its class."""
    return _remembered(compute, lambda given: given)


def once_per(part: str) -> Callable[[Callable[[Given], Value]], Callable[[Given], Value]]:
    """As `once`, where the result depends on that attribute alone, and is kept with it."""
    return lambda compute: _remembered(compute, attrgetter(part))


def _remembered(
    compute: Callable[[Given], Value], keeper: Callable[[Given], object]
) -> Callable[[Given], Value]:
    name = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute)
    def remembered(given: Given) -> Value:
        if name not in (kept := vars(keeper(given))):
            kept[name] = compute(given)
        value: Value = kept[name]
        return value

    return remembered


@contextmanager
def keeping(kept: Kept) -> Iterator[None]:
    token = _kept.set(kept)
    try:
        yield
    finally:
        _kept.reset(token)
