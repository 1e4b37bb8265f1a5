"""How much of the line's output each item's downtime loses, where assets back each other up."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearout.core.arrays import Floats
from wearout.core.doubts import Doubt
from wearout.core.names import keys_of, name_key
from wearout.core.wording import counted, listed
from wearout.records.model import Plant
from wearout.systems.reading.presence import has_diagram
from wearout.tables.ledger import Reading

_SCHEMA = {
    "asset": pl.String,
    "stage": pl.String,
    **dict.fromkeys(("mtbf_hours", "mdt_hours", "output_lost"), pl.Float64),
}


@dataclass(frozen=True)
class Backups:
    """`assets` has a row for each asset that loses less than all the output while it is down."""

    assets: pl.DataFrame
    reading: Reading

    def output_lost(self, items: pl.DataFrame) -> Floats:
        """For each row's asset: 1 if it has no backup."""
        if self.assets.is_empty():
            return np.ones(len(items))
        shares = dict(zip(keys_of(self.assets["asset"]), self.assets["output_lost"], strict=True))
        own = name_key(pl.col("asset")).replace_strict(shares, default=1.0, return_dtype=pl.Float64)
        return items.select(own).to_series().to_numpy()


def backups_of(study: Plant) -> Backups:
    none = pl.DataFrame(schema=_SCHEMA)
    if not has_diagram(study):
        return Backups(none, Reading())
    from wearout.systems.diagram import Group, walk
    from wearout.systems.reading.loading import read_system
    from wearout.systems.reading.logged import NoFiguresError
    from wearout.systems.redundancy import output_lost

    try:
        read = read_system(study)
    except NoFiguresError as error:
        finding = f"Backups are not allowed for, as {error.cause}."
        return Backups(none, Reading(warnings=(Doubt(finding, error.remedy),)))
    groups = [it for it in walk(read.system.root) if isinstance(it, Group)]
    stages = {part: group.name or None for group in groups for part in group.parts}
    rows = [
        (block.name, stages.get(block), block.mtbf, block.mdt, share)
        for block, share in output_lost(read.system).items()
        if share < 1 - 1e-9
    ]
    assets = pl.DataFrame(rows, schema=_SCHEMA, orient="row")
    note = (
        f"Downtime of {counted(len(rows), 'asset')} with a backup counts only for the share of the"
        " output that is then lost. Units are taken to fail independently, with enough crews."
    )
    known = set(keys_of(study.require_log().assets["asset"]))
    named = zip(assets["asset"], keys_of(assets["asset"]), strict=True)
    warnings = read.reading.warnings
    if strangers := [name for name, key in named if key not in known]:
        finding = f"In the block diagram, but not among the assets: {listed(strangers)}."
        warnings += (Doubt(finding, "Name each block as the log names its asset."),)
    return Backups(assets, Reading(assumptions=(note,) * bool(rows), warnings=warnings))
