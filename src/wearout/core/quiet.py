"""Keeping a compiled library's stray printing out of standard output, where JSON goes."""

from __future__ import annotations

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_STANDARD_OUTPUT = 1
_one_at_a_time = threading.Lock()


@contextmanager
def silenced() -> Iterator[None]:
    with _one_at_a_time:
        try:
            kept = os.dup(_STANDARD_OUTPUT)
        except OSError:  # A program with no console has none to keep clean.
            yield
            return
        try:
            _flush_c_streams()
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
            yield
        finally:
            _flush_c_streams()
            os.dup2(kept, _STANDARD_OUTPUT)
            os.close(kept)


def _flush_c_streams() -> None:
    """C holds piped output back, and would write it once standard output was restored."""
    with suppress(OSError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
