"""How the files were read, with a menu for each choice."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from wearout.core.errors import InputError
from wearout.histories.report import MEANINGS_IN_WORDS, assets_grid
from wearout.planning.checking import check_study
from wearout.planning.pipeline import item_probability
from wearout.records.draft import draft
from wearout.records.rivals.amounts import WITH_UNITS
from wearout.records.work_types import BLANK
from wearout.study.kinds import IGNORE, KINDS
from wearout.study.loading import MODEL_SUFFIXES, open_study, study_files
from wearout.study.settings import MEANINGS, Settings
from wearout.tables.report import reading_blocks
from wearout.tables.words import common_words
from wearout.web.start import ACCEPTED, uploaded
from wearout.web.store import PREVIOUS_PLAN
from wearout.web.wording import flags_in, on_page
from wearout.web.workspace import Form, Open, Workspace, field

router = APIRouter(prefix="/studies/{study}")

_ROLES = {
    "date": "Date", "asset": "Asset", "component": "Component", "type": "Work type", "text": "Text",
    "cost": "Cost", "downtime": "Downtime", "time": "Time of day",
    "breakdown": "Breakdown (yes or no)",
    "planned": "Planned (yes or no)", "finish": "End of stoppage", "finish_time": "End time",
    "status": "Status", "order": "Order number", "meter": "Meter reading", "process": "Process",
    "asset_name": "Asset name", "labour": "Labour hours", "currency": "Currency",
    "cancelled": "Cancelled (yes or no)", "class": "Asset class",
    "elapsed": "Running time since new", "gap": "Time between failures",
    "year": "Year", "month": "Month", "day": "Day",
}  # fmt: skip
_MAIN_ROLES = 7
_FORMATS = {
    "dates": ("Date order", ("day-first", "month-first", "year-first")),
    "decimal": ("Decimal mark", ("point", "comma")),
    "encoding": (
        "Encoding, if not Unicode",
        ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "gb18030", "cp932", "cp949"),
    ),
}
_MENUS = ("tables", "columns", "work_types", "units", "formats", "rename")
_FILTERS = {"only": "Use only", "exclude": "Leave out"}
_JOINED = " + "
_MOST_MENUS = 150


@router.get("/reading")
def show(workspace: Open) -> Response:
    values = workspace.soon("reading", lambda: _values(workspace))
    return workspace.page("reading.html", here="reading", **values)


def reading_page(workspace: Workspace, errors: dict[str, str]) -> Response:
    values = _values(workspace) | {"errors": errors}
    return workspace.page("reading.html", 422, here="reading", **values)


@router.post("/reading")
def save(workspace: Open, form: Form) -> Response:
    store = workspace.store
    with store.writing:
        if "reset" in form:
            keys = ("columns", "work_types", "units", "parts", "sheet", *_FILTERS, *_FORMATS)
            # Which files are the log is no correction, once exports have been added to it.
            kinds = store.settings(workspace.id).tables
            exports = (workspace.folder / PREVIOUS_PLAN).is_file()
            tables = {
                key: None for key, it in kinds.items() if not exports or it not in ("log", IGNORE)
            }
            undone = store.settings_with(workspace.id, dict.fromkeys(keys) | {"tables": tables})
            store.add(workspace.id, undone)
        else:
            store.change(workspace.id, _changes(workspace, form))
    return workspace.go_to("reading", form)


@router.post("/files")
def add_files(workspace: Open, form: Form) -> Response:
    try:
        workspace.store.add(workspace.id, uploaded(form))
    except InputError as error:
        return reading_page(workspace, {"files": on_page(error)})
    return workspace.go_to("reading")


def _values(workspace: Workspace) -> dict[str, Any]:
    settings = workspace.store.settings(workspace.id)
    files = study_files(workspace.folder)
    values: dict[str, Any] = {
        "settings": settings,
        "accepted": ACCEPTED,
        "formats": _FORMATS,
        "filters": _FILTERS,
        "measured": WITH_UNITS,
        "units": [(unit, unit.capitalize()) for unit in common_words("units")],
        "kinds": {kind: kind.capitalize() for kind in KINDS}
        | {"fmea": "FMEA", IGNORE: "Leave it out"},
        "meanings": {it: f"{it.capitalize()}: {MEANINGS_IN_WORDS[it]}" for it in MEANINGS},
        "roles": list(_ROLES.items()),
        "main_roles": _MAIN_ROLES,
        "tables": {file.name: settings.tables.get(file.name) for file in files},
        "models": [file.name for file in files if file.suffix.lower() in MODEL_SUFFIXES],
        "log": None,
        "work_types": [],
        "components": [],
        "account": "",
        "errors": {},
    }
    try:
        study = workspace.study()
        checked = check_study(study, item_probability(study))
    except InputError as error:
        with suppress(InputError):
            unread = open_study(workspace.folder)
            values["tables"] = _tables(values["tables"], dict(unread.kinds))
            values["log"], values["work_types"] = draft(unread)
        values["errors"] = {_cause(error, has_log=values["log"] is not None): on_page(error)}
    else:
        values["tables"] = _tables(values["tables"], dict(study.kinds))
        blocks = reading_blocks(checked.reading)
        blocks += [block for each in checked.others.values() for block in reading_blocks(each)]
        if study.log and checked.histories:
            values["log"], values["work_types"] = study.log.tables[0], study.log.work_types
            found = study.log.components
            values["components"] = [] if found is None else found.head(_MOST_MENUS).to_dicts()
            blocks.append(assets_grid(study.require_log(), checked.histories))
        values["account"] = workspace.html(blocks)
    values["work_types"] = values["work_types"][:_MOST_MENUS]
    return values


def _tables(files: dict[str, str | None], read: dict[str, str | None]) -> dict[str, str | None]:
    """Each table that was read, and each file that was not."""
    opened = {key.partition("/")[0] for key in read}
    return read | {name: kind for name, kind in files.items() if name not in opened}


def _cause(error: InputError, has_log: bool) -> str:
    """The menu that can put an error right, by the flag that its remedy names."""
    flag = next(iter(flags_in(error)), "")
    if flag in _FORMATS:
        return "formats"
    menus = {"column": flag, "work-type": flag, "unit": "column", "only": "rows", "exclude": "rows"}
    return menus.get(flag, "tables") if has_log else "tables"


def _changes(workspace: Workspace, form: FormData) -> dict[str, Any]:
    """Only what the user altered is saved, so that the rest is still found afresh each time."""
    altered: dict[str, dict[str, str | None]] = {menu: {} for menu in _MENUS}
    for menu in _MENUS:
        columns = (map(str, form.getlist(f"{menu}.{part}")) for part in ("key", "was", "now"))
        for key, was, now in zip(*columns, strict=False):
            if now != was:
                altered[menu][key] = now if now or menu == "columns" else None
    if beside := field(form, "asset_with"):
        asset = altered["columns"].get("asset") or field(form, "asset_now")
        altered["columns"]["asset"] = _JOINED.join(filter(None, (beside, asset)))
    settings = workspace.store.settings(workspace.id)
    parts = settings.parts
    rename = altered.pop("rename")
    # What was merged into a component follows it.
    for old, new in {**parts.rename, **rename}.items():
        if new and rename.get(new) not in (None, old):
            rename[old] = rename[new]
    terms: dict[str, Any] = {str(name): None for name in form.getlist("forget_terms")}
    rename |= {str(name): None for name in form.getlist("forget_rename")}
    if name := field(form, "term_component"):
        words = [word.strip() for word in field(form, "term_words").split(",") if word.strip()]
        terms[name] = [*parts.terms.get(name, ()), *words]
    formats = {key: field(form, key) or None for key in _FORMATS if key in form}
    formats |= altered.pop("formats")
    filters = _filters(settings, form)
    return {**altered, **formats, **filters, "parts": {"rename": rename, "terms": terms}}


def _filters(settings: Settings, form: FormData) -> dict[str, dict[str, Any]]:
    changes: dict[str, dict[str, Any]] = {
        kind: dict.fromkeys(map(str, form.getlist(f"forget_{kind}"))) for kind in _FILTERS
    }
    kind, heading, value = (field(form, f"filter_{it}") for it in ("kind", "heading", "value"))
    if kind in _FILTERS and heading:
        earlier = () if heading in changes[kind] else getattr(settings, kind).get(heading, ())
        changes[kind][heading] = list(dict.fromkeys([*earlier, value or BLANK]))
    return changes
