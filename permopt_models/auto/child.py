"""A Python process that runs `highs_worker`, and the pickled messages to and from it."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ..running import solver_threads

# Ctrl-C at a terminal reaches every process, and is the caller's to deal with.
BOOT = f"""
import sys; sys.path[:] = sys.argv[1:]
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__package__}.highs_worker import serve; serve()
"""
ONE_BLAS_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ChildError(Exception):
    """It could not be started, or has died."""


class Child:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._threads: list[threading.Thread] = []
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def start(self) -> None:
        """Returns at once, while the process loads."""
        if self._process is not None:
            return
        # In a frozen or embedding program, `sys.executable` is that program.
        if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name.lower():
            raise ChildError("cannot be started without a Python interpreter")
        # It is given our paths, and so can skip the slow `site`.
        paths, home = list(filter(None, map(str, sys.path))), str(Path(__file__).parents[2])
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-S", "-c", BOOT, *([] if home in paths else [home]), *paths],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | ONE_BLAS_THREAD,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise ChildError(f"cannot be started ({error.strerror})") from None
        # A pipe blocks while the other end is busy, so each has a thread.
        self._inbox, self._outbox = queue.SimpleQueue(), queue.SimpleQueue()
        name, process = solver_threads.NAME_PREFIX, self._process
        self._threads = [
            threading.Thread(None, _read, name, (process.stdout, self._inbox), daemon=True),
            threading.Thread(None, _write, name, (process.stdin, self._outbox), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def end(self) -> None:
        """Returns once the process is gone. It can be started again."""
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:  # leaving it closes the pipes, and waits
                process.kill()
                self._outbox.put(b"")
                for thread in self._threads:
                    thread.join()

    def send(self, message: Any) -> None:
        self._outbox.put(pickle.dumps(message))

    def receive(self, seconds: float) -> Any:
        """None if nothing came in that time."""
        try:
            message = self._inbox.get(timeout=seconds)
        except queue.Empty:
            return None
        if message is None:
            raise ChildError("has ended without an answer")
        return message


def _write(pipe: IO[bytes], outbox: "queue.SimpleQueue[bytes]") -> None:
    with suppress(OSError):  # it has died, which `receive` will say
        while message := outbox.get():
            pipe.write(message)
            pipe.flush()


def _read(pipe: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    with suppress(Exception):  # whatever a message that was cut short makes pickle raise
        while True:
            inbox.put(pickle.load(pipe))
    inbox.put(None)
