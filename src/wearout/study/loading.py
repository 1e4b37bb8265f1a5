"""Opening a study: a folder, a workbook, a single table or a frame."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from wearout.core.errors import InputError, did_you_mean
from wearout.core.sources import SourceFile
from wearout.core.wording import listed, quoted
from wearout.study.kinds import KINDS, sorted_by_kind
from wearout.study.model import ModelFile, Study
from wearout.study.settings import SETTINGS_FILE, Settings, given, read_settings
from wearout.study.sheet_notes import Reading
from wearout.tables.reading import read_file, read_sheets
from wearout.tables.sheet import ReadOptions, Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
MODEL_SUFFIXES = (".toml", ".xml")
# What `--out` writes, which may be into the study's own folder.
_OUR_OUTPUT = ("plan.xlsx", "schedule.csv")


def load_study(source: Any, overrides: Mapping[str, Any] | None = None) -> Study:
    """The study, with its log read if it has one."""
    return with_log(open_study(source, overrides))


def with_log(study: Study) -> Study:
    if study.log is not None or not study.sheets("log"):
        return study
    from wearout.study.log.assembly import read_log

    log, reading = read_log(study)
    # The cells as text take more memory than all that is made from them.
    rest = {kind: sheets for kind, sheets in study.by_kind.items() if kind != "log"}
    return replace(study, log=log, reading=reading + study.reading, by_kind=rest)


def open_study(source: Any, overrides: Mapping[str, Any] | None = None, lone: str = "log") -> Study:
    """`lone` is the kind of table that the caller is after: a single file is taken for one."""
    flags = given(overrides)
    if lone != "log" and isinstance(columns := flags.get("columns"), Mapping):
        flags["columns"] = {
            role if "." in role else f"{lone}.{role}": heading for role, heading in columns.items()
        }
    if not isinstance(source, str | os.PathLike):
        settings = read_settings("", flags)
        [sheet] = read_sheets(source, _options(settings))
        name = settings.title or sheet.file
        return Study(
            name, sheet.file, settings, frozenset(flags), (sheet.source,), {lone: (sheet,)}
        )

    path = Path(source)
    if path.name == SETTINGS_FILE and path.is_file():
        path = path.parent
    in_folder = path.is_dir()
    files = _study_files(path) if in_folder else [path]
    sources: list[SourceFile] = []
    stored = b""
    if in_folder and (path / SETTINGS_FILE).exists():
        stored, origin = read_file(path / SETTINGS_FILE)
        sources.append(origin)
    settings = read_settings(stored, flags)
    _check_tables_named(settings)

    sheets: list[Sheet] = []
    models = []
    for file in files:
        if file.suffix.lower() in MODEL_SUFFIXES:
            content, origin = read_file(file)
            models.append(ModelFile(origin.name, content))
        else:
            found = read_sheets(file, _options(settings))
            sheets += found
            origin = found[0].source
        sources.append(origin)
    by_kind, unused = sorted_by_kind(sheets, settings, lone, in_folder)
    if stored_sheets := by_kind.pop("settings", ()):
        settings = _with_sheet_settings(stored, stored_sheets[0], flags)
        by_kind = _with_options(by_kind, _options(settings))
    label = os.fsencode(path.resolve().name if in_folder else path.name).decode("utf-8", "replace")
    warnings = [
        f"Not read, as their names do not say what they hold: {listed(unused)}."
        f" Name each after its kind ({', '.join(KINDS[:4])}, fmea, …)."
    ]
    return Study(
        settings.title or label,
        label,
        settings,
        frozenset(flags),
        tuple(sources),
        by_kind,
        tuple(models),
        reading=Reading(tuple(sources), warnings=tuple(warnings if unused else ())),
    )


def _options(settings: Settings) -> ReadOptions:
    return ReadOptions(settings.dates, settings.decimal, settings.encoding, settings.sheet)


def _with_options(
    by_kind: dict[str, tuple[Sheet, ...]], options: ReadOptions
) -> dict[str, tuple[Sheet, ...]]:
    return {kind: tuple(replace(it, options=options) for it in by_kind[kind]) for kind in by_kind}


def _with_sheet_settings(stored: bytes, sheet: Sheet, flags: Mapping[str, Any]) -> Settings:
    from wearout.study.settings_sheet import settings_text

    if stored:
        raise InputError(
            f"holds settings, and so does {SETTINGS_FILE}",
            "Keep them in one place.",
            file=sheet.file,
            sheet=sheet.name,
        )
    return read_settings(settings_text(sheet), flags, sheet.file)


def _study_files(folder: Path) -> list[Path]:
    try:
        files = [
            file
            for file in sorted(folder.iterdir())
            if file.suffix.lower() in TABLE_SUFFIXES + MODEL_SUFFIXES
            and file.name not in (SETTINGS_FILE, *_OUR_OUTPUT)
            and not file.name.lower().startswith((".", "~$", "readme", "notes."))
            and file.is_file()
        ]
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=str(folder)) from None
    if not files:
        raise InputError(
            "holds no tables", "Put the work-order export in it, as log.csv.", file=str(folder)
        )
    return files


def _check_tables_named(settings: Settings) -> None:
    for key in settings.columns:
        if (kind := key.rpartition(".")[0]) and kind not in KINDS:
            raise InputError(
                f"the column role {quoted(key)} names no kind of table", did_you_mean(kind, KINDS)
            )
