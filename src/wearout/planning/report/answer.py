"""Page one, and the terminal's first screen: the whole story for a manager."""

from __future__ import annotations

import numpy as np
import polars as pl

from wearout.core.days import date_of
from wearout.core.durations import DAYS_PER_YEAR
from wearout.core.names import UNASSIGNED, WHOLE_ASSET
from wearout.core.wording import alike, counted, listed, number, percent, titled
from wearout.planning.forecast.consequences import DOWNTIME, FAILURES, MONEY
from wearout.planning.forecast.outlook import horizon_days
from wearout.planning.pipeline import PlantPlan, Schedule
from wearout.planning.report.actions import Anchors, action_list, first_and_later_lines
from wearout.planning.report.content import plan_doubts
from wearout.planning.report.services import services_sentence
from wearout.planning.words import Words
from wearout.render.document import Block, Facts, Figure, Section, Text
from wearout.render.drawing import BLUE, GREEN, GREY, ORANGE
from wearout.render.plot import WIDE, Axis, Mark, xy
from wearout.tables.ledger import Reading
from wearout.tables.report import doubt_blocks, rows_accounted

_CHARTED_DAYS = 3 * DAYS_PER_YEAR
_NAMED, _RANGE = 3, "Its 90% range"
# The loss is told apart from what was booked when it is this many times as much.
_ADDED = 1.05
# Naming the worst few says nothing where they have less than this share.
_TELLING_SHARE = 0.1
# A plan that moves the risk by less than this share is not set beside it.
_TELLING_CHANGE = 0.005
# Below this many failures, the decimal is worth giving.
_FEW = 3


def answer_section(plan: PlantPlan, schedule: Schedule, anchors: Anchors) -> Section:
    blocks = [
        *doubt_blocks(plan_doubts(plan)),
        Text(last_period_said(schedule), "lead"),
        *headline(schedule),
        losses_chart(schedule),
        *first_actions(schedule, anchors),
        Text(services, "note") if (services := services_sentence(schedule)) else None,
        Text(_accounted(plan.reading, schedule), "note"),
    ]
    return Section("", [block for block in blocks if block], "answer")


def last_period_said(schedule: Schedule) -> str:
    """What was lost, and where."""
    words, last = Words.of(schedule), schedule.outlook.last_period
    when = f"The last {words.period}" if last.share >= 1 else "The time on record"
    if not last.failures:
        return f"{when} had no failure."
    text = f"{when} had {counted(last.failures, 'failure')}"
    happened = schedule.review.plant if schedule.review else {}
    if happened.get("downtime_hours") and not (words.measure == DOWNTIME and last.share >= 1):
        text += f" and {number(happened['downtime_hours'])} hours of downtime"
    if words.measure == MONEY and (booked := happened.get("cost")):
        if last.share < 1:
            text += f", and their orders booked {words.about(booked)}"
        elif last.loss > _ADDED * booked:
            text += f", and their orders booked {words.about(booked)} of what was lost"
    if schedule.review is None:
        return f"{text}."
    events = _failures(schedule).filter(pl.col("day") >= schedule.review.period.start)
    what = "the failures were" if words.measure == FAILURES else "the loss was"
    return f"{text}. {_where(events, 'loss', words, what)}".rstrip()


def headline(schedule: Schedule) -> list[Block]:
    """The outlook, and what the plan does to it."""
    words, running = Words.of(schedule), schedule.register.filter("in_service")
    if running.is_empty():
        text = "No asset in the log is still in service, so there is nothing to plan."
        return [Text(text, "lead")]
    outlook, allocation = schedule.outlook, schedule.allocation
    years = schedule.study.settings.horizon.to("years")
    expected, fewest, most = alike([round(outlook.expected_failures), *outlook.bounds], rough=True)
    if most.partition(".")[2] or outlook.expected_failures < _FEW:
        expected, fewest, most = map(number, [_round(outlook.expected_failures), *outlook.bounds])
    # The plant's risk also has what no item foretells, which the shares are not of.
    whose = "known items' " * (outlook.risk > _ADDED * float(running["risk"].sum()))
    lead = (
        f"Over the next {words.period}, expect about {expected} failures ({fewest} to {most}) if "
        f"nothing changes. {_where(running, 'risk', words, f'the {whose}risk is')}"
    )
    if words.measure == FAILURES:
        return [Text(lead.rstrip(), "lead")]
    low, high, last = *outlook.risk_bounds, outlook.last_period
    amounts = {f"Lost in the last {words.period}": _last_loss(schedule)} if last.share >= 1 else {}
    amounts |= {"Risk if nothing changes": outlook.risk, _RANGE: low}
    removed = _risk_removed(schedule)
    telling = abs(removed) > _TELLING_CHANGE * outlook.risk or allocation.limit is not None
    if words.measure == MONEY and telling:
        work = "Preventive work" + (
            "" if allocation.limit is None else f", of {number(allocation.limit)}"
        )
        amounts |= {"Risk with this plan": outlook.risk - removed, work: allocation.spent}
        amounts["Net saving, long run"] = float(running["yearly_saving"].sum()) * years
    *figures, top = alike([*amounts.values(), high], rough=True)
    facts = [
        (label, f"{it} to {top}" if label is _RANGE else _priced(it, words))
        for label, it in zip(amounts, figures, strict=True)
    ]
    return [Text(lead.rstrip(), "lead"), Facts(facts, inline=True)]


