"""Which kind of table each file or sheet holds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from wearout.core.errors import InputError, did_you_mean, place
from wearout.core.reuse import reused
from wearout.core.wording import listed, quoted
from wearout.study.settings import SETTINGS_FILE, Settings
from wearout.tables.layout import find_table
from wearout.tables.roles import knows
from wearout.tables.sheet import Sheet
from wearout.tables.vocabulary import log_vocabulary
from wearout.tables.words import folded, packaged

_NAMES: dict[str, list[str]] = packaged("wearout.study", "vocabulary/tables.toml")
KINDS = tuple(_NAMES)
IGNORE = "ignore"
# The others' words also occur in the names of other kinds, as in "asset costs".
_TELLING_ANYWHERE = ("fmea", "comparisons", "relationships")


def kind_named(name: str) -> str | None:
    words = folded(name).rstrip("0123456789 ")
    for kind in _TELLING_ANYWHERE:
        if set(words.split()) & set(_NAMES[kind]):
            return kind
    starts = [
        (len(term), kind)
        for kind, terms in _NAMES.items()
        for term in terms
        if words == term or (kind != "settings" and words.startswith(f"{term} "))
    ]
    best = max(starts)[1] if starts else None
    # "Equipment failures" is no list of equipment.
    return "log" if best == "assets" and log_vocabulary("hints")["history"].match(name) else best


def table_key(sheet: Sheet) -> str:
    return sheet.file if sheet.name is None else f"{sheet.file}/{sheet.name}"


def kinds_of(
    sheets: Sequence[Sheet], settings: Settings, lone: str, in_folder: bool
) -> list[str | None]:
    """Each sheet's kind, or None where nothing tells."""
    kinds = [
        settings.tables.get(table_key(sheet))
        or settings.tables.get(sheet.file)
        or _kind_of(sheet, sheets, in_folder)
        for sheet in sheets
    ]
    if settings.sheet is not None and any(sheet.name for sheet in sheets):
        # In a study folder, the setting is the log's.
        wanted = "log" if in_folder else lone
        chosen = _chosen(sheets, settings.sheet)
        kinds = [
            wanted if number in chosen else IGNORE if kind in (wanted, None) else kind
            for number, kind in enumerate(kinds)
        ]
    if len(sheets) == 1 and not in_folder:
        return [lone]
    if lone != "log" and lone not in kinds and (not in_folder or len(sheets) == 1):
        return [kind or lone for kind in kinds]
    return _with_log_found(sheets, kinds, settings, in_folder)


def check_kinds_named(settings: Settings, files: Sequence[str]) -> None:
    named = {f"the column role {quoted(it)}": it.rpartition(".")[0] for it in settings.columns}
    named |= {f"the table {quoted(key)}": kind for key, kind in settings.tables.items()}
    for what, kind in named.items():
        if kind and kind not in (*KINDS, IGNORE):
            raise InputError(f"{what} names no kind of table", did_you_mean(kind, KINDS))
    for key, kind in settings.tables.items():
        if kind != IGNORE and (file := key.partition("/")[0]) not in files:
            cause = f"[tables] names {quoted(file)}, which is not in the study"
            raise InputError(cause, did_you_mean(file, files), file=SETTINGS_FILE)


def _kind_of(sheet: Sheet, sheets: Sequence[Sheet], in_folder: bool) -> str | None:
    by_file = kind_named(PurePath(sheet.file).stem) if in_folder else None
    by_sheet = kind_named(sheet.name) if sheet.name else None
    if sum(other.source == sheet.source for other in sheets) == 1:
        return by_file or by_sheet
    # Which sheets of log.xlsx are the log is told by their columns.
    return by_sheet or (by_file if by_file != "log" else None)


def _chosen(sheets: Sequence[Sheet], name: str) -> list[int]:
    names = [folded(sheet.name or "") for sheet in sheets]
    chosen = [place for place, each in enumerate(names) if each == folded(name)]
    if not chosen:
        remedy = did_you_mean(name, [sheet.name for sheet in sheets if sheet.name])
        raise InputError(f"there is no sheet {quoted(name)}", remedy)
    return chosen


def _with_log_found(
    sheets: Sequence[Sheet], kinds: list[str | None], settings: Settings, in_folder: bool
) -> list[str | None]:
    """Among sheets whose names say nothing, the log is what has a log's columns."""
    if "log" in kinds or None not in kinds:
        return kinds
    found = {
        number: _fit_as_log(sheet, settings)
        for number, sheet in enumerate(sheets)
        if kinds[number] is None
    }
    best = max(fit for fit, _ in found.values())
    logs = [number for number, (fit, _) in found.items() if fit == best]
    if best < 2 and any(kinds) and not (in_folder and settings.columns):
        return kinds
    # Sheets with the same headings are one log, split by year or by machine.
    largest = max(logs, key=lambda number: len(sheets[number].rows))
    rivals = [
        number
        for number in logs
        if found[number][1] != found[largest][1]
        and len(sheets[number].rows) > len(sheets[largest].rows) / 3
    ]
    if rivals and best >= 3:
        places = [place(sheets[it].file, sheets[it].name) for it in (largest, *rivals)]
        raise InputError(
            f"several tables could be the log: {listed(places)}",
            "Name the right sheet with --sheet, or call it log.",
        )
    same = [number for number in found if found[number][1] == found[largest][1]]
    return ["log" if number in same else kind for number, kind in enumerate(kinds)]


def _fit_as_log(sheet: Sheet, settings: Settings) -> tuple[int, frozenset[str]]:
    """How much like a log the sheet is, from 0 to 4, and its headings."""

    def fit_and_headings() -> tuple[int, frozenset[str]]:
        known = knows(log_vocabulary(), settings.columns)
        table = find_table(sheet.head(300), known)
        dated = any(table.holds_dates(heading) for heading in table.headings)
        fit = min(sum(map(known, table.headings)), 2) + 2 * dated if len(table) > 1 else 0
        return fit, frozenset(map(folded, table.headings))

    given = sheet.source, sheet.options, settings.columns
    return reused(f"fit of {table_key(sheet)}", lambda: given, fit_and_headings)
