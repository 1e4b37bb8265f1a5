"""Intervals that let tasks share stops: the joint replenishment problem, for maintenance.

Stops come every T and cost A. The cost of a group is A/T plus that of each task at its multiple
of T. Given T the tasks separate, so each T is tried.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from wearout.core.arrays import Floats, Ints
from wearout.planning.calendar.ladder import divides

OFF_LADDER = -1


def best_multiples(
    cost_at: Callable[[Floats], Floats], own_best: Floats, base: Floats
) -> tuple[Floats, Floats]:
    """Each task's cheapest multiple of `base`, and its cost. It is one of two around its best."""
    below = np.maximum(np.floor(own_best / base), 1) * base
    at_below, at_above = cost_at(below), cost_at(below + base)
    return np.where(at_below <= at_above, below, below + base), np.minimum(at_below, at_above)


def nested_rungs(
    rungs: Floats, costs: Floats, apart: Floats, group: Ints, stop_costs: Floats
) -> Ints:
    """Each task's rung, such that within a group every interval divides the longer ones.

    `costs` is tasks × rungs, infinite where a task may not go, and `stop_costs` is groups × rungs:
    the cost of stops at that interval. A task stays `OFF_LADDER` where its cost `apart` is less.

    A task takes one of the two used rungs around its cheapest, so the best set of rungs is a
    shortest path up the ladder. That is exact where each task's cost has a single trough.
    """
    groups, count = stop_costs.shape
    cheapest = costs.argmin(axis=1)
    order = np.argsort(cheapest, kind="stable")
    edges = np.searchsorted(cheapest[order], np.arange(count + 1))
    capped, owner = np.minimum(costs, apart[:, None])[order].T.copy(), group[order]

    def total(start: int, end: int, one: int, other: int) -> Floats:
        """By group, of the tasks whose cheapest rung is from `start` up to `end`."""
        tasks = slice(edges[start], edges[end])
        least = np.minimum(capped[one, tasks], capped[other, tasks])
        return np.asarray(np.bincount(owner[tasks], least, groups), dtype=float)

    so_far, below = np.empty((count, groups)), np.full((count, groups), OFF_LADDER)
    for rung in range(count):
        so_far[rung] = stop_costs[:, rung] + total(0, rung, rung, rung)
        for lower in np.flatnonzero(divides(rungs[:rung], rungs[rung])).tolist():
            through = so_far[lower] + total(lower, rung, lower, rung)
            below[rung, through < so_far[rung]] = lower
            so_far[rung] = np.minimum(so_far[rung], through)
    whole = so_far + [total(rung, count, rung, rung) for rung in range(count)]
    worth_it = whole.min(axis=0) < np.bincount(group, apart, groups)
    step = np.where(worth_it, whole.argmin(axis=0), OFF_LADDER)
    used = np.zeros((groups, count), dtype=bool)
    while len(climbing := np.flatnonzero(step != OFF_LADDER)):
        used[climbing, step[climbing]] = True
        step[climbing] = below[step[climbing], climbing]
    on_ladder = np.where(used[group], costs, np.inf)
    return np.where(on_ladder.min(axis=1) < apart, on_ladder.argmin(axis=1), OFF_LADDER)
