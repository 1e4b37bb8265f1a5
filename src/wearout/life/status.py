"""Why a set of lives may have no fit, and what to try instead."""

from __future__ import annotations

from enum import IntEnum

from wearout.core.errors import InputError

_WEIBAYES = "Assume a shape from like parts and use Weibayes (--method weibayes --shape 2)."


class Status(IntEnum):
    FITTED = 0
    NO_FAILURES = 1
    NO_SPREAD = 2
    NO_MAXIMUM = 3
    INVALID = 4

    def error(self) -> NoFitError:
        return NoFitError(*_EXPLANATIONS[self])


class NoFitError(InputError):
    """The lives are sound, but this model or method has no answer for them."""


_EXPLANATIONS = {
    Status.NO_FAILURES: ("There are no failures, so no distribution can be estimated", _WEIBAYES),
    Status.NO_SPREAD: (
        "The failures could all be at one time and no unit is known to have outlived it, so the "
        "spread of lives cannot be estimated",
        _WEIBAYES,
    ),
    Status.NO_MAXIMUM: ("The likelihood has no maximum for these lives", _WEIBAYES),
    Status.INVALID: (
        "A time is missing or negative, a failure is at time zero, or an entry is after its time",
        "Correct that row.",
    ),
}
