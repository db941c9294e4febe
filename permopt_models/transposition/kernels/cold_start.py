"""Starts a solve whose kernels are not compiled yet. They are interpreted while other processes
compile them, and the first call after that runs the machine code, on the same state.

The solve's clock stands still until then, so a time limit buys as much as ever.
"""

import ctypes
import logging
import threading
import time
from collections.abc import Iterable
from types import TracebackType
from typing import Any, Self

from ...running.clock import Clock
from . import compilation, jit, short_runs
from .compile_processes import WarmUp
from .interpreted import interpret

logger = logging.getLogger("permopt")

# That is 50 ms of compiled work. What needs more gains more by leaving its core to the compiler.
INTERPRETED_SECONDS = 12.0
SECONDS_BEFORE_NOTICE = 3.0
_one_at_a_time = threading.Lock()


class Abandoned(Exception):
    """An interpreted kernel was stopped, or failed. Its engine's state is of no further use."""


class ColdStart:
    """A context around one solve. Only the thread that made it may call kernels, as long as
    `is_interpreting` says so."""

    def __init__(self, clock: Clock, interrupted: compilation.Abandoned) -> None:
        self._clock, self._interrupted = clock, interrupted
        self._thread, self._began = threading.get_ident(), time.monotonic()
        self._watcher: threading.Thread | None = None
        self._lock, self._in_a_kernel = threading.Lock(), False
        self._left, self._compiled = threading.Event(), threading.Event()
        self._has_told = False

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._left.set()
        if self._watcher is not None:
            self._watcher.join()
        self._watcher, jit.this_thread.stand_in = None, None

    @property
    def is_compiled(self) -> bool:
        return self._compiled.is_set()

    def prepare(self, warm_ups: Iterable[WarmUp], may_interpret: bool) -> bool:
        """Returns once the kernels can be called, or False if it was interrupted."""
        with self._clock.paused():
            if self._watcher is not None and not self.is_compiled:  # a later pass
                return True
            may_interpret = may_interpret and self._watcher is None
            if not (may_interpret and jit.can_stand_in and compilation.can_compile_aside()):
                return compilation.ensure_compiled(warm_ups, self._interrupted)
            if not (missing := compilation.load(warm_ups, self._interrupted)):
                return missing is not None
            if not _one_at_a_time.acquire(blocking=False):  # they would only share the GIL
                return compilation.ensure_compiled(missing, self._interrupted)
            self._clock.pause()
        short_runs.finish_some_day(missing)
        jit.this_thread.stand_in = self._stand_in
        self._watcher = threading.Thread(target=self._watch, args=(missing,), daemon=True)
        self._watcher.start()
        return True

    def _stand_in(self, kernel: Any, *args: Any) -> Any:
        if time.monotonic() > self._began + INTERPRETED_SECONDS:
            while not (self._interrupted() or self._compiled.wait(compilation.POLL_SECONDS)):
                pass
        if self._interrupted():
            raise Abandoned
        if self.is_compiled:
            jit.this_thread.stand_in = None
            return kernel(*args)
        try:
            try:
                self._in_a_kernel = True
                return interpret(kernel, *args)
            finally:
                with self._lock:
                    self._in_a_kernel = False
        except Exception as error:  # Python raises where machine code goes on, as at 1 / 0
            raise Abandoned from error

    def _watch(self, missing: list[WarmUp]) -> None:
        try:
            compilation.compile_and_load(missing, self._poll)
        finally:
            self._compiled.set()
            self._clock.resume()
            _one_at_a_time.release()
        while not self._left.wait(compilation.POLL_SECONDS) and self._in_a_kernel:
            self._poll()  # the last call may still be interpreted

    def _poll(self) -> bool:
        if not self._has_told and time.monotonic() > self._began + SECONDS_BEFORE_NOTICE:
            self._has_told = True
            logger.warning(compilation.NOTICE)
        with self._lock:
            if self._in_a_kernel and self._interrupted():  # one call may take many seconds
                self._in_a_kernel = False
                thread, error = ctypes.c_ulong(self._thread), ctypes.py_object(Abandoned)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
        return self._left.is_set()


def is_interpreting() -> bool:
    """Whether the calling thread's solve still is. Further threads would then only slow it."""
    stand_in: Any = jit.this_thread.stand_in
    return stand_in is not None and not stand_in.__self__.is_compiled
