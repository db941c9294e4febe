"""Starts a solve whose kernels are not compiled yet. They are interpreted while other processes
compile them, first those that take the solve's time. A kernel's first call after that runs the
machine code, on the same state.

The solve's clock stands still in an interpreted call, so a time limit buys as much as ever.
"""

import ctypes
import logging
import threading
import time
from collections import Counter
from collections.abc import Iterable
from typing import Any, Self

from ...running.clock import Clock
from . import compilation, disk_cache, jit, short_runs
from .compile_processes import CompileProcesses, KernelJob, WarmUp
from .interpreted import interpret

logger = logging.getLogger("permopt")

POLLS_BEFORE_URGENT = 8  # a kernel seen running this often is worth a second to start a process
SECONDS_BEFORE_NOTICE = 3.0
_one_at_a_time = threading.Lock()  # two interpreted solves would only share the GIL
_urgent = CompileProcesses(spare_cores=1)
# A job may solve many models, each too briefly to count by itself.
_polls: Counter[KernelJob] = Counter()
_compiling: dict[KernelJob, threading.Event] = {}


class Abandoned(Exception):
    """An interpreted kernel was stopped, or failed. Its engine's state is of no further use."""


class ColdStart:
    """A context around one solve. Only the thread that made it may call kernels, as long as
    `is_interpreting` says so."""

    def __init__(self, clock: Clock, interrupted: compilation.Abandoned) -> None:
        self._clock, self._interrupted = clock, interrupted
        self._thread, self._began = threading.get_ident(), time.monotonic()
        self._watcher: threading.Thread | None = None
        self._lock = threading.Lock()
        self._running: KernelJob | None = None
        self._not_on_disk: set[KernelJob] = set()
        self._left, self._has_told = threading.Event(), False
        self.is_compiled = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._left.set()
        if self._watcher is not None:
            jit.this_thread.stand_in = None
            self._watcher.join()

    def prepare(self, warm_ups: Iterable[WarmUp], may_interpret: bool) -> bool:
        """Returns once the kernels can be called, or False if it was interrupted."""
        if is_interpreting():  # a later pass, or a solve in a callback
            return True
        may_interpret = may_interpret and jit.can_stand_in and self._watcher is None
        with self._clock.paused():
            if not (missing := compilation.load(warm_ups, self._interrupted)):
                return missing is not None
            may_interpret = may_interpret and compilation.can_compile_aside()
            if not (may_interpret and _one_at_a_time.acquire(blocking=False)):
                return compilation.ensure_compiled(missing, self._interrupted)
            short_runs.finish_some_day(missing)
            jit.this_thread.stand_in = self._stand_in
            self._watcher = threading.Thread(target=self._watch, args=(missing,), daemon=True)
            self._watcher.start()
        return True

    def _stand_in(self, kernel: Any, *args: Any) -> Any:
        with self._clock.paused():
            job = KernelJob(kernel, tuple(map(kernel.typeof_pyval, args)))
            if self.is_compiled:
                kernel.compile(job.signature)
            elif not self._could_load(job):
                return self._interpreted(job, args)
        return kernel(*args)

    def _could_load(self, job: KernelJob) -> bool:
        if job in _compiling and _compiling[job].is_set():
            del _compiling[job]
        elif job in self._not_on_disk:
            return False
        self._not_on_disk.add(job)
        return disk_cache.load(job.kernel, job.signature)

    def _interpreted(self, job: KernelJob, args: tuple[Any, ...]) -> Any:
        try:
            try:
                self._running = job
                return interpret(job.kernel, *args)
            finally:
                with self._lock:
                    self._running = None
        except Exception as error:  # Python raises where machine code goes on, as at 1 / 0
            raise Abandoned from error

    def _watch(self, missing: list[WarmUp]) -> None:
        try:
            compilation.compile_and_load(missing, self._poll)
        finally:
            self.is_compiled = True
            _one_at_a_time.release()
        while self._running and not self._left.wait(compilation.POLL_SECONDS):
            self._poll()

    def _poll(self) -> bool:
        """Returns whether the solve is over."""
        if not self._has_told and time.monotonic() > self._began + SECONDS_BEFORE_NOTICE:
            self._has_told = True
            logger.warning(compilation.NOTICE)
        with self._lock:
            if (job := self._running) and self._interrupted():  # one call may take many seconds
                thread, error = ctypes.c_ulong(self._thread), ctypes.py_object(Abandoned)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
                self._running = job = None
        if job and not self.is_compiled:
            _polls[job] += 1
            if _polls[job] == POLLS_BEFORE_URGENT:
                (_compiling[job],) = _urgent.submit([job])
        return self._left.is_set()


def is_interpreting() -> bool:
    """Whether the calling thread's solve still is. Further threads would then only slow it."""
    stand_in: Any = jit.this_thread.stand_in
    return stand_in is not None and not stand_in.__self__.is_compiled
