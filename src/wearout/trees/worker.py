"""The solver's own process: a request on standard input, each result on standard output."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from typing import Any

_MEGABYTE = 2**20
# relibmss recurses once for each variable. Windows allows no more than this.
_STACK_MEGABYTES = 255
_SECONDS_TO_OUTLIVE_THE_LIMIT = 5


def main() -> None:
    seconds, megabytes, solver, arguments = pickle.load(sys.stdin.buffer)
    # Ends this process even inside relibmss, should whoever started it have been killed.
    faulthandler.dump_traceback_later(seconds + _SECONDS_TO_OUTLIVE_THE_LIMIT, exit=True)
    threading.stack_size(_STACK_MEGABYTES * _MEGABYTE)
    solving = threading.Thread(target=_answer, args=(megabytes, solver, arguments))
    solving.start()
    solving.join()


def _answer(
    megabytes: int, solver: Callable[..., Iterator[Any]], arguments: tuple[Any, ...]
) -> None:
    try:
        _limit_memory(megabytes * _MEGABYTE)
        for result in solver(*arguments):
            pickle.dump(result, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except BaseException:  # A panic in relibmss is not an Exception.
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(1)
    os._exit(0)


if sys.platform == "win32":

    def _limit_memory(limit: int) -> None:
        import ctypes
        from ctypes import wintypes

        class ExtendedLimits(ctypes.Structure):
            _fields_ = (
                ("time_limits", ctypes.c_int64 * 2),
                ("flags", wintypes.DWORD),
                ("working_set", ctypes.c_size_t * 2),
                ("process_count", wintypes.DWORD),
                ("affinity", ctypes.c_size_t),
                ("classes", wintypes.DWORD * 2),
                ("io_counters", ctypes.c_uint64 * 6),
                ("process_memory", ctypes.c_size_t),
                ("job_and_peak_memory", ctypes.c_size_t * 3),
            )

        limit_process_memory, extended_limit_information = 0x100, 9
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        limits = ExtendedLimits(
            flags=limit_process_memory, process_memory=limit + _STACK_MEGABYTES * _MEGABYTE
        )
        kernel.SetInformationJobObject(
            job, extended_limit_information, ctypes.byref(limits), ctypes.sizeof(limits)
        )
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(kernel.GetCurrentProcess()))

else:

    def _limit_memory(limit: int) -> None:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # The stack counts in full though it is hardly touched.
        limit += _STACK_MEGABYTES * _MEGABYTE
        # Refused where a lower limit already holds, and on macOS, where the caller watches.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
