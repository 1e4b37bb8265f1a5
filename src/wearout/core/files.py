"""Writing files so that a failure or a kill never leaves half of one."""

from __future__ import annotations

import contextlib
import os
import uuid
from collections.abc import Mapping
from pathlib import Path

from wearout.core.errors import InputError


def write_files(folder: str | os.PathLike[str], contents: Mapping[str, str | bytes]) -> None:
    """Write each named file in `folder`. None is put in place until all are on disk."""
    staged: dict[Path, Path] = {}
    target = Path(folder)
    try:
        for name, content in contents.items():
            target = Path(folder) / name
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".{uuid.uuid4().hex}.tmp")
            with staged[target].open("wb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        for target, temporary in staged.items():
            temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror})",
            "Close it if it is open in another program, or choose another folder.",
            file=str(target),
        ) from error
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()
