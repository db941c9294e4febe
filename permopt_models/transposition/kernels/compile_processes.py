"""Compiles in other processes, as Numba compiles one function at a time within each.

They only fill the disk cache. If one fails, its kernels are a miss, and are compiled as usual.
"""

import atexit
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Any, NamedTuple

from ...running.cores import available_cores
from .cache_folders import writable_folder

WarmUp = Callable[[], None]


class KernelJob(NamedTuple):
    """One kernel, for these types of arguments."""

    kernel: Any
    signature: tuple[Any, ...]


Job = WarmUp | KernelJob

MOST_PROCESSES = 8  # each takes 400 MB, and the longest warm-up then sets the time anyway
SECONDS_TO_LEAVE = 1.0
_PROGRAM = f"""
import sys
sys.path[:] = sys.argv[2:]
from {__package__}.compile_server import serve
serve(int(sys.argv[1]))
"""


def can_start() -> bool:
    # Where Python is embedded or frozen, the executable is the user's application.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and writable_folder() is not None


class CompileProcesses:
    """They start when there is work, and end when there is none, or with this process."""

    def __init__(
        self, environment: Mapping[str, str] | None = None, niceness: int = 0, spare_cores: int = 0
    ) -> None:
        self._environment, self._niceness = environment or {}, niceness
        self._spare_cores = spare_cores
        self._lock = Lock()
        self._waiting: deque[Job] = deque()
        self._ended: dict[Job, Event] = {}
        self._running: set[subprocess.Popen[str]] = set()
        self._owner = os.getpid()
        self.failures: list[str] = []
        atexit.register(self.close)

    def submit(self, jobs: Iterable[Job]) -> list[Event]:
        """Each event is set when its job has ended, well or not."""
        with self._lock:
            if self._owner != os.getpid():  # a fork has neither our threads nor our processes
                self._waiting, self._ended, self._running = deque(), {}, set()
                self._owner = os.getpid()
            events = []
            for job in jobs:
                if job not in self._ended:
                    self._ended[job] = Event()
                    self._waiting.append(job)
                events.append(self._ended[job])
            cores = max(1, available_cores() - self._spare_cores)
            room = min(cores, MOST_PROCESSES) - len(self._running)
            for _ in range(min(room, len(self._waiting))):
                self._start()
        return events

    def close(self) -> None:
        if self._owner != os.getpid():
            return
        with self._lock:
            self._give_up("it was stopped")
            running = list(self._running)
        for process in running:
            with suppress(OSError, ValueError):
                _send(process, "")
        for process in running:
            try:
                process.wait(SECONDS_TO_LEAVE)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def _start(self) -> None:
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, str(self._niceness), *map(str, sys.path)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **self._environment},
                # Out of Ctrl-C's reach: it ends a solve, and the next may want the kernels.
                process_group=0 if os.name == "posix" else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )  # fmt: skip
        except OSError as error:
            return None if self._running else self._give_up(repr(error))
        self._running.add(process)
        Thread(target=self._feed, args=(process,), name="permopt-compile", daemon=True).start()
        return None

    def _feed(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout is not None
        with suppress(OSError), process:
            while (job := self._next_for(process)) is not None:
                answer = ""
                with suppress(Exception):  # it died, or the job has no name to import
                    _send(process, _request(job))
                    answer = process.stdout.readline()
                if answer != "\n":
                    self.failures.append(answer.strip() or "a compiling process ended early")
                self._ended[job].set()

    def _next_for(self, process: "subprocess.Popen[str]") -> Job | None:
        with self._lock:
            if self._waiting:
                return self._waiting.popleft()
            self._running.discard(process)
            return None

    def _give_up(self, cause: str) -> None:
        while self._waiting:
            self.failures.append(cause)
            self._ended[self._waiting.pop()].set()


def _request(job: Job) -> str:
    if not isinstance(job, KernelJob):
        return f"{job.__module__} {job.__name__}"
    return f"{_request(job.kernel.py_func)} {pickle.dumps(job.signature).hex()}"


def _send(process: "subprocess.Popen[str]", line: str) -> None:
    assert process.stdin is not None
    process.stdin.write(line + "\n")
    process.stdin.flush()
