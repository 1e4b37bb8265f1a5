"""The saved studies. Each is an ordinary study folder, which the command line can plan too."""

from __future__ import annotations

import io
import re
import shutil
import threading
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wearout.core.errors import InputError
from wearout.core.files import write_files
from wearout.study.settings import FORMAT, SETTINGS_FILE, Settings, read_settings
from wearout.study.toml_text import decode_toml, parse_toml, update_toml
from wearout.tables.words import folded

_ID = re.compile(r"[A-Za-z0-9][\w-]{0,79}", re.ASCII)
_REPLACED = "replaced"


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._writing = threading.Lock()

    def folder(self, study: str) -> Path | None:
        """None unless `study` is the plain name of a real folder in the store."""
        folder = self.root / study
        return (
            folder if _ID.fullmatch(study) and folder.is_dir() and not folder.is_symlink() else None
        )

    def studies(self) -> list[str]:
        """The latest changed first."""
        names = [each.name for each in self.root.glob("*") if self.folder(each.name)]
        return sorted(names, key=lambda name: -(self.root / name).stat().st_mtime)

    def create(self, name: str, files: Mapping[str, bytes]) -> str:
        """The folder appears whole or not at all."""
        stem = "-".join(re.findall(r"[a-z0-9]+", folded(name)))[:40] or "study"
        study = f"{stem}-{uuid.uuid4().hex[:6]}"
        staging = self.root / f".{study}"
        start = update_toml(f"format = {FORMAT}\n", {"title": name})
        try:
            write_files(staging, {SETTINGS_FILE: start, **files})
            staging.rename(self.root / study)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        return study

    def add(self, study: str, files: Mapping[str, bytes]) -> None:
        """A file that is replaced is kept, in a folder that the study does not read."""
        folder = self.root / study
        with self._writing:
            earlier = {
                f"{_REPLACED}/{uuid.uuid4().hex[:6]}-{name}": (folder / name).read_bytes()
                for name in files
                if (folder / name).is_file()
            }
            write_files(folder, {**earlier, **files})

    def stored(self, study: str) -> dict[str, Any]:
        return parse_toml(self._settings_text(study), SETTINGS_FILE)

    def settings(self, study: str) -> Settings:
        """The defaults, if study.toml cannot be read: the pages then show why."""
        try:
            return read_settings(self._settings_text(study))
        except InputError:
            return Settings()

    def change(self, study: str, changes: Mapping[str, Any]) -> None:
        """Make `changes` in study.toml, unless it would then be invalid. None removes a key."""
        with self._writing:
            self.stored(study)
            text = update_toml(self._settings_text(study), changes)
            read_settings(text)
            write_files(self.root / study, {SETTINGS_FILE: text})

    def state(self, study: str) -> tuple[object, ...]:
        """Differs whenever one of the study's files has changed, here or by hand."""
        stats = ((file.name, file.stat()) for file in self._files(study))
        return tuple((name, it.st_size, it.st_mtime_ns, it.st_ino) for name, it in stats)

    def zipped(self, study: str) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for file in self._files(study):
                archive.write(file, file.name)
        return stream.getvalue()

    def _files(self, study: str) -> list[Path]:
        files = sorted((self.root / study).iterdir())
        return [file for file in files if not file.name.startswith(".") and file.is_file()]

    def _settings_text(self, study: str) -> str:
        file = self.root / study / SETTINGS_FILE
        return (
            decode_toml(file.read_bytes(), file.name) if file.exists() else f"format = {FORMAT}\n"
        )
