"""One thing worth doing."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

Kind = Literal["task", "investigate", "service", "stock", "ask"]


@dataclass(frozen=True)
class Action:
    """One thing worth doing, with its reason and its worth.

    Attributes
    ----------
    kind : {"task", "investigate", "service", "stock", "ask"}
    asset, component, position : str or None
        What it is about. `asset` is None for a part across the fleet, and all are for the plant.
    action, reason : str
        What to do, and why.
    worth : float or None
        The gain over the horizon, net of the work's cost, in the plan's measure of risk. None where
        it cannot be said in that measure.
    topic : str
        Tells actions of one kind and subject apart. It is empty for an item's own task.
    orders : tuple of str
        The ids of the work orders that it rests on.
    other_worth : (float, str) or None
        A gain over the horizon in another unit, such as labour hours.
    ceiling : bool
        The worth is the most that can be gained, before the cost of finding out how.
    due : date or None
    required : bool
        It is shown among the first whatever its worth, as an overdue statutory task is.
    """

    kind: Kind
    asset: str | None
    component: str | None
    position: str | None
    action: str
    reason: str
    worth: float | None
    topic: str = ""
    orders: tuple[str, ...] = field(default=(), repr=False)
    other_worth: tuple[float, str] | None = None
    ceiling: bool = False
    due: datetime.date | None = None
    required: bool = False

    @property
    def key(self) -> str:
        """The same in next month's plan, whatever its figures."""
        return action_key(self.kind, self.asset, self.component, self.position, self.topic)


def action_key(
    kind: str, asset: str | None, component: str | None, position: str | None, topic: str = ""
) -> str:
    return "|".join([kind, *map(_in_key, (asset, component, position, topic))]).rstrip("|")


@lru_cache(maxsize=4096)
def _in_key(name: str | None) -> str:
    return " ".join((name or "").casefold().split()).replace("|", "¦")


def names_in_key(key: str) -> list[str | None]:
    """Its kind, asset, component, position and topic."""
    names = [name.replace("¦", "|").strip() or None for name in key.split("|")]
    return [*names, *[None] * 5][:5]
