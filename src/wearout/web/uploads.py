"""Uploaded files under names that can only be in the study's own folder."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import PurePosixPath

from wearout.core.errors import InputError
from wearout.study.loading import MODEL_SUFFIXES, TABLE_SUFFIXES
from wearout.tables import limits
from wearout.web.guards import UPLOAD_BYTES

SUFFIXES = (*TABLE_SUFFIXES, *MODEL_SUFFIXES, ".md")
_MOST_FILES = 200
_WINDOWS_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)(?:\..*)?")


def study_files_from(uploads: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for name, content in uploads:
        zipped = name.lower().endswith(".zip")
        for inner, data in _unzipped(name, content) if zipped else [(name, content)]:
            safe = _safe_name(inner)
            if PurePosixPath(safe).suffix.lower() not in SUFFIXES:
                remedy = f"Give a table ({', '.join(TABLE_SUFFIXES)}), a tree, or a zipped study."
                raise InputError("is not a kind of file that wearout reads", remedy, file=safe)
            if safe.casefold() in map(str.casefold, files):
                raise InputError("is there twice", "Rename one of the two.", file=safe)
            files[safe] = data
    if not files:
        raise InputError("no file was given", "Choose a work-order export or a zipped study.")
    return files


def _safe_name(name: str) -> str:
    last = re.split(r"[/\\]", name)[-1]
    path = PurePosixPath(re.sub(r'[\x00-\x1f<>:"|?*]', "_", last).strip(". ") or "file")
    safe = path.stem.encode()[:150].decode(errors="ignore") + path.suffix[:8]
    return f"_{safe}" if _WINDOWS_DEVICE.fullmatch(safe) else safe


def _unzipped(name: str, content: bytes) -> list[tuple[str, bytes]]:
    """The files at the archive's top level, as a study reads only those of its folder."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                member
                for member in archive.infolist()
                if (path := PurePosixPath(member.filename)).suffix.lower() in SUFFIXES
                and not path.name.startswith("._")
            ]
            depth = min((member.filename.count("/") for member in members), default=0)
            members = [member for member in members if member.filename.count("/") == depth]
            limits.check(len(members), _MOST_FILES, "files", name)
            unpacked = sum(member.file_size for member in members)
            limits.check(unpacked, UPLOAD_BYTES, "bytes when unpacked", name)
            return [(member.filename, archive.read(member)) for member in members]
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, EOFError):
        raise InputError("cannot be unzipped", "Upload the files themselves.", file=name) from None
