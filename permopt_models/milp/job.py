"""One run of an outside solver, on a thread of its own.

The caller's thread stays free to watch the clock, take Ctrl-C and call the user's callback.
"""

import math
import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from ..models.arrays import Ints
from ..running import solver_threads
from ..running.monitor import Monitor
from .program import Program

POLL_SECONDS = 0.02
# A solver may be deaf for long, in presolve or a large LP. It then ends in the background.
GRACE_SECONDS = 0.5
SEEDS = 2**31 - 1
# With prove=False and no time limit, a search ends after this many nodes without a better point.
STALL_NODES = 1000


class StoppedError(Exception):
    """Abandons a build when the monitor says stop."""


class Job:
    """What a back end is given, and where it reports. Objectives are in the program's terms."""

    def __init__(
        self, program: Program, shape: tuple[int, int], monitor: Monitor, start: Ints | None
    ) -> None:
        self.program, self.shape, self.monitor = program, shape, monitor
        self.choices = math.prod(shape)
        self.start = None if start is None else _as_binaries(start, shape)
        options = monitor.options
        self.threads, self.seed = int(options.threads), int(options.seed) % SEEDS
        self.prove = options.prove
        self.ends_on_stall = not options.prove and monitor.seconds_left == math.inf
        self.gap = 0.0  # absolute: the solver need not look for smaller improvements
        self.bound = -math.inf  # infinite once the program is shown infeasible
        self.nodes = 0
        self.stopping = threading.Event()
        self._interrupt: Callable[[], object] | None = None
        self._points: queue.SimpleQueue[Ints | None] = queue.SimpleQueue()
        self._created = monitor.clock.seconds

    def poll(self) -> None:
        if self.stopping.is_set():
            raise StoppedError

    def loaded(self, interrupt: Callable[[], object] | None = None) -> None:
        """Ends the build. `interrupt` will be called from another thread, maybe repeatedly."""
        self.poll()
        self.monitor.build_seconds += self.monitor.clock.seconds - self._created
        self._interrupt = interrupt

    def found(self, columns: Sequence[float]) -> None:
        self._points.put(np.reshape(columns[: self.choices], self.shape).argmax(axis=1))

    def run(self, solver: Callable[["Job"], bool], watch: Callable[[Ints | None], bool]) -> bool:
        """Passes each point, and None between them, to `watch` until that returns True.

        Returns whether the solver finished its search, and `watch` has seen all of it.
        """
        pool = ThreadPoolExecutor(1, solver_threads.NAME_PREFIX)
        future = pool.submit(solver, self)
        future.add_done_callback(lambda _: self._points.put(None))
        try:
            while not (future.done() and self._points.empty()):
                if watch(self._next_point()):
                    return False
            return future.result()
        finally:
            pool.shutdown(wait=self._stop(future))

    def unseen_points(self) -> list[Ints]:
        points = [self._points.get() for _ in range(self._points.qsize())]
        return [point for point in points if point is not None]

    def _stop(self, future: Future[bool]) -> bool:
        """Returns whether the solver ended in time."""
        self.stopping.set()
        for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
            if self._interrupt and not future.done():
                self._interrupt()
            if wait([future], POLL_SECONDS).done:
                return True
        return False

    def _next_point(self) -> Ints | None:
        try:
            return self._points.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return None


def _as_binaries(sites: Ints, shape: tuple[int, int]) -> list[int]:
    binaries: list[int] = (sites[:, None] == np.arange(shape[1])).astype(int).ravel().tolist()
    return binaries
