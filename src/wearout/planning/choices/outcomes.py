"""What came of each choice: what it overruled, what that costs, and whether it still holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wearout.core.names import ITEM, keys_of, name_key
from wearout.core.reuse import once_per
from wearout.core.wording import counted
from wearout.planning.actions.action import Action, action_key
from wearout.planning.calendar.listing import label_of
from wearout.planning.choices.matching import FMEA, SERVICE, SUBJECT, TASK, Subjects, standing
from wearout.planning.choices.reading import Choice, Verdict
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.cost_curves import NEAR_BEST
from wearout.planning.terms import Terms
from wearout.planning.words import Row, Words

Names = tuple[str | None, str | None, str | None]

# A choice's cost has grown by more than the usual wander of an estimate from month to month.
_GROWN = 1.5
# Where nothing is priced, one more failure is no news.
_TELLING_FAILURES = 2


@dataclass(frozen=True)
class Outcome:
    """`status` is "in force", "contradicted", "refused", "superseded" or "unmatched".

    `cost` is the overruling's over the horizon, in the plan's measure of risk, or None if unknown.
    `remark` explains any status but the first.
    """

    choice: Choice
    status: str
    subject: str
    key: str | None = None
    advised: str | None = None
    chosen: str | None = None
    cost: float | None = None
    failures_since: int | None = None
    remark: str | None = None


def after_choices(actions: Sequence[Action], terms: Terms) -> list[Action]:
    """The actions that were not rejected. Tasks and services have been planned around already."""
    kept = []
    in_force = _on_actions(actions, terms)[1] if terms.choices.rows else {}
    for index, action in enumerate(actions):
        choice = in_force.get(index)
        if choice is None:
            kept.append(action)
        elif choice.choice != Verdict.REJECT:
            kept.append(replace(action, due=choice.due or action.due))
    return kept


def _on_actions(actions: Sequence[Action], terms: Terms) -> tuple[Subjects, dict[int, Choice]]:
    """An item's own task is a subject whether or not it is an action, so it is left out here."""
    rows = [
        (index, it.kind, it.asset, it.component, it.position, it.topic or None, it.action)
        for index, it in enumerate(actions)
        if it.kind != SERVICE and (it.kind != TASK or it.topic)
    ]
    subjects = Subjects(pl.DataFrame(rows, SUBJECT, orient="row"), terms.subjects.assets)
    named = [it for it in terms.choices.rows if it.kind not in (None, TASK) or it.action]
    return subjects, {rows[at][0]: choice for at, choice in standing(named, subjects).items()}


def outcomes(terms: Terms, schedule: Schedule | None) -> list[Outcome]:
    """In the table's order, and one for each action that a row bears on."""
    if not terms.choices.rows:
        return []
    found: dict[int, list[Outcome]] = defaultdict(list)
    judge = _Judge(terms, schedule)
    for index, choice in sorted(terms.in_force.items()):
        found[id(choice)].append(judge.planned(choice, terms.subjects.rows.row(index, named=True)))
    advice = schedule.advice if schedule else []
    actions, in_force = _on_actions(advice, terms)
    for index, choice in sorted(in_force.items()):
        found[id(choice)].append(judge.advised(choice, advice[index]))
    for choice in terms.choices.rows:
        if id(choice) not in found:
            names = choice.asset, choice.component, choice.position, choice.action
            subject = " · ".join(filter(None, names)) or choice.key or ""
            known = terms.subjects.matching(choice) or actions.matching(choice)
            status = "superseded" if known or choice.choice == Verdict.WITHDRAW else "unmatched"
            remark = terms.subjects.why_none(choice) if status == "unmatched" else None
            found[id(choice)] = [Outcome(choice, status, subject, choice.key, remark=remark)]
    return [outcome for choice in terms.choices.rows for outcome in found[id(choice)]]


