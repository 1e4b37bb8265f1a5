"""The report's tables of modes, actions and experts."""

from __future__ import annotations

from functools import partial

from wearout.core.wording import MISSING, counted, number
from wearout.fmea.action_priority import action_priority
from wearout.fmea.analysis import FmeaAnalysis
from wearout.fmea.panel import View
from wearout.fmea.ranking import numeral
from wearout.fmea.report import wording
from wearout.fmea.report.charts import PARETO_BARS, pareto_chart, risk_matrix
from wearout.fmea.scales import Scale, comparable
from wearout.fmea.worksheet import Rating
from wearout.render.document import Block, Figure, Section, Text
from wearout.render.grids import trimmed_grid

_WORST_SHOWN = 20


def _priority(rating: Rating, scale: Scale) -> str:
    return action_priority(rating.scores, scale) or MISSING


def actions_section(analysis: FmeaAnalysis) -> Section | None:
    if not analysis.actions:
        return None
    rows = []
    rpns = wording.products(
        [analysis.modes[it.action.mode].rating.product for it in analysis.actions]
    )
    aens = wording.products([it.action.merit.product for it in analysis.actions])
    for ranked, rpn, aen in zip(analysis.actions, rpns, aens, strict=True):
        action, mode = ranked.action, analysis.modes[ranked.action.mode]
        rows.append(
            [
                ranked.priority or MISSING,
                action.id,
                action.description,
                wording.title(mode),
                wording.scores(mode.rating),
                rpn,
                aen,
                number(ranked.rank),
                number(ranked.rank_by_rpn),
                number(action.cost),
            ]
        )
    headings = [
        "Priority",
        "Action",
        "Description",
        "Failure mode",
        f"#{wording.factors(analysis.scale)}",
        "#RPN",
        "#AEN",
    ]
    rule = "Ranked by risk tier, then by severity, occurrence and detection."
    if any(ranked.action.merit.product for ranked in analysis.actions):
        rule = (
            "Ranked by risk tier, then AEN (swiftness × cheapness × effect, higher is better), "
            "then severity, occurrence and detection."
        )
    grid = trimmed_grid([*headings, "#Rank", "#By RPN alone", "#Cost"], rows)
    return Section("Actions, in order", [Text(rule, "note"), grid], "fmea-actions")


def modes_section(analysis: FmeaAnalysis) -> Section | None:
    if not analysis.worst_first:
        return None
    modes = [analysis.modes[position] for position in analysis.worst_first]
    rpns = wording.products([mode.rating.product for mode in modes[:_WORST_SHOWN]])
    rows = [
        [
            str(mode.origin.row),
            wording.where(mode),
            mode.name,
            wording.scores(mode.rating),
            rpn,
            wording.tier(analysis.scale, mode.rating.product),
            _priority(mode.rating, analysis.scale),
        ]
        for mode, rpn in zip(modes, rpns, strict=False)
    ]
    headings = [
        "#Row",
        "Where",
        "Failure mode",
        f"#{wording.factors(analysis.scale)}",
        "#RPN",
        "Tier",
        "Action Priority",
    ]
    caption = f"The {len(rows)} worst of {len(modes):,}" if len(rows) < len(modes) else ""
    blocks: list[Block] = [
        trimmed_grid(headings, rows, caption),
        Figure(
            f"Pareto chart of the {counted(min(len(modes), PARETO_BARS), 'highest RPN')}. "
            "The line is the running share of all the RPNs.",
            partial(pareto_chart, modes, analysis.scale),
            wide=True,
        ),
    ]
    if any(mode.rating.computed for mode in modes):
        caption = (
            "Risk matrix: the number of modes at each severity and occurrence, coloured by "
            "the highest tier among them."
        )
        blocks.append(Figure(caption, partial(risk_matrix, modes, analysis.scale)))
    return Section("Worst failure modes", blocks, "fmea-modes")


