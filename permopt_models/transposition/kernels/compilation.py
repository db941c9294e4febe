"""Gets the kernels ready, off the solve's clock, and says so if that means compiling."""

import gc
import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from threading import Thread

from ...running.shared_setting import SharedSetting
from . import disk_cache
from .compile_processes import CompileProcesses, WarmUp, can_start

logger = logging.getLogger("permopt")
POLL_SECONDS = 0.05
NOTICE = "Compiling the solver for this kind of model. This is done once, in about half a minute."
processes = CompileProcesses(niceness=8)  # a solve that has started comes first
_warmed_up: set[WarmUp] = set()

Abandoned = Callable[[], bool]


def ensure_compiled(warm_ups: Iterable[WarmUp], abandoned: Abandoned) -> bool:
    """Returns False if `abandoned` turned true first. Compiling then goes on in the background."""
    if (missing := load(warm_ups, abandoned)) is None:
        return False
    if missing:
        logger.warning(NOTICE)
    return compile_and_load(missing, abandoned)


def load(warm_ups: Iterable[WarmUp], abandoned: Abandoned) -> list[WarmUp] | None:
    """Loads what is on disk. Returns the warm-ups that need more, or None if it was abandoned."""
    needed = [warm_up for warm_up in dict.fromkeys(warm_ups) if warm_up not in _warmed_up]
    if needed and not _warm_up(needed, abandoned, may_compile=False):
        return None
    return [warm_up for warm_up in needed if warm_up not in _warmed_up]


def compile_and_load(missing: list[WarmUp], abandoned: Abandoned) -> bool:
    for ended in processes.submit(missing) if missing and can_compile_aside() else ():
        while not ended.wait(POLL_SECONDS):
            if abandoned():
                return False
    return not missing or _warm_up(missing, abandoned, may_compile=True)


def can_compile_aside() -> bool:
    return disk_cache.is_usable and can_start()


def _warm_up(warm_ups: list[WarmUp], abandoned: Abandoned, may_compile: bool) -> bool:
    """On a thread of its own, since Numba cannot be interrupted."""
    done: Future[None] = Future()

    def work() -> None:
        disk_cache.this_thread.may_compile = may_compile
        try:
            for warm_up in warm_ups:
                with suppress(disk_cache.NotOnDisk):
                    warm_up()
                    _warmed_up.add(warm_up)
        except BaseException as failure:
            done.set_exception(failure)
        else:
            done.set_result(None)

    with _no_collection:  # by the caller, so that it ends when the caller stops waiting
        Thread(target=work, name="permopt-load", daemon=True).start()
        while not wait([done], POLL_SECONDS).done:
            if abandoned():
                return False
    done.result()
    return True


@SharedSetting
@contextmanager
def _no_collection() -> Iterator[None]:
    """The garbage collector would take a sixth of the time, going through Numba's many objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
