"""A whole plant's failures or losses over time: their recent rate, and how far it wanders."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.core.arrays import Bools, Floats
from wearout.planning.models.counts import LEVEL

# The plant's own failures fade by half in this share of the horizon, unless that leaves too few.
_HALF_LIFE, _FEWEST_RECENT = 0.5, 30
# The plant's rate wanders as a whole. This is its usual relative change from period to period,
# and how many of the log's own periods that guess is worth.
_USUAL_DRIFT, _DRIFT_PERIODS, _MOST_PERIODS = 0.2, 2, 12


class Timing:
    """When the events were, each so many horizons `ago`, in a log that began `span` ago."""

    def __init__(self, ago: Floats, span: float) -> None:
        self._ago, self._of_event = np.unique(ago, return_inverse=True)
        self._span = span

    def past(self, chosen: Bools, sizes: Floats | float = 1.0) -> PlantPast:
        failures, size, squares = (
            np.bincount(self._of_event, chosen * it).astype(np.float64)
            for it in (1, sizes, sizes**2)
        )
        return PlantPast(self._ago, failures, size, squares, self._span)


@dataclass(frozen=True)
class PlantPast:
    """For each moment: its failures, their total size, and the total of their sizes' squares."""

    ago: Floats
    failures: Floats
    size: Floats
    squares: Floats
    span: float

    def rate(self, back: float = 0) -> float:
        """The size per horizon with the older failures fading, as it stood so long ago."""
        return float(self._recency(back) @ self.size)

    def _recency(self, back: float) -> Floats:
        known, span = self.ago >= back, self.span - back
        fading = np.log(2) / max(
            _HALF_LIFE, _FEWEST_RECENT * span / max(float(self.failures @ known), 1)
        )
        faded = known * np.exp(-fading * np.maximum(self.ago - back, 0))
        return np.asarray(faded * fading / -np.expm1(-fading * span))

    def beyond(self, forecast: float) -> float:
        """What the recent rate leaves over after a forecast, as far as that is beyond chance.

        This is a James-Stein estimate, so one huge failure adds nothing.
        """
        gap = self.rate() - forecast
        return max(gap - float(self._recency(0) ** 2 @ self.squares) / gap, 0) if gap > 0 else 0

    def drift(self, chance: float) -> float:
        """The squared relative error of the recent rate at past dates, less `chance` × Poisson's.

        It rests on few periods, so it is widened as Student's bounds are beside the normal's.
        """
        period, excess = min(1, self.span / 4), []
        for back in period * np.arange(1, min(int(0.75 * self.span / period), _MOST_PERIODS) + 1):
            forecast = self.rate(back) * period + 1
            actual = self.size @ ((self.ago < back) & (self.ago >= back - period)) + 1
            excess.append(min(np.log(actual / forecast) ** 2, 2) - chance / forecast)
        measured = max(sum(excess), 0) + _DRIFT_PERIODS * _USUAL_DRIFT**2
        periods, upper = len(excess) + _DRIFT_PERIODS, (1 + LEVEL) / 2
        widening = special.stdtrit(periods, upper) / special.ndtri(upper)
        return float(measured / periods * widening**2)
