"""A whole FMEA, worked out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from wearout.fmea.panel import Disagreement, disagreements
from wearout.fmea.ranking import RankedAction, rank_actions, rank_modes
from wearout.fmea.scales import Scale
from wearout.fmea.system import SystemRisk, system_risk
from wearout.fmea.worksheet import Action, Mode


@dataclass(frozen=True)
class FmeaAnalysis:
    """`modes` keeps the sheet's order; the other fields refer to them by position.

    `dominant` gives the worst mode of each process and `worst_of_line` that of each line.
    """

    scale: Scale
    modes: tuple[Mode, ...]
    worst_first: tuple[int, ...]
    actions: tuple[RankedAction, ...]
    disagreements: tuple[Disagreement, ...]
    dominant: Mapping[str, int]
    worst_of_line: Mapping[str, int]
    system: SystemRisk | None

    @property
    def has_lines(self) -> bool:
        return any(self.worst_of_line)

    def system_on(self, scale: Scale) -> SystemRisk:
        """The system risk had the same scores been given on another scale."""
        redundant = self.system.redundant if self.system else ()
        return system_risk(_rpns(self.modes, self.worst_of_line), scale, redundant)


def analyse(
    modes: Sequence[Mode],
    actions: Sequence[Action],
    scale: Scale,
    redundant: Sequence[Sequence[str]] = (),
) -> FmeaAnalysis:
    """Modes that name no line count as one line."""
    worst_first = rank_modes(modes)
    worst_of_line = _worst_of_each(modes, worst_first, lambda mode: mode.chain.line)
    in_sheet_order = dict.fromkeys(mode.chain.line for mode in modes)
    worst_of_line = {line: worst_of_line[line] for line in in_sheet_order if line in worst_of_line}
    dominant = _worst_of_each(modes, worst_first, _process)
    dominant.pop("", None)
    return FmeaAnalysis(
        scale=scale,
        modes=tuple(modes),
        worst_first=worst_first,
        actions=rank_actions(actions, modes, scale),
        disagreements=disagreements(modes, actions, scale),
        dominant=dominant,
        worst_of_line=worst_of_line,
        system=system_risk(_rpns(modes, worst_of_line), scale, redundant) if worst_first else None,
    )


def _process(mode: Mode) -> str:
    """A sheet without processes is divided by its lines, or else by its largest items."""
    return mode.chain.process or mode.chain.line or next(iter(mode.chain.item), "")


def _worst_of_each(
    modes: Sequence[Mode], worst_first: Sequence[int], group_of: Callable[[Mode], str]
) -> dict[str, int]:
    worst: dict[str, int] = {}
    for position in worst_first:
        worst.setdefault(group_of(modes[position]), position)
    return worst


def _rpns(modes: Sequence[Mode], positions: Mapping[str, int]) -> dict[str, float]:
    return {name: modes[position].rating.product or 1 for name, position in positions.items()}
