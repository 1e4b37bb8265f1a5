"""Which kind of table each file or sheet holds."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from wearout.core.errors import InputError, did_you_mean, place
from wearout.core.wording import listed, quoted
from wearout.study.settings import Settings
from wearout.tables.layout import find_table
from wearout.tables.roles import knows
from wearout.tables.sheet import Sheet
from wearout.tables.words import folded, packaged

_NAMES: dict[str, list[str]] = packaged("wearout.study", "vocabulary/tables.toml")
KINDS = tuple(_NAMES)
# These also name files of other kinds, as in "pump failures" or "asset costs".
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
    return max(starts)[1] if starts else None


def sorted_by_kind(
    sheets: Sequence[Sheet], settings: Settings, lone: str, in_folder: bool
) -> tuple[dict[str, tuple[Sheet, ...]], list[str]]:
    """The sheets by kind, and the places of those that are of none."""
    kinds = [_kind_of(sheet, sheets, in_folder) for sheet in sheets]
    if settings.sheet is not None and any(sheet.name for sheet in sheets):
        chosen = _chosen(sheets, settings.sheet, strict=lone == "log" or not in_folder)
        if chosen:
            kinds = [
                lone if place in chosen else None if kind == lone else kind
                for place, kind in enumerate(kinds)
            ]
    if len(sheets) == 1 and not in_folder:
        kinds = [lone]
    if lone == "log":
        kinds = _with_log_found(sheets, kinds, settings, in_folder)
    elif lone not in kinds and (not in_folder or len(sheets) == 1):
        kinds = [kind or lone for kind in kinds]
    pairs = list(zip(sheets, kinds, strict=True))
    by_kind = {kind: tuple(sheet for sheet, its in pairs if its == kind) for kind in kinds if kind}
    return by_kind, [place(sheet.file, sheet.name) for sheet, kind in pairs if kind is None]


def _kind_of(sheet: Sheet, sheets: Sequence[Sheet], in_folder: bool) -> str | None:
    by_file = kind_named(PurePath(sheet.file).stem) if in_folder else None
    by_sheet = kind_named(sheet.name) if sheet.name else None
    if sum(other.source == sheet.source for other in sheets) == 1:
        return by_file or by_sheet
    # Which sheets of log.xlsx are the log is told by their columns.
    return by_sheet or (by_file if by_file != "log" else None)


def _chosen(sheets: Sequence[Sheet], name: str, strict: bool) -> list[int]:
    names = [folded(sheet.name or "") for sheet in sheets]
    chosen = [place for place, each in enumerate(names) if each == folded(name)]
    if strict and not chosen:
        remedy = did_you_mean(name, [sheet.name for sheet in sheets if sheet.name])
        raise InputError(f"there is no sheet {quoted(name)}", remedy)
    return chosen if strict else []


def _with_log_found(
    sheets: Sequence[Sheet], kinds: list[str | None], settings: Settings, in_folder: bool
) -> list[str | None]:
    """Among sheets whose names say nothing, the log is what has a log's columns."""
    if "log" in kinds or None not in kinds:
        return kinds
    from wearout.study.log.roles import log_vocabulary

    known = knows({**log_vocabulary(), "given": list(settings.columns.values())})
    found = {}
    for number, sheet in enumerate(sheets):
        if kinds[number] is None:
            table = find_table(sheet.head(300), known)
            dated = any(table.holds_dates(heading) for heading in table.headings)
            headings = frozenset(map(folded, table.headings))
            fit = min(sum(map(known, table.headings)), 2) + 2 * dated if len(table) > 1 else 0
            found[number] = (fit, headings)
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
