"""Counting a family of cut sets and finding its most probable, without listing them all."""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# A zero-suppressed decision diagram, the root last. A node is an event with the positions of the
# sets that lack it and the sets that hold it; True is the empty set alone, and False no set.
Node = tuple[str, int, int] | bool

# Stands for the logarithm of a zero probability: such sets come last but are still listed.
_LOG_OF_ZERO = -1e6


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class CutSets:
    count: int
    most_probable: tuple[CutSet, ...]


def summarise(nodes: Sequence[Node], chances: Mapping[str, float], listed: int) -> CutSets:
    counts: list[int] = []
    for node in nodes:
        counts.append(int(node) if isinstance(node, bool) else counts[node[1]] + counts[node[2]])
    found = [
        CutSet(tuple(sorted(events)), math.prod(sorted(chances[name] for name in events)))
        for events in _most_probable(nodes, chances, listed)
    ]
    found.sort(key=lambda each: (-each.probability, len(each.events), each.events))
    return CutSets(counts[-1], tuple(found))


# The events taken so far, as (last, those before), so that paths share their beginnings.
_Taken = tuple[str, "_Taken"] | None


def _most_probable(
    nodes: Sequence[Node], chances: Mapping[str, float], listed: int
) -> list[list[str]]:
    """Follow the best path to its end, keeping each turn not taken as a later candidate."""
    logs = {name: math.log(chance) if chance else _LOG_OF_ZERO for name, chance in chances.items()}
    best: list[float] = []
    for node in nodes:
        if isinstance(node, bool):
            best.append(0.0 if node else -math.inf)
        else:
            best.append(max(best[node[1]], logs[node[0]] + best[node[2]]))

    found: list[list[str]] = []
    candidates: list[tuple[float, int, int, float, _Taken]] = []
    offered = 0

    def offer(position: int, log_so_far: float, taken: _Taken) -> None:
        nonlocal offered
        offered += 1
        if best[position] > -math.inf:
            entry = (-log_so_far - best[position], offered, position, log_so_far, taken)
            heapq.heappush(candidates, entry)

    offer(len(nodes) - 1, 0.0, None)
    while candidates and len(found) < listed:
        _, _, position, log_so_far, taken = heapq.heappop(candidates)
        while not isinstance(node := nodes[position], bool):
            event, lacking, holding = node
            if logs[event] + best[holding] >= best[lacking]:
                offer(lacking, log_so_far, taken)
                position, log_so_far, taken = holding, log_so_far + logs[event], (event, taken)
            else:
                offer(holding, log_so_far + logs[event], (event, taken))
                position = lacking
        found.append([])
        while taken is not None:
            event, taken = taken
            found[-1].append(event)
    return found
