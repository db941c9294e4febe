"""A step trace of the published method, to hold against the paper."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from ..models.assignment_model import AnyModel
from ..result import Result
from ..running.monitor import Monitor
from ..running.options import Options
from ..running.run import run_method
from . import method, notation
from .conditions import Conditions
from .increments import Factored, Point, Swap
from .notation import number, numbers
from .observer import Observer, Visit

# Each point has had a line of its own; the summaries of Z^s and Z^ns repeat only so many.
MOST_POINTS_LISTED = 50

LEGEND = """\
Legend. Positions count from 1.
  F, g       the objective, and the left sides of the rows
  f_ij       old minus new: F at x, less F after xi and xj are swapped
  df_ij, dg  new minus old: what a step that swaps xi and xj adds to F and to g
  Z_ij       the points that meet the order conditions read from f_ij
  Z^s, Z^ns  the feasible and the infeasible points visited
  x_extr     the best feasible point of stage 1
"""


def solve_with_trace(
    model: AnyModel, write_line: Callable[[str], object], time_limit: float | None = None
) -> Result:
    """Like `solve(model, "transposition-paper")`, passing each step to `write_line` as text."""
    options = Options(
        time_limit, threads=1, seed=0, gap=0.0, prove=True, start=None, callback=None,
        progress=False,
    )  # fmt: skip
    return run_method(partial(_run, write_line), model, options)


def _run(write_line: Callable[[str], object], model: AnyModel, monitor: Monitor) -> Result:
    method.supported(model, monitor.options)  # a refusal comes before any output
    for line in LEGEND.splitlines():
        write_line(line)
    result = method.run(model, monitor, _Trace(model, write_line))
    if result.x is None or result.objective is None:
        write_line("No feasible point was visited.")
    else:
        write_line(f"Best point visited: {numbers(result.x)}, F = {number(result.objective)}")
    return result


class _Trace(Observer):
    def __init__(self, model: AnyModel, write_line: Callable[[str], object]) -> None:
        self.model, self.write = model, write_line
        self.first_objective: Fraction | None = None
        self.listed: dict[str, list[Point]] = {"Z^s": [], "Z^ns": []}

    def pair(self, form: Factored, conditions: Conditions, repeated: bool) -> None:
        self.write(f"Stage 1, x{form.i + 1} <-> x{form.j + 1}: {notation.factored(form)}")
        name = f"Z_{notation.subscript(form.i, form.j)}"
        self.write(f"  {name}: {notation.order_conditions(conditions)}")
        if repeated:
            self.write("  the same set as an earlier one: skipped")

    def skipped(self, point: Point) -> None:
        self.write(f"  {numbers(point)}: in an earlier set, skipped")

    def visited(self, visit: Visit, swaps: list[Swap]) -> None:
        if self.first_objective is None:
            self.first_objective = self.model.precise_objective(visit.point)
        for i, j, objective_change, row_changes in swaps:
            rows = f", dg = {numbers(row_changes)}" if len(row_changes) else ""
            self.write(f"      df_{notation.subscript(i, j)} = {number(objective_change)}{rows}")
        name = "Z^s" if visit.feasible else "Z^ns"
        if len(self.listed[name]) <= MOST_POINTS_LISTED:
            self.listed[name].append(visit.point)
        point = f"{numbers(visit.point)}: F = {self._objective(visit)}"
        self.write(f"  {point}{self._rows(visit)} -> {name}")

    def left(self) -> None:
        self.write("  infeasible, and worse than the point before: the walk ends")

    def second_stage(self, extremum: Visit | None) -> None:
        for name, points in self.listed.items():
            more = ", ..." if len(points) > MOST_POINTS_LISTED else ""
            self.write(f"{name} = {{{', '.join(map(numbers, points[:MOST_POINTS_LISTED]))}{more}}}")
        if extremum is not None:
            self.write(f"x_extr = {numbers(extremum.point)}, F = {self._objective(extremum)}")
        direction = "upward" if self.model.sense == "max" else "downward"
        origin = "the first point" if extremum is None else "x_extr"
        self.write(f"Stage 2, {direction} from {origin} over the points in no Z_ij")

    def _objective(self, visit: Visit) -> str:
        exact = (self.first_objective or 0) + Fraction(visit.gain)
        return number(int(exact) if exact.denominator == 1 else float(exact))

    def _rows(self, visit: Visit) -> str:
        rows, activity = self.model.rows, visit.activity
        broken = np.flatnonzero((activity < rows.lower) | (activity > rows.upper))
        breaks = "".join(f", breaks g{row + 1}" for row in broken)
        return f", g = {numbers(activity)}{breaks}" if len(rows) else ""
