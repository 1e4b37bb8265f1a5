"""The evidence for one item: its record, its model, and its options."""

from __future__ import annotations

import polars as pl

from wearout.core.days import date_of
from wearout.core.names import WHOLE_ASSET
from wearout.core.wording import alike, chance, counted, number, rough, shortened, titled
from wearout.planning.actions.action import Action
from wearout.planning.evidence import WEIBULL
from wearout.planning.pipeline import Schedule
from wearout.planning.policies.policy import is_mended
from wearout.planning.policies.what_if import cost_curve
from wearout.planning.report import charts
from wearout.planning.report.actions import subject
from wearout.planning.report.register import item_anchor
from wearout.planning.words import Row, Words
from wearout.render.document import Block, Bullets, Facts, Figure, Section, Text
from wearout.render.grids import trimmed_grid

_FEWEST_PLOTTED, _FIRST_ORDERS = 3, 5


def item_section(schedule: Schedule, row: Row) -> Section:
    words = Words.of(schedule)
    facts = [
        ("Failures expected (90% range)", words.failures(row)),
        ("Chance of failure", chance(row["failure_probability"])),
        ("Risk", words.risk(rough(row["risk"]))),
        ("What to do", words.action(row)),
    ]
    if row["due_in"] is not None:
        facts.append(("Next due", words.due(row)))
    blocks: list[Block] = [
        Facts(facts),
        Text(words.reason(row)),
        *(Text(warning, "warning") for warning in words.warnings(row)),
        Bullets(_basis(row, words)),
        *_figures(schedule, row, words),
    ]
    return Section(words.name(row), blocks, item_anchor(row))


def investigation_section(schedule: Schedule, action: Action, anchor: str) -> Section:
    """What stands out, and the orders to read first."""
    words, log = Words.of(schedule), schedule.study.require_log()
    first = pl.DataFrame({"order": action.orders[:_FIRST_ORDERS]}).cast(log.orders["order"].dtype)
    orders = first.join(log.orders, on="order", maintain_order="left")
    columns = {
        "Date": [str(date_of(at)) if log.dated else words.time(at) for at in orders["at"]],
        "Asset": [words.asset(it) for it in log.assets["asset"].gather(orders["asset"])],
        "Part": orders["component"].replace({WHOLE_ASSET: None}).fill_null(""),
        "Text": [shortened(it or "", 70) for it in orders["text"]],
        f"#{titled('Cost', words.currency)}": alike(orders["cost"].to_list()),
        "#Hours down": alike(orders["downtime_hours"].to_list()),
        "#Row": [str(it) for it in orders["row"]],
    }
    grid = trimmed_grid([*columns], [*zip(*columns.values(), strict=True)], "Orders to read first")
    return Section(
        f"{subject(action, words)}: {action.action.lower()}", [Text(action.reason), grid], anchor
    )


def _failures(row: Row) -> str:
    if not row["expected_repairs"]:
        return counted(row["failures"], "failure")
    renewed = counted(row["change_outs"], "change-out")
    return f"{renewed} on failure, {counted(row['repairs'], 'repair')}"


def _basis(row: Row, words: Words) -> list[str]:
    record = (
        f"Record: {_failures(row)} and "
        f"{counted(row['replacements'], 'planned replacement')} in {words.time(row['observed'])}; "
        + (
            f"at least {words.time(row['least_age'])} old."
            if row["age"] is None
            else f"{words.time(row['age'])} since the last."
        )
    )
    if row["siblings"] and row["shape"] is not None:
        record += f" Its pattern is learned together with {counted(row['siblings'], 'like item')}."
    if row["mean_life"] is not None:
        mean = "Mean time between failures" if is_mended(row) else "Mean life"
        record += f" {mean} {words.time(row['mean_life'])}."
    lines = [
        record,
        f"Forecast: {number(row['model_failures'], 2)} by the pattern of its whole record, which "
        f"counts for {chance(row['model_weight'])}, and {number(row['recent_failures'], 2)} at its "
        "recent rate.",
    ]
    costs = [
        f"{label} costs {words.about(row[key])} ({row[key + '_source']})"
        for label, key in (("a failure", "failure_cost"), ("a planned job", "planned_cost"))
        if row[key] is not None
    ]
    if costs:
        lines.append(f"Costs: {'; '.join(costs)}.")
    if row["runner_up"] and row["expected_cost"] is not None:
        lines.append(
            f"Runner-up: {words.policy(row['runner_up'], row['runner_up_interval']).lower()}, at "
            f"{words.money(row['runner_up_cost'])} per {words.period} against "
            f"{words.money(row['expected_cost'])}."
        )
    return lines


def _figures(schedule: Schedule, row: Row, words: Words) -> list[Figure]:
    assessment, item = schedule.assessment, row["item"]
    histories, lives = assessment.items.histories, assessment.forecast.models.life.lives
    own, curve = lives.item == item, cost_curve(assessment, item)
    figures = []
    if row["failures"]:
        record = histories.events.filter(item=item), histories.items.row(item, named=True)
        caption = "A straight run means a steady rate of failures; a bend upward, a rising one."
        figures.append(Figure(caption, lambda: charts.failures_so_far(*record, words)))
    if row["model"] == WEIBULL and len(set(lives.exit[own & lives.failed])) >= _FEWEST_PLOTTED:
        caption = "Its own lives (points) and their pattern (line). A steep line means wear-out."
        figures.append(Figure(caption, lambda: _lives_plot(schedule, row, words)))
    if curve is not None:
        caption = "Long-run cost at each interval, against repair on failure (dashed)."
        figures.append(Figure(caption, lambda: charts.cost_curve(curve, row, words)))
    return figures


def _lives_plot(schedule: Schedule, row: Row, words: Words) -> str:
    from wearout.life.choices import Choices
    from wearout.life.fitting import LocationScaleFit
    from wearout.life.lives import right_censored
    from wearout.life.models.weibull import weibull
    from wearout.life.report.charts import probability_plot

    lives = schedule.assessment.forecast.models.life.lives
    own = lives.item == row["item"]
    seen = right_censored(lives.exit[own], lives.failed[own], entry=lives.entry[own])
    fit = LocationScaleFit(seen.informative(), Choices(), weibull(row["shape"], row["scale"]), None)
    return probability_plot(fit, words.unit, band=False)
