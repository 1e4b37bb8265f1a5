"""Newton's climb and a root search, each over many independent problems at once.

SciPy's optimisers take one problem a call, which is too slow for a bootstrap or a contour.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearout.core.arrays import Bools, Floats
from wearout.life.laws import Values
from wearout.life.likelihood import Likelihood

_NUDGE = 1e-4
# Offsets in (shift, stretch) for central differences. The first three serve a shift alone.
_STENCIL = _NUDGE * np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])
_MOST_STEPS, _MOST_HALVINGS = 150, 40
_LONGEST_SHIFT, _MOST_WIDENING = 20.0, 0.75
_SETTLED = 1e-2


@dataclass(frozen=True)
class Peak:
    location: Floats
    spread: Floats
    height: Floats
    found: Bools


def climb(likelihood: Likelihood, location: Values, spread: Values, *, hold_spread: bool) -> Peak:
    """The maximum over the location, and over the spread unless it is held.

    Steps are taken in the intercept and slope of the standard score, in which the likelihood of
    a location-scale law is concave, so the start need not be near.
    """
    centre = likelihood.centre()
    location, spread, _ = np.broadcast_arrays(location, spread, centre)
    done = found = np.zeros(location.shape, np.bool_)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            height, slope, curvature = _derivatives(likelihood, location, spread, hold_spread)
            bends, directions = np.linalg.eigh(curvature)
            along = np.einsum("...ij,...i->...j", directions, slope) / np.fmax(np.abs(bends), 1e-12)
            step = np.moveaxis(np.einsum("...ij,...j->...i", directions, along), -1, 0)
            shift, stretch = step[0], np.zeros_like(height) if hold_spread else step[1]
            rounding = 1e-11 + 1e-14 * np.abs(height)
            promised = (along**2 * np.abs(bends)).sum(axis=-1)
            length = 1 / np.fmax(1, np.fmax(abs(shift) / _LONGEST_SHIFT, -stretch / _MOST_WIDENING))
            length = np.where(done, 0.0, length)
            for _ in range(_MOST_HALVINGS):
                moved = _moved(centre, location, spread, length * shift, length * stretch)
                reached = likelihood(*moved)
                fell = (reached < height - rounding) & ~done
                if not fell.any():
                    break
                length = np.where(fell, length / 2, length)
            location, spread = np.where(done | fell, (location, spread), moved)
            stalled = (promised < rounding) | ~(reached > height)
            settled = (np.abs(step).max(axis=0) < _SETTLED) & (bends[..., 0] > 1e-6)
            found, done = found | (stalled & settled & ~done), done | stalled
            if done.all():
                break
    return Peak(location, spread, np.fmax(reached, height), found)


def covariance(likelihood: Likelihood, location: float, spread: float, hold_spread: bool) -> Floats:
    """The inverse of the observed information, for (location, ln spread)."""
    _, _, curvature = _derivatives(
        likelihood, np.asarray(location), np.asarray(spread), hold_spread
    )
    change = np.array([[spread, float(likelihood.centre()) - location], [0.0, -1.0]])
    change = change[:, : len(curvature)]
    return np.asarray(change @ np.linalg.pinv(curvature) @ change.T)


def _moved(
    centre: Floats, location: Floats, spread: Floats, shift: Floats, stretch: Floats
) -> tuple[Floats, Floats]:
    """Lower every score by `shift`, and steepen their line about `centre` by `stretch`."""
    narrowed = spread / (1 + stretch)
    return location + (shift * spread + (centre - location) * stretch) / (1 + stretch), narrowed


def _derivatives(
    likelihood: Likelihood, location: Floats, spread: Floats, hold_spread: bool
) -> tuple[Floats, Floats, Floats]:
    """The height, the gradient and minus the Hessian, the last two on trailing axes."""
    stencil = _STENCIL[:, :3] if hold_spread else _STENCIL
    shift, stretch = stencil.reshape(stencil.shape + (1,) * location.ndim)
    heights = likelihood(*_moved(likelihood.centre(), location, spread, shift, stretch))
    rises = np.moveaxis(heights[1:] - heights[0], 0, -1)
    rises = np.where(np.isfinite(rises).all(axis=-1, keepdims=True), rises, 0.0)
    forward, back = rises[..., 0::2], rises[..., 1::2]
    slope, bend = (forward - back)[..., :2] / (2 * _NUDGE), -(forward + back) / _NUDGE**2
    if hold_spread:
        return heights[0], slope, bend[..., None]
    bend[..., 2] = (bend[..., 2] - bend[..., 0] - bend[..., 1]) / 2
    return heights[0], slope, bend[..., [[0, 2], [2, 1]]]


def distance_to(
    height: Callable[[Floats], Floats], peak: Values, floor: float, guess: Floats, limit: float
) -> Floats:
    """How far from a peak `height` falls to `floor`. `limit` if it has not by then.

    The root of the drop is close to linear in the distance, so false position is quick.
    """
    depth = np.sqrt(np.maximum(peak - floor, 1e-12))
    near, near_miss = np.zeros(guess.shape), np.broadcast_to(-depth, guess.shape)
    far, far_miss = np.full(guess.shape, np.inf), np.full(guess.shape, np.inf)
    distance, was_short = np.minimum(guess, limit), np.zeros(guess.shape, np.bool_)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            miss = np.sqrt(np.maximum(peak - height(distance), 0.0)) - depth
            short = miss < 0
            # Illinois' rule: halve the end that stays put, lest it stay for ever.
            damping = np.where(short == was_short, 0.5, 1.0)
            near, near_miss = np.where(short, (distance, miss), (near, near_miss * damping))
            far, far_miss = np.where(short, (far, far_miss * damping), (distance, miss))
            done = (np.abs(miss) < 1e-7) | (near >= limit) | (far - near < 1e-8 * (distance + 0.01))
            if done.all():
                break
            share = np.where(far_miss < 100 * depth, near_miss / (near_miss - far_miss), 0.5)
            onward = np.where(far < np.inf, near + share * (far - near), np.fmin(2 * near, limit))
            distance, was_short = np.where(done, distance, onward), short
    return distance
