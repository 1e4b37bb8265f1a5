"""Opening a study with its log."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wearout.records.assembly import read_log
from wearout.records.collecting import exported_orders
from wearout.records.model import Plant
from wearout.study.loading import open_study
from wearout.study.model import Study


def load_study(source: Any, overrides: Mapping[str, Any] | None = None) -> Plant:
    """The study, with its log read if it has one."""
    return with_log(open_study(source, overrides))


def with_log(study: Study) -> Plant:
    if isinstance(study, Plant):
        return study
    if not study.sheets("log"):
        return Plant(**vars(study))
    exported = exported_orders(study)
    # The cells as text take more memory than all that is made from them.
    rest = {kind: sheets for kind, sheets in study.by_kind.items() if kind != "log"}
    study = replace(study, by_kind=rest)
    log, reading = read_log(study, exported)
    settings = study.settings
    if not settings.currency and "cost" in log.units:
        settings = settings.model_copy(update={"currency": log.units["cost"]})
    return replace(
        Plant(**vars(study)), settings=settings, log=log, reading=reading + study.reading
    )
