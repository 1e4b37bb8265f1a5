"""The plan across the plant: its tasks, its processes, its budget, and what has moved."""

from __future__ import annotations

import polars as pl

from wearout.core.names import ITEM
from wearout.core.wording import MISSING, alike, chance, counted, number, percent, rough, titled
from wearout.planning.forecast.consequences import FAILURES
from wearout.planning.pipeline import PlantPlan, Schedule
from wearout.planning.report import charts
from wearout.planning.report.register import MOST_ROWS, cut_short, item_cell
from wearout.planning.words import Words
from wearout.render.document import Block, Figure, Grid, Section, Text
from wearout.render.grids import trimmed_grid

_MOST_GROUPS, _MOST_CHARTED = 15, 12
# Less of the risk than this is lost in the rounding.
_NOTICED = 0.01


def task_rows(schedule: Schedule) -> pl.DataFrame:
    """Items in service whose work is planned, or is to be dropped: the best saving first."""
    return schedule.register.filter("in_service", pl.col("change").is_not_null()).sort(
        "yearly_saving", descending=True, nulls_last=True, maintain_order=True
    )


def tasks_section(schedule: Schedule, linked: set[int]) -> Section | None:
    words, tasks = Words.of(schedule), task_rows(schedule)
    if tasks.is_empty():
        return None
    tally = tasks.group_by("change", maintain_order=True).len().iter_rows()
    summary = ", ".join(f"{change} {count:,}" for change, count in tally)
    rows = [
        [
            item_cell(row, words, linked),
            words.action(row),
            words.due(row),
            MISSING if row["current_interval"] is None else words.time(row["current_interval"]),
            row["change"] + (" (required)" if row["decided_by"] == "requirement" else ""),
            number(row["spend"]),
            number(row["yearly_saving"]),
            chance(row["chance_it_pays"]),
        ]
        for row in tasks.head(MOST_ROWS).iter_rows(named=True)
    ]
    headings = [
        "Item",
        "Task",
        "Next due",
        "Today",
        "Change",
        titled("Spend", words.currency),
        titled("Saving", words.currency),
        "Chance it pays",
    ]
    blocks: list[Block] = [
        Text(
            f"Against what is done today: {summary}. Spend is per {words.period}. Savings "
            "are long-run averages a year, net of the work's own cost."
        ),
        Grid(headings, rows, (5, 6, 7)),
        *cut_short(len(tasks)),
    ]
    return Section("Tasks", blocks, "tasks", page_only=True)


def processes_section(schedule: Schedule) -> Section | None:
    words = Words.of(schedule)
    blocks: list[Block] = []
    for level, groups in (("Process", schedule.processes), ("Asset", schedule.assets)):
        if len(groups) > 1:
            blocks += _group_blocks(level, groups, words, charted=not blocks)
    outlook = schedule.outlook
    if blocks and (unseen := outlook.unseen_risk) > _NOTICED * outlook.risk:
        note = (
            f"The plant's risk has {words.risk(rough(unseen, 2))} more, from failures that no "
            "item's record foretells, such as those of parts that have not failed yet."
        )
        blocks.append(Text(note, "note"))
    if schedule.equal_risk is not None:
        blocks.append(_equal_risk(schedule, *schedule.equal_risk))
    title = "Processes" if len(schedule.processes) > 1 else "Assets"
    return Section(title, blocks, "processes", page_only=True) if blocks else None


def _group_blocks(level: str, groups: pl.DataFrame, words: Words, *, charted: bool) -> list[Block]:
    shown = groups.head(_MOST_GROUPS)
    names = [words.asset(it) if level == "Asset" else it for it in shown["name"]]
    expected = alike(shown["expected_failures"].to_list(), 2)
    amounts = alike([*shown["risk"], *shown["residual_risk"], *shown["spend"]], rough=True)
    largest = [words.label(*it) for it in shown.select(f"dominant_{it}" for it in ITEM).rows()]
    columns = {level: names, "#Expected failures": expected}
    if words.measure != FAILURES:
        columns[f"#{words.in_risk_unit('Risk now')}"] = amounts[: len(shown)]
    if charts.plan_moves_risk(groups) or groups["spend"].sum():
        columns["#Risk with the plan"] = amounts[len(shown) : -len(shown)]
        columns["#Spend"] = amounts[-len(shown) :]
    if largest != names:
        columns["Largest risk"] = largest
    more = f" (the top {len(shown)} of {len(groups):,})" if len(groups) > len(shown) else ""
    chart = Figure(
        f"{words.in_risk_unit('Risk')} over {words.horizon} by {level.lower()}.",
        lambda: charts.group_risks(shown.head(_MOST_CHARTED), names[:_MOST_CHARTED]),
    )
    rows = [*zip(*columns.values(), strict=True)]
    grid = trimmed_grid([*columns], rows, f"By {level.lower()}{more}")
    return [chart, grid] if charted else [grid]


