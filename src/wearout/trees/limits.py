"""Running the solver within limits of time and memory.

relibmss cannot be interrupted and aborts when memory runs out, so it gets a process of its own.
That is a fresh interpreter rather than `multiprocessing`, which would run the user's script again
on Windows and macOS, and cannot fork safely from a thread.
"""

from __future__ import annotations

import contextlib
import io
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from wearout.core.errors import InputError
from wearout.trees.logic import Logic

# So few events bound a diagram to about two thousand nodes: no limit can be reached.
_SMALL_EVENTS, _SMALL_LINKS = 14, 500
_POLL_SECONDS = 0.1
# macOS accepts a limit on a process's memory and then ignores it.
_WATCH_MEMORY = sys.platform == "darwin"
_START = "import sys; sys.path[:] = sys.argv[1:]; from wearout.trees.worker import main; main()"


@dataclass(frozen=True)
class Limits:
    seconds: float = 60.0
    megabytes: int = 4096


@dataclass(frozen=True)
class Run:
    """What the solver yielded, and the limit that stopped it, in words, if one did."""

    results: list[Any]
    stopped: str = ""

    def first(self, subject: str) -> Any:
        if not self.results:
            raise InputError(
                f"{subject} is too large to solve: {self.stopped}",
                "Split it into independent parts, or raise the limit (--time-limit and "
                "--memory-limit, or time_limit and memory_limit under [trees]).",
            )
        return self.results[0]


def run_within(
    limits: Limits, solver: Callable[..., Iterator[Any]], logic: Logic, *arguments: Any
) -> Run:
    links = sum(len(gate.inputs) for gate in logic.gates.values())
    if len(logic.events) <= _SMALL_EVENTS and links <= _SMALL_LINKS:
        return Run(list(solver(logic, *arguments)))
    request = pickle.dumps((limits.seconds, limits.megabytes, solver, (logic, *arguments)))
    with subprocess.Popen(
        [sys.executable, "-I", "-c", _START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            output, stopped = _supervise(process, request, limits)
        finally:
            process.kill()
    return Run(_complete_results(output), stopped)


def _supervise(
    process: subprocess.Popen[bytes], request: bytes, limits: Limits
) -> tuple[bytes, str]:
    out_of_time = f"it was stopped at the time limit of {limits.seconds:g} s"
    out_of_memory = f"it was stopped at the memory limit of {limits.megabytes:,} MB"
    deadline = time.monotonic() + limits.seconds
    assert process.stdin is not None
    # Written apart, as `communicate` does not resume a long input after a time-out.
    with contextlib.suppress(OSError), process.stdin:
        process.stdin.write(request)
    process.stdin = None
    while True:
        try:
            output, errors = process.communicate(timeout=_POLL_SECONDS)
            break
        except subprocess.TimeoutExpired:
            late = time.monotonic() > deadline
            if late or (_WATCH_MEMORY and _megabytes_held(process.pid) > limits.megabytes):
                process.kill()
                return process.communicate()[0], out_of_time if late else out_of_memory
    if process.returncode == 0:
        return output, ""
    if b"memory" in errors.lower():
        return output, out_of_memory
    if time.monotonic() > deadline:
        return output, out_of_time
    last_words = errors.decode(errors="replace").strip().rpartition("\n")[2]
    return output, f"the solver ended early ({last_words or f'code {process.returncode}'})"


def _megabytes_held(pid: int) -> float:
    listing = subprocess.run(["ps", "-o", "rss=", "-p", str(pid)], capture_output=True, check=False)
    return int(listing.stdout.strip() or 0) / 1024


def _complete_results(output: bytes) -> list[Any]:
    stream, results = io.BytesIO(output), []
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            results.append(pickle.load(stream))
    return results
