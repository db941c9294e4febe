"""HiGHS in a process of its own, since nothing else can stop it in presolve or a large LP.

It reports at repeatable points of its work, and waits there for an answer. So it runs only in its
turns, and a run on one thread repeats.
"""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ..milp.highs import record, task_for
from ..milp.highs_run import News, Orders
from ..milp.job import POLL_SECONDS, Job, Run
from ..running import solver_threads

WORK_OF_A_START = 0.15
# A solver that says nothing for this share of the time limit has too large a program.
LONGEST_SILENCE = 0.5
# Ctrl-C at a terminal reaches every process, and is the caller's to deal with.
BOOT = f"""
import sys; sys.path[:] = sys.argv[1:]
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__package__}.highs_worker import serve; serve()
"""
ONE_BLAS_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ProcessError(Exception):
    """It could not be started, or has died."""


class HighsProcess:
    def __init__(self) -> None:
        self.work = 0.0  # in repeatable units of about a second
        self.nodes = 0
        self.went_silent = False
        self._child: subprocess.Popen[bytes] | None = None
        self._reader: threading.Thread | None = None
        self._inbox: queue.SimpleQueue[tuple[News, float] | None] = queue.SimpleQueue()

    def start(self) -> None:
        if self._child is not None:
            return
        # In a frozen or embedding program, `sys.executable` is that program.
        if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name.lower():
            raise ProcessError("cannot be started without a Python interpreter")
        paths = [str(Path(__file__).parents[2]), *filter(None, map(str, sys.path))]
        paths = paths[1:] if paths[0] in paths[1:] else paths
        try:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", BOOT, *paths],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | ONE_BLAS_THREAD,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise ProcessError(f"cannot be started ({error.strerror})") from None
        self.work, self._inbox = self.work + WORK_OF_A_START, queue.SimpleQueue()
        ends = self._child.stdout, self._inbox
        self._reader = threading.Thread(None, _read, solver_threads.NAME_PREFIX, ends, daemon=True)
        self._reader.start()

    def end(self) -> None:
        """Returns once the process is gone."""
        child, self._child = self._child, None
        if child is not None:
            child.kill()
            if self._reader is not None:
                self._reader.join()
            with suppress(OSError), child:  # closes the pipes, and waits
                pass

    def run(self, job: Job, most_work: float = math.inf) -> Run:
        """A run that is closed before its end takes the process with it."""
        self.start()
        outcome = None
        try:
            self._send((task_for(job, threads=1), job.start))
            job.start = None
            outcome = yield from self._follow(job, self.work + most_work)
        finally:
            if outcome is None:
                self.end()
        return bool(outcome)

    def _follow(self, job: Job, last_work: float) -> Generator[None, None, bool | None]:
        """Returns whether the search was finished, or None if HiGHS is still at it."""
        patience = LONGEST_SILENCE * (job.monitor.options.time_limit or math.inf)
        silence, earlier_nodes = 0.0, self.nodes
        while silence < patience:
            try:
                message = self._inbox.get(timeout=POLL_SECONDS)
            except queue.Empty:
                silence += POLL_SECONDS
                yield
                continue
            if message is None:
                raise ProcessError("has ended without an answer")
            (news, work), silence = message, 0.0
            record(job, news)
            self.work, self.nodes = self.work + work, earlier_nodes + job.nodes
            if news.finished is not None:
                return news.finished
            if job.threads == 1:  # else it may run on while this thread does other work
                yield
            self._send(Orders(self.work > last_work, job.start))
            job.start = None
            if job.threads > 1:
                yield
        self.went_silent = True
        return None

    def _send(self, message: Any) -> None:
        assert self._child is not None and self._child.stdin is not None
        try:
            pickle.dump(message, self._child.stdin)
            self._child.stdin.flush()
        except OSError:
            raise ProcessError("has ended without an answer") from None


def _read(pipe: IO[bytes], inbox: "queue.SimpleQueue[tuple[News, float] | None]") -> None:
    try:
        with suppress(Exception):  # whatever a message that was cut short makes pickle raise
            while True:
                inbox.put(pickle.load(pipe))
    finally:
        inbox.put(None)
