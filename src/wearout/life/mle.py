"""Maximum-likelihood estimates for one sample, and their covariance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Floats, Ints
from wearout.life import search
from wearout.life.distributions import WEIBULL, Distribution, Family, weibull
from wearout.life.laws import Values
from wearout.life.likelihood import likelihood
from wearout.life.lives import Lives
from wearout.life.search import Peak, climb
from wearout.life.status import NoFitError, Status
from wearout.life.threshold import best_threshold
from wearout.life.weibull_batch import fit_weibull_batch

_FEWEST_TO_CORRECT = 3
_ROWS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Maximum:
    """`covariance` is of (location, ln spread, threshold); what was held has zeros."""

    model: Distribution
    log_likelihood: float
    covariance: Floats


def maximum_likelihood(lives: Lives, family: Family) -> Maximum:
    """Raises `NoFitError` where the likelihood has no maximum."""
    if family is WEIBULL and not lives.inspected:
        (found,) = weibull_maxima(lives)
        if isinstance(found, Status):
            raise found.error()
        return found
    lives = lives.merged()
    if family.has_threshold:
        return _threshold_maximum(lives, family)
    return held_maximum(lives, family, spread=family.fixed_spread)


def weibull_maxima(
    lives: Lives, group: Ints | None = None, groups: int | None = None
) -> list[Maximum | Status]:
    """Each group's Weibull in one pass, or why it has none. Failures must be at known times."""
    count = None if np.all(lives.count == 1) else lives.count
    entry = lives.entry if lives.truncated else None
    fits = fit_weibull_batch(lives.lower, lives.failed, group, groups, count=count, entry=entry)
    covariances = np.zeros((len(fits.status), 3, 3))
    covariances[:, 0, 0], covariances[:, 1, 1] = fits.log_scale_variance, fits.log_shape_variance
    covariances[:, 0, 1] = covariances[:, 1, 0] = -fits.log_covariance
    columns = (it.tolist() for it in (fits.status, fits.shape, fits.scale, fits.log_likelihood))
    return [
        Status(status) if status else Maximum(weibull(shape, scale), height, covariance)
        for covariance, status, shape, scale, height in zip(covariances, *columns, strict=True)
    ]


def held_maximum(
    lives: Lives, family: Family, *, spread: float | None = None, threshold: float = 0.0
) -> Maximum:
    """The maximum with the threshold, and perhaps the spread, taken as known."""
    _require_evidence(lives, needs_spread=spread is None)
    peak = climb_from_data(lives, family, threshold, spread)
    if not peak.found:
        raise Status.NO_MAXIMUM.error()
    model = Distribution(family, float(peak.location), float(peak.spread), threshold)
    covariance = search.covariance(
        likelihood(lives, family, threshold), model.location, model.spread, spread is not None
    )
    return Maximum(model, float(peak.height), np.pad(covariance, (0, 1)))


def climb_from_data(
    lives: Lives, family: Family, threshold: Values = 0.0, spread: float | None = None
) -> Peak:
    """Climb from a start so wide, and so late, that no life is improbable under it."""
    axis = Distribution(family, 0.0, 1.0, np.asarray(threshold)[..., None]).axis
    last = axis(lives.times).max(axis=-1)
    ends = axis(np.concatenate([lives.upper[lives.failed], lives.lower[lives.failed]]))
    first = np.where(ends > -np.inf, ends, np.inf).min(axis=-1)
    start = (last - first) / 3 if spread is None else spread
    surface = likelihood(lives, family, threshold)
    return climb(surface, last, start, hold_spread=spread is not None)


def threshold_profile(lives: Lives, family: Family, thresholds: Floats) -> Floats:
    """The highest log-likelihood at each threshold."""
    if lives.inspected or lives.truncated:
        return climb_from_data(lives, family, thresholds).height
    heights = []
    parts = min(len(thresholds), 1 + len(thresholds) * len(lives.lower) // _ROWS_AT_ONCE)
    for part in np.array_split(thresholds, parts):
        ages = np.maximum(lives.lower - part[:, None], 0.0)
        fits = fit_weibull_batch(
            ages.ravel(),
            np.tile(lives.failed, len(part)),
            np.repeat(np.arange(len(part)), len(lives.lower)),
            count=np.tile(lives.count, len(part)),
        )
        heights.append(fits.log_likelihood)
    return np.concatenate(heights)


def unbiased_shape(shape: Values, failures: Values, units: Values) -> Values:
    """Ross's small-sample corrections of the Weibull shape. NaN with under three failures."""
    usable = np.where(failures >= _FEWEST_TO_CORRECT, failures, np.nan)
    complete = (usable - 2) / (usable - 0.68)
    censored = 1 / (1 + 1.37 / (usable - 1.92) * np.sqrt(units / usable))
    return shape * np.where(failures == units, complete, censored)


def bias_corrected(lives: Lives, model: Distribution) -> Distribution:
    """The corrected shape, with the scale that fits best beside it."""
    shape = float(unbiased_shape(1 / model.spread, lives.failures, lives.units))
    if np.isnan(shape) or lives.inspected or lives.truncated:
        raise NoFitError(
            "The bias correction needs three failures or more, at known times, with no late entry",
            "Leave out --unbiased.",
        )
    return held_maximum(lives, model.family, spread=1 / shape).model


def _threshold_maximum(lives: Lives, family: Family) -> Maximum:
    _require_evidence(lives, needs_spread=True)
    threshold = best_threshold(
        lives, lambda trials: threshold_profile(lives, family, trials), "likelihood"
    )
    held = held_maximum(lives, family, threshold=threshold)
    # The three parameters trade off too closely to difference at once, so follow the ridge.
    nudge = 0.02 * (lives.upper.min() - threshold)
    ridge = climb_from_data(lives, family, threshold + np.array([-nudge, nudge]))
    bend = (2 * held.log_likelihood - ridge.height.sum()) / nudge**2
    ends = np.array([ridge.location, np.log(ridge.spread), [-nudge, nudge]])
    direction = (ends[:, 1] - ends[:, 0]) / (2 * nudge)
    along_ridge = np.outer(direction, direction) / (bend if bend > 0 else np.nan)
    return Maximum(held.model, held.log_likelihood, held.covariance + along_ridge)


def _require_evidence(lives: Lives, *, needs_spread: bool) -> None:
    if not lives.failures:
        raise Status.NO_FAILURES.error()
    if needs_spread and lives.lower.max() <= lives.upper.min() * (1 + 1e-11):
        raise Status.NO_SPREAD.error()
    if not lives.lower.any():
        raise Status.NO_MAXIMUM.error()
