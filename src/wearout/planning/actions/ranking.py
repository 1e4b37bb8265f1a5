"""Every source's actions in one list, best first."""

from __future__ import annotations

from collections.abc import Callable

from wearout.planning.actions.action import Action
from wearout.planning.actions.ask import ask_actions
from wearout.planning.actions.investigate import investigate_actions
from wearout.planning.actions.service import service_actions
from wearout.planning.actions.stock import stock_actions
from wearout.planning.actions.tasks import task_actions
from wearout.planning.actions.watch import watch_actions
from wearout.planning.choices.outcomes import after_choices
from wearout.planning.pipeline import Schedule

SOURCES: tuple[Callable[[Schedule], list[Action]], ...] = (
    task_actions,
    watch_actions,
    investigate_actions,
    service_actions,
    stock_actions,
    ask_actions,
)


def ranked_actions(schedule: Schedule) -> list[Action]:
    return after_choices(schedule.advice, schedule.terms)


def advised_actions(schedule: Schedule) -> list[Action]:
    """By worth. Those with none come last: by their other worth, then in their source's order."""

    def rank(action: Action) -> tuple[bool, float, float]:
        other = action.other_worth[0] if action.other_worth else 0.0
        return action.worth is None, -(action.worth or 0.0), -other

    return sorted((action for source in SOURCES for action in source(schedule)), key=rank)