def dominant_section(analysis: FmeaAnalysis) -> Section | None:
    # A plant divided only into lines has had its dominant events in the table of lines.
    if not analysis.dominant or analysis.dominant.keys() == analysis.worst_of_line.keys():
        return None
    rows = [
        [
            process,
            (mode := analysis.modes[position]).name,
            " › ".join(part for part in mode.chain.item if part != process),
            mode.chain.cause,
            wording.product(mode.rating.product),
            wording.tier(analysis.scale, mode.rating.product),
        ]
        for process, position in analysis.dominant.items()
    ]
    grid = trimmed_grid(["Process", "Failure mode", "Item", "Cause", "#RPN", "Tier"], rows)
    return Section("The dominant event of each process", [grid], "fmea-dominant")


def after_section(analysis: FmeaAnalysis) -> Section | None:
    rows, changes = [], []
    for position in analysis.worst_first:
        mode, scale = analysis.modes[position], analysis.scale
        before, after = mode.rating, mode.after
        if after is None or not after.product or not before.product:
            continue
        changes.append((comparable(before.product), comparable(after.product)))
        priorities = f"{_priority(before, scale)} → {_priority(after, scale)}"
        rows.append(
            [
                wording.title(mode),
                wording.scores(before),
                wording.product(before.product),
                wording.scores(after),
                wording.product(after.product),
                f"{after.product / before.product - 1:+.0%}",
                f"{scale.band(before.product).name} → {scale.band(after.product).name}",
                priorities if action_priority(before.scores, scale) else "",
            ]
        )
    if not rows:
        return None
    summary = (
        f"{counted(len(rows), 'mode')} scored again after action: "
        f"{sum(after < before for before, after in changes):,} better, "
        f"{sum(after > before for before, after in changes):,} worse. Their highest RPN goes from "
        f"{wording.product(max(before for before, _ in changes))} to "
        f"{wording.product(max(after for _, after in changes))}."
    )
    headings = ["Failure mode", "#Before", "#RPN", "#After", "#RPN after", "#Change", "Tier"]
    grid = trimmed_grid([*headings, "Action Priority"], rows)
    return Section("Before and after", [Text(summary), grid], "fmea-after")


def panel_section(analysis: FmeaAnalysis) -> Section | None:
    ratings = [mode.rating for mode in analysis.modes]
    ratings += [ranked.action.merit for ranked in analysis.actions]
    weights = {vote.expert: vote.weight for rating in ratings for vote in rating.votes}
    if len(weights) < 2:
        return None
    members = ", ".join(f"{expert} {number(weight)}" for expert, weight in weights.items())
    blocks: list[Block] = [
        Text(f"Each score is the weighted mean of the experts' scores. Weights: {members}.")
    ]
    rows = [
        [
            wording.title(analysis.modes[found.mode]),
            found.action.id if found.action else "",
            "tier" if found.changes_tier else "rank",
            _view(found.panel),
            "; ".join(f"{view.expert}: {_view(view)}" for view in found.dissent),
        ]
        for found in analysis.disagreements
    ]
    if rows:
        headings = ["Failure mode", "Action", "Changes", "Panel", "On one expert's scores"]
        blocks.append(trimmed_grid(headings, rows, "Worth discussing again"))
    else:
        blocks.append(Text("No expert's own scores would change a tier or a rank."))
    return Section("Where the experts disagree", blocks, "fmea-panel")


def _view(view: View) -> str:
    aen = f", AEN {wording.product(view.aen)}" if view.aen else ""
    return f"RPN {wording.product(view.rpn)}{aen}, tier {numeral(view.tier)}, rank {view.rank}"


def worksheet_section(analysis: FmeaAnalysis) -> Section | None:
    if not analysis.modes:
        return None
    rows = [
        [
            str(mode.origin.row),
            wording.where(mode),
            mode.chain.function,
            mode.chain.mode or mode.name,
            mode.chain.effect,
            mode.chain.cause,
            mode.chain.control,
            wording.scores(mode.rating),
            wording.product(mode.rating.product),
            wording.tier(analysis.scale, mode.rating.product),
            _priority(mode.rating, analysis.scale),
        ]
        for mode in analysis.modes
    ]
    headings = ["#Row", "Where", "Function", "Failure mode", "Effect", "Cause", "Control"]
    grid = trimmed_grid(
        [*headings, f"#{wording.factors(analysis.scale)}", "#RPN", "Tier", "Action Priority"], rows
    )
    return Section("The whole worksheet", [grid], "fmea-worksheet", page_only=True)
