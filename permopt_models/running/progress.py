"""Shows a running solve: as one live line on a terminal, a log elsewhere, or to a function."""

import math
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from ..models.arrays import Number
from ..result import Result

LIVE_INTERVAL = 0.2
LOG_INTERVAL = 2.0
_UNITS = (("s", 1, 90), ("min", 60, 90), ("h", 3600, 48), ("days", 86_400, 700))
_FARTHEST_VIEW = 10.0  # times the run so far: a longer estimate is often far too low
CLEAR_LINE = "\r\x1b[K"
# stderr may be None, closed, or a broken pipe, and none of these may cost the answer.
_NO_STREAM = (AttributeError, ValueError, OSError)


def reporting_progress(
    progress: bool | Callable[[Result], object], snapshot: Callable[[], Result]
) -> AbstractContextManager[None]:
    if callable(progress):
        return _repeating(LOG_INTERVAL, snapshot, progress)
    return _showing_on_stderr(snapshot) if progress else nullcontext()


def show_line(line: str) -> None:
    """On a terminal it takes the place of the last one."""
    if _is_terminal():
        # The cursor goes back to the margin, so that a log message overwrites the line.
        _write(f"{CLEAR_LINE}{line[: shutil.get_terminal_size().columns - 1]}\r")
    else:
        _write(line + "\n")


def clear_line() -> None:
    if _is_terminal():
        _write(CLEAR_LINE)


@contextmanager
def _showing_on_stderr(snapshot: Callable[[], Result]) -> Iterator[None]:
    live = _is_terminal()
    try:
        with _repeating(LIVE_INTERVAL if live else LOG_INTERVAL, snapshot, _show):
            yield
    finally:
        if live:
            clear_line()
        else:
            _show(snapshot())


@contextmanager
def _repeating(
    interval: float, snapshot: Callable[[], Result], report: Callable[[Result], object]
) -> Iterator[None]:
    done = threading.Event()

    def repeat() -> None:
        reported_at = None
        while not done.wait(interval):
            state = snapshot()
            if state.seconds != reported_at:  # the clock stands still while compiling
                reported_at = state.seconds
                report(state)

    thread = threading.Thread(target=repeat, name="permopt-progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show(state: Result) -> None:
    show_line(progress_line(state))


def _is_terminal() -> bool:
    with suppress(*_NO_STREAM):
        return sys.stderr.isatty()
    return False


def _write(text: str) -> None:
    with suppress(*_NO_STREAM):
        sys.stderr.write(text)
        sys.stderr.flush()


def progress_line(state: Result) -> str:
    gap = "-" if math.isinf(state.gap) else f"{state.gap:.2%}"
    return (
        f"best {_number(state.objective)}  bound {_number(state.bound)}  gap {gap}  "
        f"nodes {state.nodes:,}  time {state.seconds:.1f} s{_outlook(state)}"
    )


def _outlook(state: Result) -> str:
    if (seconds := state.seconds_to_proof) is None:
        return ""
    doubt = " or far more" if seconds > _FARTHEST_VIEW * state.seconds else ""
    for unit, length, most in _UNITS:
        if seconds < most * length:
            return f"  proof in ~{float(f'{max(seconds / length, 1):.1g}'):.0f} {unit}{doubt}"
    return "  proof in years"


def _number(value: Number | None) -> str:
    if value is None or math.isinf(value):
        return "-"
    return str(value) if isinstance(value, int) else f"{value:.10g}"
