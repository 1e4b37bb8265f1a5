"""Reading every table of a study, to account for each before anything is planned."""

from __future__ import annotations

from dataclasses import dataclass

from wearout.fmea.reading.loading import fmea_of
from wearout.histories.building import build_histories
from wearout.histories.facts import item_facts
from wearout.histories.model import Histories
from wearout.life.reading.loading import lives_of
from wearout.planning.backups import backups_of
from wearout.priorities.reading.loading import priorities_of
from wearout.records.model import Plant
from wearout.systems.reading.presence import has_diagram
from wearout.tables.ledger import Reading
from wearout.trees.reading.context import ItemProbability
from wearout.trees.reading.solving import solve_trees


@dataclass(frozen=True)
class Checked:
    """`others` accounts for the tables that are not joined to the log, by what they hold."""

    study: Plant
    histories: Histories | None
    reading: Reading
    others: dict[str, Reading]


def check_study(study: Plant, item_probability: ItemProbability) -> Checked:
    histories = None if study.log is None else build_histories(study)
    if histories is not None:
        item_facts(study, histories)
    parts = {"lives": lives_of(study), "fmea": fmea_of(study), "priorities": priorities_of(study)}
    others = {name: part.reading for name, part in parts.items() if part and part.reading}
    if trees := solve_trees(study, item_probability):
        others["trees"] = trees.reading
    if histories is not None and has_diagram(study):
        others["redundancy"] = backups_of(study).reading
    reading = study.reading if histories is None else study.reading + histories.reading
    return Checked(study, histories, reading, others)
