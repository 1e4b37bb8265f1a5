"""Every model of a study, solved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from wearout.core.errors import InputError
from wearout.core.names import keys_of
from wearout.study.model import Study
from wearout.tables.ledger import Reading

if TYPE_CHECKING:
    from wearout.life.reading.loading import ReadLives
    from wearout.trees.reading.context import ItemProbability
    from wearout.trees.reading.models import Model
    from wearout.trees.reading.solved import ItemConsequence, SolvedTrees


def solve_trees(
    study: Study,
    item_probability: ItemProbability,
    *,
    only: Literal["decisions", "trees"] | None = None,
    flags: Mapping[str, Any] | None = None,
) -> SolvedTrees | None:
    """None for a study with no models. `flags` are the [trees] keys that the user overrode."""
    if study.settings.trees.is_empty and not study.models and not study.sheets("decisions"):
        return None
    from wearout.trees.reading.files import ModelReader
    from wearout.trees.reading.solved import SolvedTrees
    from wearout.trees.reading.table import decision_tables

    @cache
    def lives() -> ReadLives | None:
        if not study.sheets("lives"):
            return None
        from wearout.life.reading.loading import lives_of

        return lives_of(study)

    tables = decision_tables(study)
    models = list(ModelReader(study, item_probability, flags or {}).models(tables))
    if only == "decisions":
        for model in models:
            model.forget_unused_events()
    deciding, drawing = [] if only == "trees" else models, [] if only == "decisions" else models
    decisions = [each for model in deciding for each in model.decisions(lives)]
    diagrams = [each for model in drawing for each in model.diagrams()]
    fault_trees = [each for model in drawing for each in model.fault_trees()]
    notes = [note for model in models for note in model.context.notes]
    warnings = [each for model in models for each in (*model.cautions, *model.context.warnings)]
    reading = Reading.of(
        [each.table for each in tables],
        list(dict.fromkeys(notes)),
        list(dict.fromkeys([*(each for table in tables for each in table.warnings), *warnings])),
    )
    # A plan accounts for the lives in a part of their own.
    if only and any(each.checks for each in decisions) and (table := lives()):
        reading += table.reading
    solved = SolvedTrees(
        _currency(models, study), tuple(fault_trees), tuple(diagrams), tuple(decisions), reading
    )
    _refuse_rival_diagrams(solved.consequences)
    return solved


def _currency(models: Sequence[Model], study: Study) -> str:
    currency = study.settings.currency
    for model in models:
        own = model.context.settings.currency
        if currency and own and own != currency:
            raise InputError(
                f'counts money in "{own}", and the rest of the study in "{currency}"',
                "Use one currency throughout: nothing is converted.",
                file=model.file,
            )
        currency = currency or own
    return currency


def _refuse_rival_diagrams(consequences: Sequence[ItemConsequence]) -> None:
    seen: dict[tuple[str, ...], str] = {}
    for each in consequences:
        item = tuple(keys_of([each.asset, each.component]))
        if item in seen:
            raise InputError(
                f'diagrams "{seen[item]}" and "{each.diagram}" both give the consequence of '
                + " ".join(filter(None, (each.asset, each.component))),
                "Merge them into one diagram with the scenarios of both.",
            )
        seen[item] = each.diagram
