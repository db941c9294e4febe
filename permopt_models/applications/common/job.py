"""One run of a job: its table, its solves within one time limit, and its answer."""

import math
import numbers
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from ...errors import InputError
from ...methods import solve_model
from ...models.assignment_model import AnyModel
from ...result import Result, Status, StopReason
from ...running.progress import clear_line, show_line
from ...tables.doubts import Doubt
from ...tables.opening import is_path
from ...tables.reading import Reading
from ...tables.source import Reader, Source, read_by
from .answer import WHOLE_TIME, Answer, Listing, Summary
from .wording import whole_time

DEFAULT_METHOD, DEFAULT_SECONDS = "auto", 10
# Reading counts against the limit, but a slow one must still leave time for a search.
MOST_READING_SHARE = 0.75
Arguments = ParamSpec("Arguments")
T = TypeVar("T")


@dataclass
class Job:
    """The options that all jobs share: how to read `source`, and those of `solve`."""

    source: Any
    _: KW_ONLY
    sheet: str | None = None
    decimal: str | None = None
    header: bool | None = None
    ignore: Any = ()
    rows: Any = None
    method: str = DEFAULT_METHOD
    time_limit: float | None = DEFAULT_SECONDS
    threads: int | None = None
    seed: int = 0
    gap: float = 0.0
    prove: bool = True
    progress: bool = False
    checkpoint: Any = None
    client: Any = None

    def __post_init__(self) -> None:
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, numbers.Real) and limit >= 0):
            raise InputError(f"--time-limit: expected a number of at least 0, got {limit!r}")
        self.reading: Reading | None = None
        self.inputs = [self.source]  # which the answer must not overwrite
        self.interrupted = self.skipped_the_solver = False
        self.reserved = 0.0  # seconds of the limit, for what follows the search
        self._told = ""
        # Of the latest solve that ended with a proof. Without one, the job's own counting gave it.
        self._proved_by = "transposition" if self.method == "auto" else self.method
        self._began = time.perf_counter()
        self._reading = 0.0  # seconds before the first solve
        self._solving = 0.0  # seconds from then to `_last_solve`, without compiling
        self._last_solve: float | None = None

    @property
    def seconds(self) -> float:
        """Of the search, without loading and compiling."""
        since = 0.0 if self._last_solve is None else time.perf_counter() - self._last_solve
        return self._solving + since

    @property
    def seconds_left(self) -> float:
        if self.interrupted:
            return 0.0
        if self.time_limit is None:
            return math.inf
        reading = min(self._reading + self.reserved, MOST_READING_SHARE * self.time_limit)
        return max(0.0, self.time_limit - reading - self.seconds)

    def read(self, reader: Reader[T]) -> T:
        """The job's question, from the one reading of its table that survives."""
        source = Source(self.source, self.sheet, self.decimal, self.header, self.ignore, self.rows)
        question, self.reading = read_by(reader, source)
        return question

    def start_clock(self) -> None:
        """The first solve does so, unless the job has begun to search before it."""
        if self._last_solve is None:
            self._last_solve = time.perf_counter()
            self._reading = self._last_solve - self._began
            if self.reading is not None:  # only now, so that an error stays the only line
                self.reading.tell()

    def solve(
        self, model: AnyModel, share: float = 1, most: float = math.inf, **other: Any
    ) -> Result:
        """Solves in a `share` of the time left, and in at `most` so many seconds."""
        self.start_clock()
        seconds, before = min(share * self.seconds_left, most), self.seconds
        names = ("method", "threads", "seed", "gap", "prove", "progress", "checkpoint", "client")
        options = {name: getattr(self, name) for name in names} | other
        is_step = share < 1 or "gap" in other  # which has an end of its own, and gives no advice
        limit = None if math.isinf(seconds) else seconds
        result = solve_model(model, time_limit=limit, advises=not is_step, **options)
        self._solving, self._last_solve = before + result.seconds, time.perf_counter()
        self._proved_by = result.proved_by or self._proved_by
        self.interrupted |= result.stop_reason is StopReason.INTERRUPTED
        if self.interrupted and result.stop_reason is StopReason.TIME_LIMIT:
            return replace(result, stop_reason=StopReason.INTERRUPTED)  # in an earlier solve
        return result

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Around several solves: Ctrl-C between two of them ends the search, as it does within."""
        self.start_clock()
        try:
            yield
        except KeyboardInterrupt:
            self.interrupted = True

    def tell(self, state: str) -> None:
        """Shows the progress of several solves, whenever it has changed."""
        if self.progress and state != self._told:
            self._told = state
            show_line(f"{state}  time {self.seconds:.1f} s")

    def refuse_checkpoint(self, reason: str) -> None:
        if self.checkpoint is not None:
            raise InputError(f"--checkpoint: holds one solve, and {reason} takes several")

    def answer(
        self,
        result: Result,
        summary: Summary,
        fields: dict[str, Any],
        listing: Listing | None = None,
        draw: Callable[[Any], None] | None = None,
        *,
        written: Listing | None = None,
        printed: Listing | None = None,
    ) -> Answer:
        self.start_clock()
        if self._told:
            clear_line()
        lines, whole = list(summary.items()), time.perf_counter() - self._began
        if spent := whole_time(whole, self.seconds, self._reading):
            lines.insert(-1, (WHOLE_TIME, spent))
        if result.status in (Status.OPTIMAL, Status.INFEASIBLE) and result.proved_by is None:
            result = replace(result, proved_by=self._proved_by)
        assert self.reading is not None
        summary = dict(lines) | {"Read": [str(summary["Read"]), *self.reading.lines()]}
        fields = fields | {"unused_columns": self.reading.unused, "reading": self.reading.to_dict()}
        title = f"Answer for {Path(self.reading.path).name}"
        inputs = tuple(str(Path(each).resolve()) for each in self.inputs if is_path(each))
        return Answer(
            result, summary, fields, listing or Listing(), draw, written, printed, title, inputs
        )


def python_call(job: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Jobs name their options as flags. This puts them as keywords; the command unwraps it."""

    def as_keyword(flag: re.Match[str]) -> str:
        is_advice = flag.string[: flag.start()].endswith(("pass ", "with "))
        value = {" yes": "=True", " no": "=False"}.get(flag[2], f"={flag[2].strip()!r}")
        return flag[1].replace("-", "_") + (value if flag[2] else "=" * is_advice)

    @wraps(job)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        try:
            return job(*arguments, **keywords)
        except InputError as error:
            words = "yes|no|point|comma|even|points|matrix|edges|table|distances|similarities"
            words += "|last|unknown|ranks|judges"
            flags = rf"(?<![\w'/-])--([a-z][a-z-]*)((?: (?:{words})\b)?)"
            lines = [re.sub(flags, as_keyword, str(error))]
            for meaning, options in error.choices if isinstance(error, Doubt) else ():
                stated = ", ".join(f"{key}={value!r}" for key, value in options.items())
                lines.append(f"  with {meaning}: {stated}")
            raise InputError("\n".join(lines)) from None

    return call