@dataclass(frozen=True)
class _Judge:
    terms: Terms
    schedule: Schedule | None

    def _label(self, names: Names, topic: str | None) -> str:
        asset, component, position = names
        if asset and self.schedule is not None:
            asset = Words.of(self.schedule).asset(asset)
        label = label_of(asset, component, position) if any(names) or not topic else None
        return " · ".join(filter(None, [label, topic]))

    def planned(self, choice: Choice, row: Row) -> Outcome:
        names = row["asset"], row["component"], row["position"]
        key = action_key(TASK if row["kind"] == FMEA else row["kind"], *names, row["topic"] or "")
        outcome = Outcome(choice, "in force", self._label(names, row["topic"]), key)
        if row["kind"] == FMEA or self.schedule is None:
            chosen = "Not done" if choice.choice == Verdict.REJECT else "Done as advised"
            outcome = replace(outcome, advised=row["title"], chosen=chosen)
        elif row["kind"] == SERVICE:
            outcome = self._service(self.schedule, outcome, row["number"])
        else:
            return self._task(self.schedule, outcome, row["number"], names)
        return self._weighed(outcome, names, choice.choice != Verdict.ACCEPT and outcome.cost != 0)

    def advised(self, choice: Choice, action: Action) -> Outcome:
        names, rejected = (
            (action.asset, action.component, action.position),
            choice.choice == Verdict.REJECT,
        )
        outcome = Outcome(
            choice,
            "in force",
            self._label(names, None),
            action.key,
            action.action,
            "Not done" if rejected else action.action,
            action.worth if rejected else 0.0,
        )
        return self._weighed(outcome, names, rejected)

    def _task(self, schedule: Schedule, outcome: Outcome, item: int, names: Names) -> Outcome:
        assert self.terms.overruling is not None
        words, advice, menu = (
            Words.of(schedule),
            schedule.assessment.menu,
            self.terms.overruling.menu,
        )
        best, taken = advice.cheapest[item], menu.cheapest[item]
        least, cost = advice.cost[best, item], menu.cost[taken, item] - advice.cost[best, item]
        interval = advice.interval[best, item]
        known = np.isfinite(cost) and (menu.judged(menu.cheapest)[item] or taken == best)
        row = schedule.register.row(by_predicate=pl.col("item") == item, named=True)
        outcome = replace(
            outcome,
            advised=words.policy(advice.kinds[best], None if np.isnan(interval) else interval),
            chosen=words.action(row),
            cost=max(float(cost), 0.0) if known else None,
        )
        if refusal := self.terms.overruling.refusals.get(item):
            return replace(outcome, status="refused", remark=refusal)
        if self.terms.overruling.due[item] >= 1 and row["next_due"] != outcome.choice.due:
            remark = f"A required interval, a shutdown or a crew rules out {outcome.choice.due}."
            return replace(outcome, status="refused", remark=remark)
        return self._weighed(outcome, names, cost > NEAR_BEST * least if known else taken != best)

    def _service(self, schedule: Schedule, outcome: Outcome, number: int) -> Outcome:
        """Its saving is known at today's interval and at the advised one, and not between."""
        words, row = Words.of(schedule), self.terms.services.row(number, named=True)
        pace, years = (
            row["interval"] / row["interval_days"],
            schedule.study.settings.horizon.to("years"),
        )
        cost = None
        if row["interval_days"] == row["advised_days"]:
            cost = 0.0
        elif row["interval_days"] == row["interval_now_days"] and row["unit"] == words.measure:
            cost = row["yearly_saving"] and row["yearly_saving"] * years
        advised, chosen = (
            f"Do{words.every(it)}" for it in (row["advised_days"] * pace, row["interval"])
        )
        outcome = replace(outcome, advised=advised, chosen=chosen, cost=cost)
        if refusal := row["refusal"]:
            return replace(outcome, status="refused", remark=refusal)
        return outcome

    def _weighed(self, outcome: Outcome, names: Names, differs: bool) -> Outcome:
        """A choice is contradicted if it differs from the advice and the record has moved since."""
        choice, cost = outcome.choice, outcome.cost
        if self.schedule is None or outcome.status != "in force":
            return outcome
        words, since = Words.of(self.schedule), _failures_since(self.schedule, choice, names)
        news = []
        if since and since >= (_TELLING_FAILURES if cost is None else 1):
            news.append(f"It has had {counted(since, 'failure')} since {choice.date}.")
        if cost and choice.cost_then is not None and cost > _GROWN * choice.cost_then:
            news.append(f"When it was made, the choice cost {words.risk(choice.cost_then)}.")
        if choice.choice == Verdict.ACCEPT:
            news.append("The advice has moved since it was accepted.")
        if not (differs and news):
            return replace(outcome, failures_since=since)
        price = f", and the choice costs {words.risk(cost)} per {words.period}" if cost else ""
        remark = f'{" ".join(news)} The advice is "{outcome.advised}"{price}.'
        return replace(outcome, status="contradicted", failures_since=since, remark=remark)


@once_per("assessment")
def _keyed_items(schedule: Schedule) -> pl.DataFrame:
    return schedule.evidence.select("item", name_key(pl.col(ITEM)))


def _failures_since(schedule: Schedule, choice: Choice, names: Names) -> int | None:
    histories = schedule.assessment.items.histories
    if choice.date is None or histories.as_of is None or not any(names):
        return None
    pairs = zip(ITEM, keys_of(names), strict=True)
    own = _keyed_items(schedule).filter(pl.col(it) == key for it, key in pairs if key)
    later = histories.events.filter("failed", pl.col("date").cast(pl.Date) > choice.date)
    return int(later["item"].cast(pl.Int64).is_in(own["item"].cast(pl.Int64).implode()).sum())