def _equal_risk(schedule: Schedule, level: float, targets: pl.DataFrame) -> Section:
    words = Words.of(schedule)
    given = schedule.study.settings.tolerable_risk is not None
    rows = [
        [
            row["name"],
            words.label(*(row[f"dominant_{it}"] for it in ITEM)),
            number(row["dominant_consequence"]),
            chance(row["dominant_failure_probability"]),
            percent(row["target_probability"]),
            "Met already" if row["target_probability"] >= row["dominant_failure_probability"] - 1e-9
            else words.time(row["interval"]) if row["interval"] is not None
            else "No replacement interval helps",
        ]
        for row in targets.head(_MOST_GROUPS).iter_rows(named=True)
    ]  # fmt: skip
    aim = "the tolerable risk" if given else "the lowest among them"
    text = (
        "A costlier failure must be rarer. For each largest risk, this is the chance of failure "
        f"at which chance × loss is {words.risk(level)}, {aim}, and the replacement "
        "interval within which a new part has that chance. It is a yardstick and does not change "
        "the tasks."
    )
    headings = [
        "Where",
        "Largest risk",
        "Loss from one failure",
        f"Chance within {words.horizon}",
        "Target chance",
        "Interval needed",
    ]
    return Section("Equal risk", [Text(text), Grid(headings, rows, (2, 3, 4))])


def budget_section(schedule: Schedule) -> Section | None:
    words, allocation = Words.of(schedule), schedule.allocation
    if allocation.useful <= 0:
        return None
    if allocation.next_return > 0:
        text = (
            f"The plan spends {words.money(allocation.spent)} of {words.money(allocation.limit)} "
            f"and leaves a risk of {words.money(allocation.residual_risk)}. Each further unit of "
            f"money would remove about {number(allocation.next_return, 2)} of risk, and spending "
            f"goes on paying up to {words.money(allocation.useful)}."
        )
    else:
        text = (
            f"All the work that pays costs {words.money(allocation.useful)} in the next "
            f"{words.period}. More money would remove less risk than it cost."
        )
    if allocation.required > 0:
        text += f" Tasks that cannot be dropped take {words.money(allocation.required)}."
    blocks: list[Block] = [Text(text)]
    if len(allocation.curve[0]) > 1:
        caption = "The risk that remains at each level of spending. The dot is this plan."
        blocks.append(Figure(caption, lambda: charts.budget_curve(allocation, words)))
    return Section("Budget", blocks, "budget", page_only=allocation.limit is None)


def movements_section(plan: PlantPlan) -> Section | None:
    if plan.movements is None or plan.previous is None or plan.schedule is None:
        return None
    words, then = Words.of(plan.schedule), plan.previous.content.as_of
    rows = [
        [
            words.label(moved.asset, moved.component, moved.position),
            number(moved.risk_before),
            number(moved.risk),
            words.policy(moved.policy_before, moved.interval_before)
            if moved.policy_before
            else MISSING,
            words.policy(moved.policy, moved.interval) if moved.policy else MISSING,
            "; ".join(moved.reasons),
        ]
        for moved in plan.movements[:MOST_ROWS]
    ]
    text = (
        f"{counted(len(plan.movements), 'item')} moved since the saved plan"
        f"{f' of {then}' if then else ''}: a fifth in risk, a tenth in interval, or to another "
        "policy."
    )
    headings = ["Item", "Risk then", "Risk now", "Policy then", "Policy now", "Why"]
    grid = [Grid(headings, rows, (1, 2), terminal_rows=10)] if rows else []
    return Section("What moved", [Text(text), *grid, *cut_short(len(plan.movements))], "moved")
