"""Gets the kernels ready before the clock starts, and says so if that means compiling."""

import gc
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread
from typing import Any

from numba.core import event

from ...running.cores import available_cores
from ...running.shared_setting import SharedSetting
from .side_by_side import SideBySide, WarmUp

logger = logging.getLogger("permopt")
POLL_SECONDS = 0.05
SECONDS_OF_LOADING = 2.0  # anything longer was compiling
NOTICE = "Compiling the solver. This is done once, and takes up to 20 s."
_warmed_up: set[WarmUp] = set()


def ensure_compiled(
    warm_ups: Iterable[WarmUp], abandoned: Callable[[], bool], notice: str = NOTICE
) -> bool:
    """Returns False if `abandoned` turned true first. Compiling then goes on in the background."""
    needed = [warm_up for warm_up in dict.fromkeys(warm_ups) if warm_up not in _warmed_up]
    if not needed:
        return True
    done: Future[None] = Future()
    began = time.perf_counter()
    with _no_collection:  # by the caller, so that it ends when the caller stops waiting
        arguments = needed, notice, done
        Thread(target=_warm_up, args=arguments, name="permopt-compile", daemon=True).start()
        while not wait([done], POLL_SECONDS).done:
            if abandoned():
                return False
    done.result()
    if time.perf_counter() - began > SECONDS_OF_LOADING and gc.isenabled():
        gc.collect()  # what compiling left behind would otherwise be collected on the solve's clock
    return True


def _warm_up(warm_ups: list[WarmUp], notice: str, done: Future[None]) -> None:
    others = SideBySide(warm_ups)

    def on_first_miss(kernel: Any) -> None:
        logger.warning(notice)
        if kernel.stats.cache_path is not None:
            others.start(available_cores() - 1)

    try:
        with event.install_listener("numba:compile", _FirstCompile(on_first_miss)):
            for warm_up in warm_ups:
                others.take(warm_up)
                warm_up()
                _warmed_up.add(warm_up)
    except BaseException as failure:
        done.set_exception(failure)
    else:
        done.set_result(None)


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


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """Numba sends this event when it compiles, and not when it loads from its cache."""

    def __init__(self, action: Callable[[Any], None]) -> None:
        self._action, self._seen = action, False

    def on_start(self, compiling: Any) -> None:
        if not self._seen:
            self._seen = True
            self._action(compiling.data["dispatcher"])

    def on_end(self, _: Any) -> None:
        pass
