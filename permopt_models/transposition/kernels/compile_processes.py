"""Compiles in other processes, as Numba compiles one function at a time within each.

They only fill the disk cache. If one fails, its kernels are a miss, and are compiled as usual.
"""

import atexit
import os
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread

from ...running.cores import available_cores
from .cache_folders import writable_folder

WarmUp = Callable[[], None]

MOST_PROCESSES = 8  # each takes 400 MB, and the longest warm-up then sets the time anyway
SECONDS_TO_LEAVE = 1.0
_PROGRAM = f"""
import sys
sys.path[:] = sys.argv[1:]
from {__package__}.compile_server import serve
serve()
"""


def can_start() -> bool:
    # Where Python is embedded or frozen, the executable is the user's application.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and writable_folder() is not None


class CompileProcesses:
    """They start when there is work, and end when there is none, or with this process."""

    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        self._environment = environment or {}
        self._lock = Lock()
        self._waiting: deque[WarmUp] = deque()
        self._ended: dict[WarmUp, Event] = {}
        self._running: set[subprocess.Popen[str]] = set()
        self._owner = os.getpid()
        self.failures: list[str] = []
        atexit.register(self.close)

    def submit(self, warm_ups: Iterable[WarmUp]) -> list[Event]:
        """Each event is set when its warm-up has ended, well or not."""
        with self._lock:
            if self._owner != os.getpid():  # a fork has neither our threads nor our processes
                self._waiting, self._ended, self._running = deque(), {}, set()
                self._owner = os.getpid()
            events = []
            for warm_up in warm_ups:
                if warm_up not in self._ended:
                    self._ended[warm_up] = Event()
                    self._waiting.append(warm_up)
                events.append(self._ended[warm_up])
            room = min(available_cores(), MOST_PROCESSES) - len(self._running)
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
                [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **self._environment},
                start_new_session=True,  # Ctrl-C ends a solve, and the next may want the kernels
            )  # fmt: skip
        except OSError as error:
            return None if self._running else self._give_up(repr(error))
        self._running.add(process)
        Thread(target=self._feed, args=(process,), name="permopt-compile", daemon=True).start()
        return None

    def _feed(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout is not None
        with suppress(OSError), process:
            while (warm_up := self._next_for(process)) is not None:
                answer = ""
                with suppress(OSError, ValueError, AttributeError):  # it died, or has no such name
                    _send(process, f"{warm_up.__module__} {warm_up.__name__}")
                    answer = process.stdout.readline()
                if answer != "\n":
                    self.failures.append(answer.strip() or "a compiling process ended early")
                self._ended[warm_up].set()

    def _next_for(self, process: "subprocess.Popen[str]") -> WarmUp | None:
        with self._lock:
            if self._waiting:
                return self._waiting.popleft()
            self._running.discard(process)
            return None

    def _give_up(self, cause: str) -> None:
        while self._waiting:
            self.failures.append(cause)
            self._ended[self._waiting.pop()].set()


def _send(process: "subprocess.Popen[str]", line: str) -> None:
    assert process.stdin is not None
    process.stdin.write(line + "\n")
    process.stdin.flush()
