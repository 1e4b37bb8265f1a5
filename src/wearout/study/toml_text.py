"""TOML text to checked values, and changes back into the text."""

from __future__ import annotations

import codecs
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, MutableMapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from wearout.core.errors import InputError, did_you_mean

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[str | int]

_LONGEST_SHOWN = 60
_EXPECTED = {
    "float_type": "a number",
    "float_parsing": "a number, without units or thousands separators",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "dict_type": "a [table] of keys and values",
    "model_type": "a [table] of keys and values",
}


def read_toml(content: str | bytes, model: type[Model], file: str) -> Model:
    return validated(parse_toml(content, file), model, file)


def decode_toml(content: str | bytes, file: str) -> str:
    """TOML is UTF-8, but Windows editors add a byte-order mark or save UTF-16."""
    if isinstance(content, str):
        return content.removeprefix("\ufeff")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise InputError("is not UTF-8 text", "Save it as UTF-8.", file=file, row=row) from None


def parse_toml(content: str | bytes, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(decode_toml(content, file))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(
            f"is not valid TOML: {str(error).partition(' (at ')[0].lower()}",
            'Write each setting once, as key = value, with text in quotes: horizon = "1y".',
            file=file,
            row=int(line[1]) if line else None,
        ) from None
    except RecursionError:
        raise InputError("is nested too deeply", "Write it with fewer levels.", file=file) from None


def _dotted(location: Location) -> str:
    keys = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in location)
    return "".join(keys).removeprefix(".")


def validated(
    data: Mapping[str, Any],
    model: type[Model],
    file: str | None,
    name_of: Callable[[Location], str] = _dotted,
) -> Model:
    """`data` as a `model`, or an error about its first fault. `name_of` words a key's place."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing; the misspelling is the news.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(*_worded(fault, model, name_of(fault["loc"])), file=file) from None


def _worded(fault: Mapping[str, Any], model: type[BaseModel], name: str) -> tuple[str, str]:
    kind, value = fault["type"], fault["input"]
    if kind == "extra_forbidden":
        *parents, key = fault["loc"]
        if parents and key in model.model_fields:
            return f'"{name}" is not a known key', f"Move {key} above the first [table] heading."
        return f'"{name}" is not a known key', did_you_mean(str(key), _keys_at(model, parents))
    if kind == "missing":
        return f'"{name}" is missing', "Add it."
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    if kind in _EXPECTED:
        reason = f"it must be {_EXPECTED[kind]}"
    if isinstance(value, Mapping):
        return f"{name}: {reason}" if name else reason, ""
    shown = f'"{value[:_LONGEST_SHOWN]}"' if isinstance(value, str) else str(value)[:_LONGEST_SHOWN]
    return f"{name} is {shown}: {reason}", ""


def _keys_at(model: type[BaseModel], parents: Location) -> list[str]:
    """The keys allowed inside `parents`, whose list positions and free names are skipped."""
    models = [model]
    for parent in parents:
        fields = [
            field
            for outer in models
            for key, field in outer.model_fields.items()
            if parent == (field.alias or key)
        ]
        models = [inner for field in fields for inner in _models_in(field.annotation)] or models
    return [field.alias or key for inner in models for key, field in inner.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def update_toml(text: str, changes: Mapping[str, Any]) -> str:
    """`text` with nested `changes` made and its comments kept. None removes a key."""
    import tomlkit

    document = tomlkit.parse(text)
    _update(document, changes)
    return tomlkit.dumps(document)


def _update(table: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif not isinstance(value, Mapping):
            if table.get(key) != value:
                table[key] = value
        elif isinstance(table.get(key), MutableMapping):
            _update(table[key], value)
        else:
            fresh: dict[str, Any] = {}
            _update(fresh, value)
            if fresh:
                table[key] = fresh
