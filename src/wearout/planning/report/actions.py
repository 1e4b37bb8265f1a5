"""The ranked actions, as a list for a reader."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from wearout.core.names import WHOLE_ASSET, item_label
from wearout.core.wording import MISSING, alike, amount, listed, opening, rough
from wearout.planning.actions.action import Action
from wearout.planning.pipeline import Schedule
from wearout.planning.report.register import cut_short
from wearout.planning.words import Words
from wearout.render.document import Entry, Link, Ranking, Section

FIRST_ACTIONS, _MORE_ACTIONS = 10, 20
# So that one long kind of action does not hide the others from the first screen.
_MOST_OF_A_KIND = 6
# An action worth less than both these shares, of the risk and of the best worth, waits its turn.
_TRIVIAL_OF_RISK, _TRIVIAL_OF_BEST = 0.005, 0.05
_BRIEF_REASON, _MOST_NAMED = 240, 3

Anchors = Mapping[str, str]
"""By an action's key, the section that holds its evidence."""


Line = Sequence[Action]
"""Actions that a reader sees as one: the same work on like parts, the best first."""


def first_and_rest(schedule: Schedule) -> tuple[list[Action], list[Action]]:
    """The actions for a first screen, each by itself, and the others."""
    first, rest = _split([[action] for action in schedule.actions], schedule)
    return [line[0] for line in first], [line[0] for line in rest]


def first_and_later_lines(schedule: Schedule) -> tuple[list[Line], list[Line]]:
    groups: dict[object, list[Action]] = {}
    for action in schedule.actions:
        repeatable = action.asset is not None and action.kind != "investigate"
        work = (action.kind, action.topic, action.component, action.action, action.required)
        groups.setdefault(work if repeatable else id(action), []).append(action)
    return _split(sorted(groups.values(), key=lambda line: -(_together(line).worth or 0)), schedule)


def _split(lines: Sequence[Line], schedule: Schedule) -> tuple[list[Line], list[Line]]:
    """The best, with whatever is required and the best of each kind; and the others."""
    worth = [sum(action.worth or 0 for action in line) for line in lines]
    least = min(_TRIVIAL_OF_RISK * schedule.outlook.risk, _TRIVIAL_OF_BEST * max(worth, default=0))
    seen: Counter[str] = Counter()
    urgency = []
    for place, (action, *_) in enumerate(lines):
        seen[action.kind] += 1
        count, trivial = seen[action.kind], 0 < worth[place] < least
        urgency.append((not action.required, trivial, count > 1, count > _MOST_OF_A_KIND, place))
    places = [place for *_, place in sorted(urgency)]
    first, rest = sorted(places[:FIRST_ACTIONS]), sorted(places[FIRST_ACTIONS:])
    return [lines[it] for it in first], [lines[it] for it in rest]


def action_list(
    schedule: Schedule,
    lines: Sequence[Line],
    anchors: Anchors,
    *,
    first: int = 1,
    brief: bool = False,
) -> Ranking:
    """A `brief` reason is its first sentences."""
    words, entries = Words.of(schedule), []
    totals = [_together(line) for line in lines]
    for line, action, worth in zip(lines, totals, worths(totals), strict=True):
        name, reason = subject(action, words), action.reason
        if len(line) > 1:
            assets = list(dict.fromkeys(words.asset(it.asset or "") for it in line))
            sides = listed(sorted({it.position for it in line if it.position}), _MOST_NAMED)
            name = item_label(listed(assets, _MOST_NAMED), action.component or WHOLE_ASSET, sides)
            reason = f"For {assets[0]}: {reason}" if assets[1:] else reason
        due = f", {'from' if len(line) > 1 else 'due'} {action.due}" if action.due else ""
        anchor = anchors.get(action.key)
        detail = opening(reason, _BRIEF_REASON) if brief else reason
        entries.append(
            Entry(Link(name, anchor) if anchor else name, action.action + due, detail, worth)
        )
    return Ranking(entries, words.in_risk_unit(f"Worth per {words.period}"), first)


def more_actions_section(schedule: Schedule, anchors: Anchors) -> Section | None:
    """Those that neither page one nor a table of their own shows."""
    first, rest = first_and_later_lines(schedule)
    others = [
        it
        for it in rest
        if it[0].kind in ("investigate", "ask") or (it[0].kind == "task" and it[0].topic)
    ]
    if not others:
        return None
    shown = action_list(schedule, others[:_MORE_ACTIONS], anchors, first=len(first) + 1)
    return Section(
        "More actions", [shown, *cut_short(len(others), _MORE_ACTIONS)], "actions", page_only=True
    )


def subject(action: Action, words: Words) -> str:
    if action.asset is not None:
        return words.label(action.asset, action.component or WHOLE_ASSET, action.position)
    if action.component is None:
        return "The plant" if action.kind == "ask" else "Several assets"
    return item_label("All assets", action.component, action.position)


def worths(actions: Sequence[Action]) -> list[str]:
    """At one precision. What is not in the plan's measure has its own unit."""
    figures = alike([it.worth for it in actions], rough=True)
    for place, action in enumerate(actions):
        if action.worth is None and action.other_worth:
            figures[place] = amount(rough(action.other_worth[0]), action.other_worth[1], 2)
        if action.ceiling and figures[place] != MISSING:
            figures[place] = f"up to {figures[place]}"
        if action.required and action.worth is None:
            figures[place] = "required"
    return figures


def _together(line: Line) -> Action:
    """The best action of the line, with the worth of them all and the earliest date."""
    best, others = line[0], [it.other_worth[0] for it in line if it.other_worth]
    return replace(
        best,
        worth=sum(it.worth or 0 for it in line) or None,
        other_worth=(sum(others), best.other_worth[1]) if best.other_worth else None,
        due=min((it.due for it in line if it.due), default=None),
    )
