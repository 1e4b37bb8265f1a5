"""The report on weights and options: the answer first, then how far to trust it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from wearout.core.doubts import Doubt, Gravity
from wearout.core.wording import MISSING, alike, counted, listed, number, percent
from wearout.priorities.ahp import Ahp
from wearout.priorities.consistency import ACCEPTABLE_RATIO, Revision
from wearout.priorities.qfd import Qfd
from wearout.priorities.reading.model import PrioritiesStudy
from wearout.priorities.report.charts import house_of_quality, weights_chart
from wearout.render.document import Block, Figure, Section, Text
from wearout.render.grids import trimmed_grid
from wearout.tables.ledger import Reading
from wearout.tables.report import reading_sections

_METHOD_NAMES = {
    "eigen": "the principal eigenvector",
    "geometric": "row geometric means",
    "fuzzy": "Buckley's fuzzy geometric means",
}


def priorities_sections(priorities: PrioritiesStudy) -> list[Section]:
    ahp, qfd = priorities.ahp, priorities.qfd
    cautions = [Text(warning, "warning") for warning in with_doubts(priorities).warnings]
    trust = []
    if ahp and ahp.consistency.acceptable:
        trust.append(Text(f"The judgements are consistent enough: {_consistency(ahp)}"))
    sections = [
        Section("", [Text(_answer(priorities), "lead"), *trust, *cautions]),
        _revisions(ahp, priorities.criteria) if ahp else None,
        _options(priorities, qfd) if qfd else None,
        _sensitivity(priorities, qfd) if qfd and len(priorities.options) > 1 else None,
        _weights(priorities),
        _judges(ahp, priorities.criteria) if ahp and ahp.judges else None,
        *reading_sections(replace(priorities.reading, warnings=())),
    ]
    return [section for section in sections if section]


def _answer(priorities: PrioritiesStudy) -> str:
    weights, qfd = priorities.weights, priorities.qfd
    heaviest = [
        name
        for name, weight in zip(priorities.criteria, weights, strict=True)
        if round(weights.max() - weight, 12) == 0
    ]
    share = percent(weights.max() / weights.sum())
    matters = (
        f"{heaviest[0]} matters most, with {share} of the weight."
        if len(heaviest) == 1
        else f"{listed(heaviest)} matter most, with {share} of the weight each."
    )
    if qfd is None:
        return matters
    first = [priorities.options[each] for each in qfd.best_first if qfd.ranks[each] == 1]
    verdict = f"{listed(first)} {'comes first' if len(first) == 1 else 'tie for first'}"
    verdict += f", scoring {number(qfd.scores.max(), 4)}"
    for runner_up in qfd.best_first[len(first) : len(first) + 1]:
        score = number(qfd.scores[runner_up], 4)
        verdict += f" against {score} for {priorities.options[runner_up]}"
    return f"{verdict}. {matters}"


def _consistency(ahp: Ahp) -> str:
    state = ahp.consistency
    return (
        f"consistency ratio {state.ratio:.4f}, where up to {ACCEPTABLE_RATIO:g} is acceptable "
        f"(λmax {state.eigenvalue:.4f}; random index {state.random_index:.2f}, "
        f"{state.random_index_source})."
    )


def with_doubts(priorities: PrioritiesStudy) -> Reading:
    """The reading, with what the judgements themselves leave in doubt."""
    ahp, criteria, doubts = priorities.ahp, priorities.criteria, []
    if ahp and not ahp.consistency.acceptable:
        finding = f"The judgements contradict each other: {_consistency(ahp)}"
        doubts.append(Doubt(finding, "Revise them first.", gravity=Gravity.WHOLE))
    if ahp and (missing := ahp.missing_pairs):
        pairs = listed([f"{criteria[row]} to {criteria[column]}" for row, column in missing], 4)
        finding = f"{counted(len(missing), 'missing judgement')} inferred from the others: {pairs}."
        doubts.append(
            Doubt(finding, "The ratio is the best that any way of filling them could give.")
        )
    return Reading(warnings=tuple(doubts)) + priorities.reading


def _judgement(value: float) -> str:
    return number(value) if value >= 1 else f"1/{number(1 / value)}"


def _revisions(ahp: Ahp, criteria: Sequence[str]) -> Section | None:
    if not ahp.revisions:
        return None
    rows = [
        [
            criteria[revision.row],
            criteria[revision.column],
            _judgement(revision.given),
            _judgement(revision.suggested),
            f"{revision.ratio_after:.4f}",
        ]
        for revision in ahp.revisions
    ]
    advice = (
        "These fit the other judgements worst. Each ratio assumes the changes above it too. "
        "Change one only if you agree with the new value; the weights here use those you gave."
    )
    grid = trimmed_grid(["Row", "Column", "#Given", "#Better", "#Ratio then"], rows)
    return Section("Judgements to think about again", [Text(advice), grid], "priorities-revisions")


def _options(priorities: PrioritiesStudy, qfd: Qfd) -> Section:
    scores = alike(qfd.scores.tolist(), 4)
    rows = [
        [str(qfd.ranks[each]), priorities.options[each], scores[each]] for each in qfd.best_first
    ]
    caption = (
        "House of quality: how strongly each option serves each criterion (weights in "
        "brackets), over each option's score, Σ weight × relationship."
    )
    blocks: list[Block] = [
        trimmed_grid(["#Rank", "Option", "#Score"], rows),
        Figure(caption, partial(house_of_quality, priorities, qfd), wide=True),
    ]
    return Section("Options, in order", blocks, "priorities-options")


def _sensitivity(priorities: PrioritiesStudy, qfd: Qfd) -> Section:
    winner = priorities.options[qfd.best_first[0]]
    rows = [
        [
            priorities.criteria[tipping.criterion],
            f"{priorities.weights[tipping.criterion]:.4f}",
            f"{tipping.weight:.4f}",
            f"{tipping.change:+.4f}",
            priorities.options[tipping.winner],
        ]
        for tipping in qfd.tippings
    ]
    blocks: list[Block] = [Text(f"No one weight, however far it moves, puts {winner} behind.")]
    if rows:
        nearest = (
            f"{winner} stays first until the weight of {rows[0][0]} moves from {rows[0][1]} to "
            f"{rows[0][2]}, the smallest move that unseats it. The other weights keep their "
            "proportions. A criterion that is not listed cannot change the winner."
        )
        headings = ["Criterion", "#Weight", "#Tips at", "#Move", "Then first"]
        blocks = [Text(nearest), trimmed_grid(headings, rows)]
    return Section("What would change the winner", blocks, "priorities-sensitivity")


def _weights(priorities: PrioritiesStudy) -> Section:
    rows = [
        [priorities.criteria[each], f"{priorities.weights[each]:.4f}"]
        for each in priorities.heaviest_first
    ]
    origin = (
        f"By {_METHOD_NAMES[priorities.ahp.method]}."
        if priorities.ahp
        else f"As given; they sum to {number(priorities.weights.sum(), 4)}."
    )
    blocks: list[Block] = [
        Text(origin, "note"),
        trimmed_grid(["Criterion", "#Weight"], rows),
        Figure("The weight of each criterion.", partial(weights_chart, priorities)),
    ]
    return Section("Weights", blocks, "priorities-weights")


def _judges(ahp: Ahp, criteria: Sequence[str]) -> Section:
    def worded(revision: Revision) -> str:
        return (
            f"{criteria[revision.row]} to {criteria[revision.column]}: "
            f"{_judgement(revision.given)} → {_judgement(revision.suggested)}"
        )

    rows = [
        [
            judge.name,
            number(judge.weight),
            f"{judge.consistency.ratio:.4f}" if judge.consistency else MISSING,
            "; ".join(worded(revision) for revision in judge.revisions),
        ]
        for judge in ahp.judges
    ]
    note = (
        "Their judgements are combined by weighted geometric mean, which can be consistent "
        "when one expert's are not."
    )
    grid = trimmed_grid(["Expert", "#Weight", "#Consistency ratio", "To think about again"], rows)
    return Section("The experts", [Text(note, "note"), grid], "priorities-experts")
