"""The parameters that the data allow, from which every confidence bound is read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Floats
from wearout.life.distributions import Distribution, Family
from wearout.life.laws import Values
from wearout.life.likelihood import Likelihood, likelihood
from wearout.life.lives import Lives
from wearout.life.mle import Maximum, climb_from_data, threshold_profile
from wearout.life.search import Peak, climb, distance_to
from wearout.life.threshold import candidates

# A quantity of a model. Given many models, it has them on its last axis.
Quantity = Callable[[Distribution], Values]

_NUDGE = 1e-5
# Where the likelihood is too flat to close the contour, it is cut off this far out.
_FURTHEST_LOG_SPREAD, _FURTHEST_SCORE = 12.0, 200.0
_ARCS, _SMOOTHED_POINTS = 32, 4096
_THRESHOLDS, _ARCS_PER_THRESHOLD, _POINTS_PER_THRESHOLD = 41, 12, 128


@dataclass(frozen=True)
class FisherRegion:
    """The normal approximation: the estimate ± so many standard errors, by the delta method."""

    maximum: Maximum
    confidence: float

    def variance(self, quantity: Quantity) -> Floats:
        model, covariance = self.maximum.model, self.maximum.covariance
        errors = np.sqrt(np.diag(covariance))
        shift, stretch, slide = _NUDGE * np.hstack([np.diag(errors), -np.diag(errors)])
        nudged = Distribution(
            model.family,
            model.location + shift,
            model.spread * np.exp(stretch),
            model.threshold + slide,
        )
        with np.errstate(all="ignore"):
            values = quantity(nudged)
            slopes = (values[..., :3] - values[..., 3:]) / (
                2 * _NUDGE * np.where(errors, errors, 1)
            )
            return np.asarray(np.einsum("...i,ij,...j->...", slopes, covariance, slopes))

    def span(self, quantity: Quantity) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            variance = self.variance(quantity)
            estimate = np.reshape(quantity(self.maximum.model), variance.shape)
            margin = np.where(np.isinf(estimate), 0, normal_reach(self.confidence) * variance**0.5)
            return estimate - margin, estimate + margin


@dataclass(frozen=True)
class Contour:
    """The models on the edge of the region. A quantity's bounds are its extremes over them."""

    edge: Distribution
    # The threshold's own bounds, where the data leave it free to run to either end.
    thresholds: tuple[float, float] = (0.0, 0.0)

    def span(self, quantity: Quantity) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            values = quantity(self.edge)
        return values.min(axis=-1), values.max(axis=-1)


Region = FisherRegion | Contour


def normal_reach(confidence: float) -> float:
    """How many standard errors two-sided bounds reach."""
    return float(special.ndtri((1 + confidence) / 2))


def likelihood_contour(lives: Lives, maximum: Maximum, confidence: float) -> Contour:
    """Where the log-likelihood is χ²(1) / 2 below its maximum, so that bounds are profiles."""
    model = maximum.model
    floor = maximum.log_likelihood - normal_reach(confidence) ** 2 / 2
    if maximum.covariance[2, 2] != 0:
        return _threshold_contour(lives, model, floor)
    surface = likelihood(lives, model.family, model.threshold)
    summit = (model.location, model.spread, maximum.log_likelihood, True)
    peak = Peak(*map(np.asarray, summit))
    if maximum.covariance[1, 1] == 0:
        spread = np.full(1, model.spread)
        location = _location_limits(surface, np.full(1, model.location), spread, floor).ravel()
    else:
        location, spread = _outline(surface, peak, floor, _ARCS, _SMOOTHED_POINTS)
    spread = np.broadcast_to(spread, location.shape)
    edge = Distribution(model.family, location, spread, model.threshold)
    return Contour(edge, (model.threshold, model.threshold))


