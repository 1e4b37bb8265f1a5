"""A study's criteria and options, from its tables to their weights and ranks."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import misspelling_of
from wearout.core.wording import listed, number
from wearout.priorities.ahp import METHODS, Ahp, weigh
from wearout.priorities.judgements import Judge, combined, unreached
from wearout.priorities.qfd import deploy
from wearout.priorities.reading import WEIGHT_KINDS
from wearout.priorities.reading.matrices import labelled_square, read_matrices
from wearout.priorities.reading.model import PrioritiesStudy
from wearout.priorities.reading.opinions import Opinion
from wearout.priorities.reading.pairs import lists_pairs, read_pairs
from wearout.priorities.reading.ratios import STRONGEST
from wearout.priorities.reading.relationships import read_relationships, relationships_table
from wearout.priorities.reading.survey import is_survey, read_survey
from wearout.priorities.reading.vocabulary import is_heading
from wearout.priorities.reading.weights import read_weights, weight_column
from wearout.study.model import Study
from wearout.tables.experts import ExpertWeights
from wearout.tables.layout import find_table
from wearout.tables.ledger import Reading
from wearout.tables.sheet import Sheet
from wearout.tables.table import Table

__all__ = ["PrioritiesStudy", "priorities_of"]
# Where a study has several of these, the first gives the weights.
_MOST_CRITERIA = 50


def priorities_of(
    study: Study, method: str = "eigen", relationships: Sequence[Sheet] = ()
) -> PrioritiesStudy | None:
    """None where the study has none of these tables. `relationships` replace the study's own."""
    if method not in METHODS:
        raise InputError(f'"{method}" is not a method of weighing', did_you_mean(method, METHODS))
    house = _only_one(relationships or study.sheets("relationships"), "relationships")
    kinds = [kind for kind in WEIGHT_KINDS if study.sheets(kind)]
    if not kinds and house is None:
        return None
    tables = [
        _unused(find_table(sheet), f"the weights come from the {kinds[0]}")
        for kind in kinds[1:]
        for sheet in study.sheets(kind)
    ]
    warnings: list[str] = []
    if kinds:
        given, opinions, read = _read(study.sheets(kinds[0]), kinds[0])
        tables = read + tables
    elif house is not None:
        given, opinions = _weights_in(house), []
    ahp = None
    if opinions:
        criteria, ahp = _weighed(opinions, study, method, tables, warnings)
        weights = ahp.weights
    else:
        criteria, weights = tuple(given), np.array(list(given.values()))
    if house is None:
        return PrioritiesStudy(criteria, weights, ahp, (), None, Reading.of(tables, (), warnings))
    body = read_relationships(house, criteria)
    if body.unrelated:
        warnings.append(f"No option counts towards {listed(body.unrelated)}: the table has no row.")
    reading = Reading.of([*tables, body.table], (), warnings)
    return PrioritiesStudy(
        criteria, weights, ahp, body.options, deploy(weights, body.strengths), reading
    )


def _only_one(sheets: Sequence[Sheet], what: str) -> Sheet | None:
    if len(sheets) > 1:
        names = listed([sheet.name or sheet.file for sheet in sheets])
        raise InputError(f"{names} all hold {what}", "Keep one of them.", file=sheets[0].file)
    return next(iter(sheets), None)


def _unused(table: Table, reason: str) -> Table:
    return table.excluding([reason] * len(table))


def _weights_in(house: Sheet) -> dict[str, float]:
    table = relationships_table(house)
    if weight_column(table) is None:
        remedy = "Add comparisons, a survey or weights, or a Weight column to this table."
        raise table.error("has relationships, but the criteria have no weights", remedy)
    return read_weights(table)


def _read(
    sheets: Sequence[Sheet], kind: str
) -> tuple[dict[str, float], list[Opinion], list[Table]]:
    """Ready-made weights or else opinions, whichever the sheets turn out to hold."""
    opinions: list[Opinion] = []
    tables, of_weights = [], []
    for sheet in sheets:
        table = find_table(sheet, known=is_heading)
        if not len(table):
            raise table.error("has headings but no rows", "Add a row for each criterion.")
        if square := labelled_square(sheet):
            own, table = read_matrices(*square)
        elif kind == "survey" or is_survey(table):
            own = read_survey(table)
        elif lists_pairs(table):
            own = read_pairs(table)
        elif not (kind == "weights" or weight_column(table)):
            own, table = read_matrices(table)
        else:
            of_weights.append((sheet, table))
            continue
        if not any(opinion.ratios for opinion in own):
            remedy = "Name the criteria across the top and down the side, and type 1/9 to 9."
            raise table.error("compares no two criteria", remedy)
        for opinion in own:
            opinion.expert = opinion.expert or sheet.name or PurePath(sheet.file).stem
        opinions += [opinion for opinion in own if opinion.ratios]
        tables.append(table)
    if opinions:
        unused = [
            _unused(table, "the weights come from the comparisons") for _, table in of_weights
        ]
        return {}, opinions, tables + unused
    _only_one([sheet for sheet, _ in of_weights], "weights")
    return read_weights(of_weights[0][1]), [], [of_weights[0][1]]


def _weighed(
    opinions: Sequence[Opinion], study: Study, method: str, tables: list[Table], warnings: list[str]
) -> tuple[tuple[str, ...], Ahp]:
    """Adds the list of experts to `tables`, and any doubts to `warnings`."""
    names: dict[str, str] = {}
    for opinion in opinions:
        names |= {key: name for key, name in opinion.criteria.items() if key not in names}
    criteria, file = tuple(names.values()), tables[0].file
    if len(criteria) > _MOST_CRITERIA:
        cause = f"compares {len(criteria)} criteria, and the most is {_MOST_CRITERIA}"
        raise InputError(cause, "Group them, and compare the groups.", file=file)
    say = _say(opinions, study, tables)
    judges = [Judge(it.expert, say[it.expert], it.matrix(list(names))) for it in opinions]
    matrices, weights = [it.matrix for it in judges], [it.weight for it in judges]
    if apart := [criteria[it] for it in unreached(combined(np.array(matrices), np.array(weights)))]:
        raise InputError(
            f'nothing links {listed(apart)} to "{criteria[0]}"',
            "Judge or grade at least one of them against one of the other criteria.",
            file=file,
        )
    for place, name in enumerate(criteria):
        if other := misspelling_of(name, criteria[:place]):
            warnings.append(f'"{other}" and "{name}" are taken to be two criteria.')
    if (strongest := float(np.nanmax(matrices))) > STRONGEST * 1.12:
        warnings.append(f"A judgement of {number(strongest)} is past the 1 to 9 scale.")
    return criteria, weigh(judges, method)


def _say(opinions: Sequence[Opinion], study: Study, tables: list[Table]) -> dict[str, float]:
    weights = ExpertWeights()
    if len(opinions) > 1:
        for sheet in study.sheets("experts"):
            tables.append(find_table(sheet, known=is_heading))
            weights.read_list(tables[-1])
    return weights.of(opinion.expert for opinion in opinions)
