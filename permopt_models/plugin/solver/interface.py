"""The solver in Pyomo's new interface, `pyomo.contrib.solver`."""

import math
import re
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib import metadata
from typing import Any, ClassVar

from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.util import NoOptimalSolutionError

from ...algebraic.clashes import Clash, find_clash
from ...algebraic.translate.extraction import Extraction
from ...algebraic.translate.starts import current_point
from ...methods import solve_model as solve
from ...result import Result, Status
from ...running.progress import progress_line
from ..items import solve_for_items
from ..resuming import extract_to_resume
from .options import default_config, solve_arguments
from .results import pyomo_results

# Naming the clash takes many solves. It may last this long, or this many times the proof.
LEAST_SECONDS_FOR_CLASH, MOST_SOLVES_FOR_CLASH = 10.0, 10


class Transposition(SolverBase):  # type: ignore[misc]
    """Reads the model afresh at each solve, and keeps nothing from one to the next."""

    CONFIG = default_config()
    METHOD: ClassVar[dict[str, str]] = {}  # as an argument of `solve`, unless it is the default

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in re.findall(r"\d+", metadata.version("permopt"))[:3])

    def solve(self, model: Any, **settings: Any) -> Any:
        started, start_time = datetime.now(UTC), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        arguments = solve_arguments(config, self.config.solver_options.value(), settings)
        timer, log = config.timer or HierarchicalTimer(), _Log(config.tee)
        with _timed(timer, "extract"):
            extraction = extract_to_resume(model, arguments)
        with _timed(timer, "optimize"):
            result, solutions = _optimize(
                self.name, extraction, config, arguments | self.METHOD, log
            )

        clash = Clash([], f"{result.status} ({result.stop_reason})")
        if result.status == Status.INFEASIBLE:
            with _timed(timer, "explain"):
                clash = _explain(extraction, result, arguments)
            log.write(clash.message)

        results = pyomo_results(model, extraction, result, solutions)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log.text
        results.extra_info.conflict, results.extra_info.termination_message = clash
        if config.raise_exception_on_nonoptimal_result and result.status != Status.OPTIMAL:
            raise NoOptimalSolutionError(
                f"The solve ended as {clash.message}. "
                "Pass raise_exception_on_nonoptimal_result=False to get its results."
            )
        if config.load_solutions and result.permutation is not None:
            results.solution_loader.load_solution()
        results.timing_info.start_timestamp, results.timing_info.timer = started, timer
        results.timing_info.solve_time = result.seconds
        results.timing_info.wall_time = time.perf_counter() - start_time
        return results


class Auto(Transposition):
    """The same, with a MIP solver joining in where that helps."""

    METHOD: ClassVar[dict[str, str]] = {"method": "auto"}


@contextmanager
def _timed(timer: Any, step: str) -> Iterator[None]:
    timer.start(step)
    try:
        yield
    finally:
        timer.stop(step)


class _Log:
    def __init__(self, streams: Sequence[Any]) -> None:
        self.streams, self.text = streams, ""
        self._lock = threading.Lock()  # the bound comes from another thread than the solutions

    def write(self, line: str) -> None:
        with self._lock:
            self.text += line + "\n"
            for stream in self.streams:
                stream.write(line + "\n")
                stream.flush()


def _optimize(
    name: str, extraction: Extraction, config: Any, arguments: dict[str, Any], log: _Log
) -> tuple[Result, list[Any]]:
    def on_solution(state: Result) -> bool:
        log.write(progress_line(state))
        if not config.abs_gap or state.objective is None:
            return False
        return bool(abs(state.objective - state.bound) <= config.abs_gap)

    in_rounds = ", in rounds" if extraction.problem.takes_rounds else ""
    log.write(f"{name}: {extraction.form.model!r}{in_rounds}")
    start = current_point(extraction) if config.warmstart_discrete_vars else None
    if config.warmstart_discrete_vars and start is None:
        log.write("no warm start: the variables do not hold an ordering of the values")
    hooks: dict[str, Any] = {"start": start, "callback": on_solution}
    hooks["progress"] = lambda state: log.write(progress_line(state))
    result, solutions = solve_for_items(extraction, solve, arguments | hooks, extraction)
    log.write(f"{result.status} ({result.stop_reason}): {progress_line(result)}")
    return result, solutions


def _explain(extraction: Extraction, proof: Result, arguments: dict[str, Any]) -> Clash:
    seconds = max(LEAST_SECONDS_FOR_CLASH, MOST_SOLVES_FOR_CLASH * proof.seconds)
    left = max(0.0, arguments.get("time_limit", math.inf) - proof.seconds)
    return find_clash(extraction, min(seconds, left), arguments.get("threads"))