def _outline(
    surface: Likelihood, peak: Peak, floor: float, arcs: int, points: int
) -> tuple[Floats, Floats]:
    """The closed curve of (location, spread) at the floor, along the first axis."""
    centre, samples = surface.centre(), (1,) * peak.height.ndim

    def best_at(log_spread: Floats) -> Peak:
        spread = np.exp(log_spread)
        # Start no steeper than the peak's own line, so that no score overflows.
        location = centre + (peak.location - centre) * np.fmax(spread / peak.spread, 1)
        return climb(surface, location, spread, hold_spread=True)

    sides, middle = np.array([-1.0, 1.0]).reshape(2, *samples), np.log(peak.spread)
    reach = distance_to(
        lambda distance: best_at(middle + sides * distance).height,
        peak.height,
        floor,
        np.full((2, *peak.height.shape), 0.1),
        _FURTHEST_LOG_SPREAD,
    )

    def log_spread_at(count: int) -> Floats:
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False).reshape(-1, *samples)
        return np.asarray(middle - reach[0] + reach.sum(axis=0) * (1 + np.cos(angles)) / 2)

    log_spread = log_spread_at(2 * arcs)
    ridge = best_at(log_spread[: arcs + 1])
    low, high = _location_limits(surface, ridge.location[1:-1], ridge.spread[1:-1], floor)
    location = np.concatenate([ridge.location[:1], high, ridge.location[-1:], low[::-1]])
    scores = (location - centre) / np.exp(log_spread)
    widest = ((high - low) / ridge.spread[1:-1]).max()
    if reach.max() < _FURTHEST_LOG_SPREAD and widest < _FURTHEST_SCORE:
        # The scores are smooth and periodic in the angle, so a Fourier series fills them in.
        scores = np.fft.irfft(np.fft.rfft(scores, axis=0)[:-1], points, axis=0) * points / 2 / arcs
        log_spread = log_spread_at(points)
    return centre + scores * np.exp(log_spread), np.exp(log_spread)


def _location_limits(surface: Likelihood, best: Floats, spread: Floats, floor: float) -> Floats:
    """The lowest and highest location above the floor, at each spread."""
    sides = np.array([-1.0, 1.0]).reshape(2, *(1,) * best.ndim) * spread
    reach = distance_to(
        lambda distance: surface(best + sides * distance, spread),
        surface(best, spread),
        floor,
        np.full(sides.shape, 0.3),
        _FURTHEST_SCORE,
    )
    return np.asarray(best + sides * reach)


def _threshold_contour(lives: Lives, model: Distribution, floor: float) -> Contour:
    """The outlines at each threshold that the data allow, taken together."""
    family = model.family
    first, grid = candidates(lives)
    best = np.log(first - model.threshold)
    (nearest, near_closed), (furthest, far_closed) = (
        _threshold_limit(lives, family, first, np.append(best, onward), floor)
        for onward in (grid[grid < best][::-1], grid[grid > best])
    )
    angles = np.linspace(0, np.pi, _THRESHOLDS)
    thresholds = first - np.exp(nearest + (furthest - nearest) * (1 + np.cos(angles)) / 2)
    location, spread = _outline(
        likelihood(lives, family, thresholds),
        climb_from_data(lives, family, thresholds),
        floor,
        _ARCS_PER_THRESHOLD,
        _POINTS_PER_THRESHOLD,
    )
    every = np.broadcast_to(thresholds, location.shape)
    return Contour(
        Distribution(family, location.ravel(), spread.ravel(), every.ravel()),
        (thresholds[0] if far_closed else -np.inf, thresholds[-1] if near_closed else first),
    )


def _threshold_limit(
    lives: Lives, family: Family, first: float, log_gaps: Floats, floor: float
) -> tuple[float, bool]:
    """Walk out from the peak to the floor. Failing that, stop where the profile is lowest."""

    def height(trials: Floats) -> Floats:
        return threshold_profile(lives, family, first - np.exp(trials))

    heights = height(log_gaps)
    below = np.flatnonzero(heights < floor)
    if not len(below):
        return float(log_gaps[np.nanargmin(heights)]), False
    way = log_gaps[below[0]] - log_gaps[0]
    share = distance_to(
        lambda part: height(log_gaps[0] + part * way), heights[0], floor, np.ones(1), 1.0
    )
    return float(log_gaps[0] + share[0] * way), True
