"""One run of an outside solver, and how to have it on a thread of its own.

The caller's thread stays free to watch the clock, take Ctrl-C and call the user's callback.
"""

import math
import queue
import threading
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing

import numpy as np
from numpy.typing import ArrayLike

from ..models.arrays import Floats, Ints
from ..running import solver_threads
from ..running.monitor import Monitor
from .layouts import Layout
from .program import Program

POLL_SECONDS = 0.02
# A solver may be deaf for long, in presolve or a large LP. It then ends in the background.
GRACE_SECONDS = 0.5
SEEDS = 2**31 - 1
# With prove=False and no time limit, a search ends after this many nodes without a better point.
STALL_NODES = 1000

# Yields whenever the job may have news. Returns whether the solver finished its search.
Run = Generator[None, None, bool]


class StoppedError(Exception):
    """Abandons a build when the monitor says stop."""


def stepping(run: Run, take_news: Callable[[], None]) -> Run:
    """The same run, with `take_news` called after each step and at its end."""
    with closing(run):
        while True:
            try:
                next(run)
            except StopIteration as end:
                take_news()
                return bool(end.value)
            take_news()
            yield


class Job:
    """What a back end is given, and where it reports. Objectives are in the program's terms."""

    def __init__(
        self, program: Program, layout: Layout, formulation: str, monitor: Monitor
    ) -> None:
        self.program, self.formulation, self.monitor = program, formulation, monitor
        self.layout, self.binaries = layout, layout.binaries
        self.start: Floats | None = None  # of the binaries; it may break rows
        options = monitor.options
        self.threads, self.seed = int(options.threads), int(options.seed) % SEEDS
        self.prove = options.prove
        self.ends_on_stall = not options.prove and monitor.seconds_left == math.inf
        self.gap = 0.0  # absolute: the solver need not look for smaller improvements
        self.bound = -math.inf  # infinite once the program is shown infeasible
        self.nodes = 0
        self.stopping, self._news = threading.Event(), threading.Event()
        self._interrupt: Callable[[], object] | None = None
        self._points: queue.SimpleQueue[Ints] = queue.SimpleQueue()
        self._created = monitor.clock.seconds

    def poll(self) -> None:
        if self.stopping.is_set():
            raise StoppedError

    def loaded(self, interrupt: Callable[[], object] | None = None) -> None:
        """Ends the build. `interrupt` will be called from another thread, maybe repeatedly."""
        self.poll()
        self.monitor.build_seconds += self.monitor.clock.seconds - self._created
        self._interrupt = interrupt

    def found(self, columns: ArrayLike) -> None:
        self._points.put(self.layout.sites_at(np.asarray(columns, np.float64)[: self.binaries]))
        self._news.set()

    def unseen_points(self) -> list[Ints]:
        return [self._points.get() for _ in range(self._points.qsize())]

    def on_a_thread(self, solver: Callable[["Job"], bool]) -> Run:
        pool = ThreadPoolExecutor(1, solver_threads.NAME_PREFIX)
        future = pool.submit(solver, self)
        future.add_done_callback(lambda _: self._news.set())
        try:
            while not future.done():
                self._news.wait(POLL_SECONDS)
                self._news.clear()
                yield
                if self.monitor.stop_reason:
                    return False
            return future.result()
        finally:
            pool.shutdown(wait=self._stop(future))

    def _stop(self, future: Future[bool]) -> bool:
        """Returns whether the solver ended in time."""
        self.stopping.set()
        for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
            if self._interrupt and not future.done():
                self._interrupt()
            if wait([future], POLL_SECONDS).done:
                return True
        return False
