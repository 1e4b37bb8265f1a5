"""A study's FMEA and priorities. Most have neither, so their code is imported only if needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wearout.fmea.reading import KINDS as FMEA_KINDS
from wearout.priorities.reading import KINDS as PRIORITY_KINDS
from wearout.study.model import Study

if TYPE_CHECKING:
    from wearout.fmea.reading.model import FmeaStudy
    from wearout.priorities.reading.model import PrioritiesStudy


def fmea_in(study: Study) -> FmeaStudy | None:
    if not any(map(study.sheets, FMEA_KINDS)):
        return None
    from wearout.fmea.reading.loading import fmea_of

    return fmea_of(study)


def priorities_in(study: Study) -> PrioritiesStudy | None:
    if not any(map(study.sheets, PRIORITY_KINDS)):
        return None
    from wearout.priorities.reading.loading import priorities_of

    return priorities_of(study)
