"""Reading every table of a study, to account for each before anything is planned."""

from __future__ import annotations

from dataclasses import dataclass

from wearout.study.building import build_histories
from wearout.study.facts import item_facts
from wearout.study.fmea_input.loading import fmea_of
from wearout.study.histories import Histories
from wearout.study.life_input.loading import lives_of
from wearout.study.model import Study
from wearout.study.priorities_input.loading import priorities_of
from wearout.study.sheet_notes import Reading
from wearout.study.trees.context import ItemProbability
from wearout.study.trees.solving import solve_trees


@dataclass(frozen=True)
class Checked:
    """`others` accounts for the tables that are not joined to the log, by what they hold."""

    study: Study
    histories: Histories | None
    reading: Reading
    others: dict[str, Reading]


def check_study(study: Study, item_probability: ItemProbability) -> Checked:
    histories = None if study.log is None else build_histories(study)
    if histories is not None:
        item_facts(study, histories)
    parts = {"lives": lives_of(study), "fmea": fmea_of(study), "priorities": priorities_of(study)}
    others = {name: part.reading for name, part in parts.items() if part and part.reading}
    if trees := solve_trees(study, item_probability):
        others["trees"] = trees.reading
    return Checked(study, histories, study.reading_with(histories), others)
