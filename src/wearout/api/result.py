"""What every analysis can do with its answer."""

from __future__ import annotations

import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from wearout.core.files import digest_of, write_files
from wearout.render import json_text
from wearout.render.document import Document


class Result(ABC):
    """An immutable answer that can be read as a dictionary, saved, or shown in a notebook."""

    _name: ClassVar[str]

    @abstractmethod
    def _content(self) -> dict[str, Any]:
        """The JSON keys, without `format`."""

    @abstractmethod
    def _document(self) -> Document:
        """The answer in words, tables and figures."""

    def _summary(self) -> Document:
        """What a terminal shows."""
        return self._document()

    def _extra_files(self) -> dict[str, str | bytes]:
        return {}

    def _forms(self) -> dict[str, str]:
        """Sheets for the user to complete."""
        return {}

    def to_dict(self) -> dict[str, Any]:
        """The same content that the command prints with `--json`."""
        return {"format": json_text.FORMAT, **json_text.plain(self._content())}

    def _json(self) -> Iterator[str]:
        return json_text.pieces({"format": json_text.FORMAT, **self._content()})

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the report and the JSON into `folder`, and return the report's path.

        All the files arrive or none, and none replaces a table that was read. A saved plan that
        was compared with, and is in the way, is kept in the subfolder `previous`. A sheet in the
        subfolder `to-complete` is replaced only while no one has written in it.
        """
        document = self._document()
        files, inputs = self._files(document), list(document.sources)
        saved = Path(folder) / f"{self._name}.json"
        with suppress(OSError):
            for source in document.sources:
                if source.name.endswith(".json") and source.sha256 == digest_of(saved):
                    files[f"previous/{saved.stem}-{source.sha256[:8]}.json"] = saved.read_bytes()
                    inputs.remove(source)
        write_files(folder, files | _unwritten(Path(folder), self._forms()), inputs)
        return Path(folder) / "report.html"

    def _files(self, document: Document | None = None) -> dict[str, str | bytes]:
        from wearout.render.html import page

        return {
            "report.html": page(document or self._document()),
            f"{self._name}.json": "".join(self._json()),
            **self._extra_files(),
        }

    def _repr_html_(self) -> str:
        from wearout.render.html import fragment

        return fragment(self._document().sections)


def _unwritten(folder: Path, forms: dict[str, str]) -> dict[str, str | bytes]:
    """Each form with a note of its digest, unless someone has edited the one in its place."""
    files: dict[str, str | bytes] = {}
    for name, text in forms.items():
        form, note = f"to-complete/{name}", f"to-complete/.{name}.sha256"
        with suppress(OSError):
            if (present := digest_of(folder / form)) is None or present == (
                folder / note
            ).read_text("latin-1"):
                files |= {form: text, note: hashlib.sha256(text.encode()).hexdigest()}
    return files
