"""A study's FMEA, from its tables to its analysis."""

from __future__ import annotations

from collections.abc import Sequence

from wearout.core.doubts import Doubt
from wearout.core.errors import InputError, did_you_mean
from wearout.core.wording import listed
from wearout.fmea.analysis import analyse
from wearout.fmea.history import usual_occurrence_rates
from wearout.fmea.reading import KINDS, doubts
from wearout.fmea.reading.entries import entries_of
from wearout.fmea.reading.gathering import Gathering
from wearout.fmea.reading.headings import Layout
from wearout.fmea.reading.losses import losses_of
from wearout.fmea.reading.model import FmeaStudy
from wearout.fmea.reading.ratings import Ratings
from wearout.fmea.reading.remarks import without_remarks
from wearout.fmea.reading.scores import Scorer
from wearout.fmea.reading.sorting import sort_tables
from wearout.fmea.worksheet import Mode
from wearout.study.model import Study
from wearout.study.settings import SETTINGS_FILE
from wearout.tables.experts import ExpertWeights
from wearout.tables.ledger import Reading
from wearout.tables.table import Table
from wearout.tables.words import spelt

__all__ = ["FmeaStudy", "fmea_of"]
_MOST_WARNINGS = 5
_ROLE_NAMES = {"product": "rpn", "action_detail": "the action's description"}


def fmea_of(study: Study) -> FmeaStudy | None:
    """None where the study has no FMEA, actions or losses."""
    if not any(study.sheets(kind) for kind in KINDS):
        return None
    settings, found = study.settings.fmea, sort_tables(study)
    worksheets = [without_remarks(layout) for layout in found.worksheets]
    references = [without_remarks(layout) for layout in found.references]
    for layout in (*worksheets, *references, *found.losses):
        layout.table.notes.extend(_column_notes(layout))
        layout.table.used.update(column.heading for column in layout.columns)
    for layout in worksheets:
        layout.table.doubts.extend(doubts.of_columns(layout, set(study.columns("fmea"))))
    scorer = Scorer([*worksheets, *references], settings)
    gathering, tables = _gathered(worksheets, references, scorer)
    weights = _weights(found.expert_lists, [*worksheets, *references])
    ratings = Ratings(gathering.modes, weights, scorer.factors)
    losses = losses_of(found.losses, settings.plant_output)
    if not any(mode.rating.product for mode in ratings.modes) and losses is None:
        remedy = "Add a row for each failure mode, with its severity, occurrence and detection."
        raise InputError("has no scored failure mode", remedy, file=study.file)
    scale = scorer.choice.scale
    if len(settings.occurrence_rates) not in (0, scale.top):
        cause = f"fmea.occurrence_rates has {len(settings.occurrence_rates)} rates"
        raise InputError(cause, f"Give one for each score, 1 to {scale.top}.", file=SETTINGS_FILE)
    tables += [*(layout.table for layout in found.losses), *found.expert_lists, *found.skipped]
    warnings = ratings.warnings[:_MOST_WARNINGS]
    if more := len(ratings.warnings) - len(warnings):
        warnings.append(f"The same holds for {more:,} more rows.")
    warnings += doubts.of_modes(ratings.modes, ratings.mismatches)
    redundant = _redundant(settings.redundant, ratings.modes)
    return FmeaStudy(
        analysis=analyse(ratings.modes, ratings.actions, scale, redundant),
        choice=scorer.choice,
        mismatches=ratings.mismatches,
        losses=losses,
        occurrence_rates=settings.occurrence_rates or usual_occurrence_rates(scale.top),
        reading=Reading.of(tables, scorer.notes, warnings),
    )


def _gathered(
    worksheets: Sequence[Layout], references: Sequence[Layout], scorer: Scorer
) -> tuple[Gathering, list[Table]]:
    gathering, tables = Gathering(), []
    for layout in (*worksheets, *references):
        table = layout.table
        if any(layout is other for other in references) and gathering.modes:
            reasons = gathering.add_references(entries_of(layout, scorer))
        else:
            own_process = len(worksheets) > 1 and not layout.all("process")
            process = (table.sheet or table.file) if own_process else ""
            if process:
                table.notes.append(f'With no process column, the process is "{process}".')
            entries = entries_of(layout, scorer, process)
            reasons = gathering.add_worksheet(entries, bool(layout.all("mode", "cause", "effect")))
        tables.append(table.excluding(reasons))
    return gathering, tables


def _column_notes(layout: Layout) -> list[str]:
    used = {each.heading: each for each in layout.columns if each.role != "action_priority"}
    meanings = [
        f'"{heading}" is {_ROLE_NAMES.get(each.role, each.role)}{"_after" * each.after}'
        + (f" by {each.expert}" if each.expert else "")
        for heading, each in used.items()
    ]
    unused = [f'"{heading}"' for heading in layout.table.headings if heading not in used]
    notes: list[str] = [Doubt(f"Columns: {', '.join(meanings)}.", flag="--column changes that")]
    return notes + [f"Columns not used: {listed(unused, most=20)}."] * bool(unused)


def _weights(lists: Sequence[Table], layouts: Sequence[Layout]) -> ExpertWeights:
    weights = ExpertWeights()
    for table in lists:
        weights.read_list(table)
    for layout in layouts:
        if (names := layout.heading("expert")) and (given := layout.heading("weight")):
            weights.read(layout.table, names, given)
    return weights


def _redundant(groups: Sequence[Sequence[str]], modes: Sequence[Mode]) -> list[list[str]]:
    lines = {spelt(mode.chain.line): mode.chain.line for mode in modes if mode.rating.product}
    if any(len(group) < 2 for group in groups):
        raise InputError("a line cannot be redundant alone", "Give a group: --redundant A,B.")
    seen = set()
    for name in (name for group in groups for name in group):
        if not name or spelt(name) not in lines:
            remedy = did_you_mean(name, filter(None, lines.values())) or "Add a Line column."
            raise InputError(f'the FMEA scores no line "{name}" to be redundant', remedy)
        if spelt(name) in seen:
            raise InputError(f'"{name}" is redundant twice', "Put each line in one group.")
        seen.add(spelt(name))
    return [[lines[spelt(name)] for name in group] for group in groups]
