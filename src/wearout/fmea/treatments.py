"""What a costed action would take off the risk of the logged items it treats."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from wearout.fmea.worksheet import Action, Mode, Rating


@dataclass(frozen=True)
class Treatment:
    """`shares` is the part of each item's whole risk that goes. If empty, `reason` says why."""

    action: str
    description: str
    cost: float
    mode: int
    items: tuple[int, ...]
    shares: tuple[float, ...]
    reason: str = ""


def treatments(
    modes: Sequence[Mode], actions: Sequence[Action], matches: Sequence[Sequence[int]]
) -> tuple[Treatment, ...]:
    """`matches` gives the modes of each item, among which its risk is split by S × O."""
    items_of: dict[int, list[int]] = defaultdict(list)
    for item, matched in enumerate(matches):
        for mode in matched:
            items_of[mode].append(item)
    found = []
    for action in actions:
        if action.cost is None:
            continue
        items = tuple(items_of[action.mode])
        removed = _share_removed(modes[action.mode].rating, action)
        shares: tuple[float, ...] = ()
        if not items:
            reason = "its failure mode matches nothing in the log"
        elif removed is None:
            reason = "it has neither a risk reduction nor severity and occurrence after the action"
        else:
            reason = ""
            shares = tuple(removed * _part(action.mode, matches[item], modes) for item in items)
        found.append(
            Treatment(
                action.id, action.description, action.cost, action.mode, items, shares, reason
            )
        )
    return tuple(found)


def _exposure(rating: Rating) -> float | None:
    """Detection is left out: finding a failure sooner does not stop it happening."""
    severity, occurrence, _ = rating.scores
    return None if severity is None or occurrence is None else severity * occurrence


def _share_removed(risk: Rating, action: Action) -> float | None:
    if action.reduction is not None:
        return action.reduction
    before, after = _exposure(risk), _exposure(action.after or Rating())
    return None if before is None or after is None else max(0.0, 1 - after / before)


def _part(mode: int, siblings: Sequence[int], modes: Sequence[Mode]) -> float:
    exposures = {
        sibling: exposure for sibling in siblings if (exposure := _exposure(modes[sibling].rating))
    }
    if len(exposures) < len(siblings):
        return 1 / len(siblings)
    return exposures[mode] / sum(exposures.values())