def first_actions(schedule: Schedule, anchors: Anchors) -> list[Block]:
    first, _ = first_and_later_lines(schedule)
    if not first:
        return [Text("Nothing in the record calls for a change: keep repairing on failure.")]
    blocks: list[Block] = [action_list(schedule, first, anchors, brief=True)]
    if any(it.ceiling and (it.worth or it.other_worth) for it, *_ in first):
        note = '"Up to" is the most to be gained, before the cost of the cure. Worths can overlap.'
        blocks.append(Text(note, "note"))
    return blocks


def losses_chart(schedule: Schedule) -> Figure | None:
    if (review := schedule.review) is None:
        return None
    words, period, outlook = Words.of(schedule), review.period, schedule.outlook
    days = horizon_days(schedule.assessment.items)

    def draw() -> str:
        first = max(review.work.whole.start, period.end - max(_CHARTED_DAYS, 2 * days))
        starts = pl.date_range(
            date_of(first).replace(day=1), date_of(period.end - 1), "1mo", eager=True
        )
        edges = np.append(starts.cast(pl.Int64).to_numpy(), period.end)
        events = _failures(schedule)
        lost = np.histogram(events["day"], edges - 0.5, weights=events["loss"].fill_nan(0))[0]
        recent = edges[:-1] + edges[1:] >= 2 * period.start
        ahead, monthly = [period.end, period.end + days], DAYS_PER_YEAR / 12 / days
        marks = [
            Mark("bars", edges[:-1][~recent], lost[~recent], edges[1:][~recent], GREY),
            Mark(
                "bars",
                edges[:-1][recent],
                lost[recent],
                edges[1:][recent],
                BLUE,
                f"The last {words.period}",
            ),
            Mark(
                "line",
                ahead,
                [outlook.risk * monthly] * 2,
                (),
                ORANGE,
                "Average if nothing changes",
            ),
        ]
        if (removed := _risk_removed(schedule)) > _TELLING_CHANGE * outlook.risk:
            left = [(outlook.risk - removed) * monthly] * 2
            marks.append(Mark("line", ahead, left, (), GREEN, "Average with this plan"))
        name = {MONEY: "Loss from failures", DOWNTIME: "Hours down"}.get(words.measure)
        title = titled(
            f"{name or words.risk_unit.capitalize()} by month",
            words.currency * (words.measure == MONEY),
        )
        return xy(marks, Axis(kind="dates"), Axis(title), WIDE, 190)

    return Figure("", draw, wide=True)


def _failures(schedule: Schedule) -> pl.DataFrame:
    """Each failure's item, `day` and `loss`, priced as the forecast is."""
    items, loss = schedule.assessment.items, schedule.assessment.consequences.loss
    lost = loss.past(items.timelines.change_out)
    events = items.histories.events.select(
        "item", "failed", day=pl.col("date").cast(pl.Int64), loss=lost
    )
    events = events.filter("failed")
    return events.hstack(items.histories.items.select("asset", "component")[events["item"]])


def _where(rows: pl.DataFrame, amount: str, words: Words, what: str) -> str:
    """The assets and the parts with most of the `amount`."""
    total, places = float(rows[amount].sum()), []
    for level in ("asset", "component"):
        groups = (
            rows.group_by(level).agg(pl.sum(amount)).sort(amount, level, descending=[True, False])
        )
        named = groups.filter(~pl.col(level).is_in([UNASSIGNED, WHOLE_ASSET]), pl.col(amount) > 0)
        # A plant of one asset is still told which.
        top = named.head(min(_NAMED, max(len(groups) // 2, level == "asset")))
        if float(top[amount].sum()) > _TELLING_SHARE * total:
            names = listed([words.asset(it) if level == "asset" else it for it in top[level]])
            places.append((percent(float(top[amount].sum()) / total), names))
    if not places:
        return ""
    (share, names), *others = places
    return f"{share} of {what} on {names}{''.join(f'; by part, {a} on {b}' for a, b in others)}."


def _last_loss(schedule: Schedule) -> float:
    """Hours that the log records are given as the review counts them, so that the two agree."""
    costs, review = schedule.assessment.consequences, schedule.review
    if costs.measure == DOWNTIME and review and costs.loss.failure.booked.any():
        return float(review.plant["downtime_hours"] or schedule.outlook.last_period.loss)
    return schedule.outlook.last_period.loss


def _risk_removed(schedule: Schedule) -> float:
    running = schedule.register.filter("in_service")
    return float(running["risk"].sum()) - float(running["residual_risk"].sum())


def _round(failures: float) -> float:
    return round(failures) if failures >= _FEW else round(failures, 1)


def _priced(figure: str, words: Words) -> str:
    money = words.measure == MONEY
    return (f"{words.currency} {figure}" if money else f"{figure} {words.risk_unit}").strip()


def _accounted(reading: Reading, schedule: Schedule) -> str:
    """The rarest reasons are named, since those are the rows that someone should look at."""
    odd_ones = reading.set_aside.filter(pl.col("reason").is_unique()).head(2)
    named = "".join(f" Row {row} {why}." for row, why in odd_ones.select("row", "reason").rows())
    gone = schedule.register.filter(~pl.col("in_service"))["asset"].unique().sort().to_list()
    retired = listed([Words.of(schedule).asset(it) for it in gone[:_NAMED]] + gone[_NAMED:], _NAMED)
    return (
        rows_accounted(reading)
        + named
        + (f" Out of service, and in no forecast: {retired}." if gone else "")
    )
