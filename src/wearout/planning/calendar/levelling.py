"""Levelling: an offset for each series of jobs, so that the busiest week is lightest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add

import numpy as np

from wearout.core.arrays import Floats, Ints

# The search is exponential, so it is for small plants, and is bounded by work done and not by the
# clock, so that every run gives the same plan.
_MOST_SEARCHED, _MOST_NODES = 12, 3_000
_SAME = 1e-9


@dataclass(frozen=True)
class Series:
    """Jobs that move together. `slots` is offsets × jobs, with the most welcome offset first.

    A slot is one week of one craft, and no two jobs of a series share one.
    """

    slots: Ints
    load: Floats


def level(series: Sequence[Series], fixed: Floats, enough: float = 0.0) -> list[int]:
    """Each series' offset, on top of the `fixed` load. None moves to get a peak under `enough`.

    The largest is placed first, where it raises the peak least. A few are then searched in full.
    """
    sizes = [it.load.tolist() for it in series]
    order = sorted(range(len(series)), key=lambda it: -max(sizes[it]))
    # Most series have a job or two, for which lists are quicker than arrays.
    load, chosen = fixed.tolist(), [0] * len(series)
    for each in order:
        offsets = series[each].slots.tolist()
        chosen[each] = _lightest(offsets, sizes[each], load, enough)
        for slot, size in zip(offsets[chosen[each]], sizes[each], strict=True):
            load[slot] += size
    floor = max(enough, fixed.max())
    if len(series) <= _MOST_SEARCHED and max(load) > floor:
        better = _searched([series[it] for it in order], fixed.copy(), floor, max(load))
        for each, offset in zip(order, better, strict=False):
            chosen[each] = offset
    return chosen


def _lightest(
    offsets: list[list[int]], sizes: list[float], load: list[float], enough: float
) -> int:
    """The first offset that gives the lowest peak."""
    peaks = []
    for slots in offsets:
        peaks.append(max(enough, *map(add, map(load.__getitem__, slots), sizes)))
        if peaks[-1] == enough:
            break
    lowest = min(peaks) + _SAME
    return next(offset for offset, peak in enumerate(peaks) if peak <= lowest)


def _searched(series: Sequence[Series], load: Floats, floor: float, to_beat: float) -> list[int]:
    """By branch and bound, offsets that give a lower peak, or none."""
    best: list[int] = []
    nodes = 0

    def branch(offsets: list[int], peak: float) -> None:
        nonlocal best, to_beat, nodes
        nodes += 1
        if len(offsets) == len(series):
            best, to_beat = offsets, peak
            return
        own = series[len(offsets)]
        peaks = np.maximum((load[own.slots] + own.load).max(axis=1), peak)
        for offset in np.argsort(peaks, kind="stable").tolist():
            if peaks[offset] < to_beat - _SAME and nodes < _MOST_NODES:
                load[own.slots[offset]] += own.load
                branch([*offsets, offset], peaks[offset])
                load[own.slots[offset]] -= own.load

    branch([], floor)
    return best
