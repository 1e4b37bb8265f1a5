"""As much as can be told of a log that cannot be read yet, so that someone can correct it."""

from __future__ import annotations

from wearout.core.errors import InputError
from wearout.records.collecting import table_summary
from wearout.records.model import TableSummary, WorkType
from wearout.records.roles import knows_log_headings, log_roles
from wearout.records.work_types import meanings_of
from wearout.study.model import Study
from wearout.tables.layout import find_table
from wearout.tables.roles import find_roles
from wearout.tables.vocabulary import log_vocabulary


def draft(study: Study) -> tuple[TableSummary, list[WorkType]]:
    chosen = study.columns("log")
    table = find_table(study.require("log", "work-order log")[0], knows_log_headings(chosen))
    try:
        found = log_roles(table, chosen)
        table, roles, usual = found.survey.table, found.headings, found.meanings
    except InputError:
        present = {role: heading for role, heading in chosen.items() if heading in table.headings}
        roles, usual = find_roles(table, log_vocabulary(), present), {}
    _, work_types = meanings_of(table, roles, study.settings.work_types, usual)
    return table_summary("log", table, roles), work_types
