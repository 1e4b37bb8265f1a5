"""Long work in threads of its own, remembered until the study changes."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from wearout.core import progress, reuse

Value = TypeVar("Value")
_MOST_STUDIES = 3


class StillWorkingError(Exception):
    """The answer is not ready. `step` says what is being done."""

    def __init__(self, step: str) -> None:
        self.step = step


@dataclass
class Work:
    """The jobs on one state of one study. What is `kept` passes on to its next state."""

    state: Hashable
    kept: reuse.Kept = field(default_factory=dict)
    step: str = "Starting"
    _jobs: dict[str, Future[Any]] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def result(self, name: str, compute: Callable[[], Value], wait: float | None = None) -> Value:
        with self._lock:
            if name not in self._jobs:
                self._jobs[name] = Future()
                # A daemon, so that Ctrl+C need not wait for it.
                threading.Thread(target=self._run, args=(name, compute), daemon=True).start()
        try:
            value: Value = self._jobs[name].result(wait)
        except TimeoutError:
            raise StillWorkingError(self.step) from None
        return value

    def finished(self, name: str) -> Any:
        """The job's result if it has one already, or else None."""
        job = self._jobs.get(name)
        return job.result() if job and job.done() and not job.exception() else None

    def _run(self, name: str, compute: Callable[[], object]) -> None:
        try:
            with progress.listening(partial(setattr, self, "step")), reuse.keeping(self.kept):
                self._jobs[name].set_result(compute())
        except BaseException as error:
            self._jobs[name].set_exception(error)


class Jobs:
    def __init__(self) -> None:
        self._work: OrderedDict[str, Work] = OrderedDict()
        self._lock = threading.Lock()

    def on(self, study: str, state: Hashable) -> Work:
        with self._lock:
            last = self._work.get(study)
            if last is None or last.state != state:
                self._work[study] = Work(state, {} if last is None else last.kept)
            self._work.move_to_end(study)
            while len(self._work) > _MOST_STUDIES:
                self._work.popitem(last=False)
            return self._work[study]
