"""Runs HiGHS on plain arrays. It imports little, as `auto` starts it in a process of its own."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from .highs_task import News, Orders, Task


def run_highs(task: Task, start: Any, report: Callable[[News], Orders]) -> News:
    """`report` is called whenever HiGHS finds a point, or looks at its limits."""
    highs, gap = _loaded(task), task.options["mip_abs_gap"]
    for name, value in task.options.items():
        highs.setOptionValue(name, value)
    stop, offered = False, None

    def tell(news: News) -> None:
        nonlocal stop, offered
        stop, better = report(news)
        if better is not None:
            offered = _completed(task, better)

    def look_at_limits(event: Any) -> None:
        state = event.data_out
        # Nodes within the gap of the incumbent were dropped, and the dual bound may not show it.
        bound = min(state.mip_dual_bound, state.mip_primal_bound - gap)
        tell(News(state.mip_node_count, bound if math.isfinite(bound) else -math.inf))
        event.interrupt(stop)

    def give_point(event: Any) -> None:
        state = event.data_out
        tell(News(state.mip_node_count, -math.inf, _binaries(task, state.mip_solution)))

    def take_point(event: Any) -> None:
        nonlocal offered
        if offered is not None:
            event.data_in.setSolution(offered)
        else:
            event.data_in.user_has_solution = False
        offered = None

    highs.cbMipInterrupt += look_at_limits
    highs.cbMipUserSolution += take_point
    highs.cbMipImprovingSolution += give_point
    try:
        if start is not None and (whole := _completed(task, start)) is not None:
            highs.setSolution(len(whole), np.arange(len(whole), dtype=np.int32), whole)
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)  # or the next solve could not choose its threads
    return _outcome(highs, task)


def _loaded(task: Task) -> Any:
    highs: Any = highspy.Highs()
    highs.silent()
    starts, columns, entries = task.matrix
    sizes = len(task.costs), len(starts) - 1, len(entries)
    form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    limits = *task.column_limits, *task.row_limits
    matrix = starts.astype(np.int32), columns.astype(np.int32), entries
    status = highs.passModel(
        *sizes, *form, task.costs, *limits, *matrix, task.integer.astype(np.int32)
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the reformulation")
    return highs


def _completed(task: Task, binaries: Any) -> Any:
    """All columns at these binaries; None if they break a row.

    HiGHS can complete a start itself, but reports the bound of that search as if it were the whole.
    """
    lower, upper = (limit.copy() for limit in task.column_limits)
    own = slice(task.binaries)
    if (binaries < lower[own]).any() or (binaries > upper[own]).any():
        return None
    lower[own] = upper[own] = binaries
    highs = _loaded(task._replace(column_limits=(lower, upper)))
    highs.setOptionValue("threads", task.options["threads"])
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(highs.getSolution().col_value) if is_solved else None


def _binaries(task: Task, columns: Any) -> Any:
    return np.array(columns[: task.binaries])


def _outcome(highs: Any, task: Task) -> News:
    status, info = highs.getModelStatus(), highs.getInfo()
    has_point = info.primal_solution_status == highspy.kSolutionStatusFeasible
    point = _binaries(task, highs.getSolution().col_value) if has_point else None
    nodes = max(0, info.mip_node_count)
    if status == highspy.HighsModelStatus.kInfeasible:
        return News(nodes, math.inf, point, True)
    if status == highspy.HighsModelStatus.kOptimal:
        ceiling = info.objective_function_value - task.options["mip_abs_gap"]
        return News(nodes, min(info.mip_dual_bound, ceiling), point, True)
    return News(nodes, -math.inf, point, False)
