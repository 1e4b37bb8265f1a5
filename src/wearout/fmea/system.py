"""The risk of a plant made of production lines, from scores or from measured losses."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wearout.fmea.scales import Scale, comparable


@dataclass(frozen=True)
class SystemRisk:
    """`needed` holds the risk of each line, or group of redundant lines, that must keep running."""

    lines: Mapping[str, float]
    redundant: tuple[tuple[str, ...], ...]
    needed: tuple[float, ...]

    @property
    def total(self) -> float:
        return math.fsum(self.needed)

    @property
    def uses_maximum(self) -> bool:
        return comparable(self.total) > 1

    @property
    def risk(self) -> float:
        """The published rule: the sum, or the maximum if the sum passes 1."""
        return max(self.needed) if self.uses_maximum else min(self.total, 1.0)

    @property
    def any_failure(self) -> float:
        """Unlike the published rule, this never falls when a line gets worse."""
        return 1 - math.prod(1 - risk for risk in self.needed)

    @property
    def all_redundant(self) -> float:
        """The risk if any one line could do the work of all."""
        return math.prod(self.lines.values())


def system_risk(
    largest_rpns: Mapping[str, float], scale: Scale, redundant: Sequence[Sequence[str]] = ()
) -> SystemRisk:
    """Stations in a line are in series, so each line comes with its largest RPN."""
    lines = {line: scale.normalised(rpn) for line, rpn in largest_rpns.items()}
    backed_up = {line for group in redundant for line in group}
    needed = (
        *(risk for line, risk in lines.items() if line not in backed_up),
        *(math.prod(lines[line] for line in group) for group in redundant),
    )
    return SystemRisk(lines, tuple(tuple(group) for group in redundant), needed)


@dataclass(frozen=True)
class LineLoss:
    """A line's planned output, and the share of its planned time that it lost."""

    line: str
    planned_output: float
    time_lost_share: float

    @property
    def lost_output(self) -> float:
        return self.planned_output * self.time_lost_share


@dataclass(frozen=True)
class LossRisk:
    """Risk as the share of the plant's planned output that is lost."""

    lines: tuple[LineLoss, ...]
    plant_output: float

    def risk_of(self, line: LineLoss) -> float:
        return line.lost_output / self.plant_output

    @property
    def risk(self) -> float:
        return math.fsum(self.risk_of(line) for line in self.lines)
