"""A study's block diagram: from [system], else its blocks table, else its assets table."""

from __future__ import annotations

import math
from dataclasses import dataclass

from wearout.core.doubts import Doubt
from wearout.core.errors import InputError, did_you_mean
from wearout.core.names import keys_of
from wearout.core.wording import listed, quoted
from wearout.records.loading import with_log
from wearout.records.model import Plant
from wearout.study.model import Study
from wearout.study.settings import SETTINGS_FILE
from wearout.systems.diagram import (
    HOURS_PER_YEAR,
    Part,
    System,
    blocks_of,
)
from wearout.systems.estimation import Estimator, pooled
from wearout.systems.reading.assets import from_assets
from wearout.systems.reading.blocks import from_blocks
from wearout.systems.reading.checks import check_diagram
from wearout.systems.reading.draft import Draft, joined
from wearout.systems.reading.drawn import drawn_diagram
from wearout.systems.reading.logged import Logged, NoFiguresError, logged_records
from wearout.systems.reading.presence import KIND
from wearout.tables.ledger import Reading


@dataclass(frozen=True)
class ReadSystem:
    """`in_percent` says that the capacities are percentages of the demand.

    `reading` is of the diagram, and `log_reading` of the log if that gave any figure.
    """

    system: System
    in_percent: bool
    reading: Reading
    log_reading: Reading


def read_system(study: Study, demand: float | None = None, file: str = SETTINGS_FILE) -> ReadSystem:
    """`file` is where the settings came from."""
    settings, logged = study.settings, None
    has_log = bool(study.sheets("log")) or (isinstance(study, Plant) and study.log is not None)
    if settings.system.is_drawn:
        root, unused = drawn_diagram(settings.system, file, logged=has_log)
        doubt = Doubt(f"Not in the diagram, and so left out: {listed(unused)}.")
        draft = Draft([(root, None)], file, reading=Reading(warnings=(doubt,) * bool(unused)))
    elif study.sheets(KIND) or not has_log:
        draft = from_blocks(study, has_log)
    else:
        study = with_log(study)
        logged = logged_records(study)
        draft = from_assets(study, logged)
    root, demand, about_demand = joined(draft, demand or settings.system.demand)
    about_figures = Reading()
    if blank := [it for it in blocks_of(root) if math.isnan(it.mtbf + it.mdt)]:
        if not has_log:
            cause = f"the block {quoted(blank[0].name)} needs both mtbf and mdt"
            raise InputError(cause, "Give them in hours.", file=draft.file)
        study = with_log(study)
        logged = logged or logged_records(study)
        root, about_figures = _estimated(root, study, logged, draft.file)
    check_diagram(root, draft.file)
    share = settings.calendar.hours_per_calendar_day / 24 if settings.calendar else 1.0
    return ReadSystem(
        System(root, demand, HOURS_PER_YEAR * share),
        draft.in_percent or len({it for part, it in draft.stages if part.rated}) > 1,
        draft.reading + about_demand + about_figures,
        logged.reading if logged else study.reading,
    )


def _estimated(root: Part, study: Plant, logged: Logged, file: str) -> tuple[Part, Reading]:
    log, blocks = study.require_log(), blocks_of(root)
    assets = dict(zip(keys_of(log.assets["asset"]), log.assets["asset"], strict=True))
    records = {}
    for block, key in zip(blocks, keys_of(it.name for it in blocks), strict=True):
        if key not in assets and math.isnan(block.mtbf + block.mdt):
            raise InputError(
                f"{quoted(block.name)} has no MTBF or no MDT, and is not an asset of the study",
                did_you_mean(block.name, assets.values()),
                file=file,
            )
        if assets.get(key) in logged.records:
            records[block] = logged.records[assets[key]]
    estimator = Estimator(records, pooled(logged.records.values()), not log.dated)
    root = estimator.filled(root)
    if estimator.unknown:
        names = listed([it.name for it in estimator.unknown])
        raise NoFiguresError(
            f"the log does not give both the time between failures and the downtime of {names}",
            "Add a Downtime column, in hours, to the log or to the assets table.",
            file=study.file,
        )
    notes = ["MTBF and MDT are the log's, from failures alone: planned stops are not counted."]
    if estimator.borrowed:
        notes.append(
            "With too few failures or downtimes of their own, these take those of their stage or"
            f" of the plant: {listed([it.name for it in estimator.borrowed])}."
        )
    return root, Reading(assumptions=tuple(notes))
