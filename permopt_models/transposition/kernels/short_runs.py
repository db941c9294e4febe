"""Lets programs that always end before the compiler does get compiled kernels in the end."""

import atexit
import logging
from contextlib import suppress
from pathlib import Path

from . import compilation
from .cache_folders import writable_folder
from .compile_processes import WarmUp
from .fingerprint import digest

logger = logging.getLogger("permopt")

RUNS_THAT_DO_NOT_WAIT = 5  # enough to try a few examples; whoever goes on gains by compiling
NOTICE = "Compiling the solver, so that later runs are faster. This is done once; Ctrl-C skips it."
_begun: set[WarmUp] = set()


def finish_some_day(warm_ups: list[WarmUp]) -> None:
    _begun.update(warm_ups)


@atexit.register  # later than the processes' own, so it runs first
def _count_or_finish() -> None:
    if not _begun or (folder := writable_folder()) is None:
        return
    ended = dict(zip(_begun, compilation.processes.submit(_begun), strict=True))
    unfinished = [warm_up for warm_up, event in ended.items() if not event.is_set()]
    # The count is of the whole set, since other kinds of model share some of its warm-ups.
    tally = folder / f"{digest(sorted((w.__module__, w.__name__) for w in _begun))}.runs"
    with suppress(OSError, KeyboardInterrupt):
        if unfinished and _counted(tally) <= RUNS_THAT_DO_NOT_WAIT:
            return
        tally.unlink(missing_ok=True)
        if unfinished:
            logger.warning(NOTICE)
        for warm_up in unfinished:
            while not ended[warm_up].wait(compilation.POLL_SECONDS):
                pass


def _counted(tally: Path) -> int:
    with tally.open("ab") as file:
        file.write(b".")
        return file.tell()
