"""AIAG-VDA Action Priority, which is defined for 10-point scales only."""

from __future__ import annotations

import math
from bisect import bisect_right

from wearout.fmea.scales import Scale, comparable
from wearout.fmea.worksheet import Scores

# Each group of scores is given by its lowest member.
_SEVERITY_GROUPS = (1, 2, 4, 7, 9)
_OCCURRENCE_GROUPS = (1, 2, 4, 6, 8)
_DETECTION_GROUPS = (1, 2, 5, 7)
# Rows are severity, columns occurrence and letters detection, each rising.
_TABLE = (
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLLL"),
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLMM"),
    ("LLLL", "LLLL", "LLLM", "LMMM", "MMHH"),
    ("LLLL", "LLMM", "MMMH", "MHHH", "HHHH"),
    ("LLLL", "LLMH", "MHHH", "HHHH", "HHHH"),
)


def action_priority(scores: Scores, scale: Scale) -> str | None:
    """H, M or L; None on another scale or without all three scores."""
    severity, occurrence, detection = scores
    if scale.top != 10 or severity is None or occurrence is None or detection is None:
        return None
    row = _TABLE[_group(severity, _SEVERITY_GROUPS)]
    return row[_group(occurrence, _OCCURRENCE_GROUPS)][_group(detection, _DETECTION_GROUPS)]


def nearest_score(mean: float) -> int:
    """A panel's mean as a whole score. A half goes up, which is the cautious side."""
    return math.floor(comparable(mean) + 0.5)


def _group(score: float, lowest_members: tuple[int, ...]) -> int:
    return bisect_right(lowest_members, nearest_score(score)) - 1
