"""A result in words, for a person."""

import math
import shutil
import textwrap
from collections.abc import Mapping, Sequence

from ..applications.common.wording import WHY_UNPROVEN
from ..formats.qaplib import ReducedModel
from ..formats.solution import sites_of
from ..models.arrays import Array, Ints, Number
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..result import Result, Status
from ..text.escaping import for_terminal, width_on_terminal

LABEL_WIDTH = 11
LINE_WIDTH, LEAST_WIDTH = 100, 30  # the first where there is no terminal


def describe(
    model: AnyModel, result: Result, remarks: Mapping[str, str], current: Ints | None
) -> str:
    """`remarks` are further lines by their labels. `current` has each item's present site."""
    lines = [_field("status", verdict(result))]
    if result.objective is not None:
        goal = "minimized" if model.sense == "min" else "maximized"
        lines.append(_field("objective", f"{_number(result.objective)} ({goal})"))
    if result.status is not Status.OPTIMAL and math.isfinite(result.bound):
        gap = f" (gap {100 * result.gap:.3g} %)" if math.isfinite(result.gap) else ""
        lines.append(_field("bound", _number(result.bound) + gap))
    nodes = f"{result.nodes:,} node{'' if result.nodes == 1 else 's'}"
    lines.append(_field("time", f"{result.seconds:.2f} s, {nodes}"))
    lines += [_field(label, for_terminal(text)) for label, text in remarks.items()]
    for rank, solution in enumerate(result.solutions, 1):
        if len(result.solutions) > 1:
            heading = f"{rank} of {len(result.solutions)}, objective {_number(solution.objective)}"
            lines += ["", _field("solution", heading)]
        lines += _solution(model, solution.x, solution.permutation, current)
    return "\n".join(lines)


def verdict(result: Result) -> str:
    """The status, and in plain words whether it is proven."""
    if result.status is Status.OPTIMAL:
        return "optimal (proven)"
    if result.status is Status.INFEASIBLE:
        return "infeasible (proven: nothing meets all the constraints)"
    why = WHY_UNPROVEN.get(result.stop_reason, "stopped early")
    if result.status is Status.FEASIBLE:
        return f"feasible, not proven optimal: {why}"
    return f"unknown, no solution found and none ruled out: {why}"


def _site_names(model: AssignmentModel, sites: Ints) -> list[str]:
    return [model.site_names[site] if model.site_names else str(site) for site in sites]


def _solution(model: AnyModel, x: Array, permutation: Ints, current: Ints | None) -> list[str]:
    if hasattr(model, "variables"):
        return _variables(model.variables(x))
    if isinstance(model, Model) and not isinstance(model, ReducedModel):
        return _ordering(model, x)
    if isinstance(model, AssignmentModel) and (
        model.names or model.site_names or current is not None
    ):
        items = model.names or list(map(str, range(model.n)))
        columns = {"item": items, "site": _site_names(model, permutation)}
        if current is not None:
            changes = zip(_site_names(model, current), current != permutation, strict=True)
            columns["moved from"] = [site if moves else "" for site, moves in changes]
        return _table(columns)
    sites = " ".join(map(str, sites_of(permutation, model)))
    return [_field("sites", sites), _field("", "(the site of each item, counted from 0)")]


def _variables(variables: Mapping[str, Number]) -> list[str]:
    used = {name: _number(value) for name, value in variables.items() if value}
    if not used:
        return [_field("variables", "all are 0")]
    table = _table({"variable": list(used), "value": list(used.values())})
    return table + ["(all others are 0)"] * (len(used) < len(variables))


def _ordering(model: Model, x: Array) -> list[str]:
    values = [str(value).removesuffix(".0") for value in x.tolist()]
    if model.names is None:
        return [_field("x", " ".join(values))]
    if set(values) == {"0", "1"}:
        chosen = [for_terminal(name) for name, on in zip(model.names, x, strict=True) if on]
        return [_field("chosen", ", ".join(chosen))]
    return _table({"position": model.names, "value": values})


def _table(columns: Mapping[str, Sequence[str]]) -> list[str]:
    padded = []
    for heading, cells in columns.items():
        texts = [heading, *map(for_terminal, cells)]
        width = max(LABEL_WIDTH, *(width_on_terminal(text) + 2 for text in texts))
        padded.append([text + " " * (width - width_on_terminal(text)) for text in texts])
    return ["", *("".join(row).rstrip(" ") for row in zip(*padded, strict=True))]


def _field(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        max(shutil.get_terminal_size((LINE_WIDTH, 0)).columns, LEAST_WIDTH),
        initial_indent=label.ljust(LABEL_WIDTH),
        subsequent_indent=" " * LABEL_WIDTH,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _number(value: Number) -> str:
    """Floats lose their last digits, which are rounding; --json keeps them."""
    return str(value) if isinstance(value, int) else f"{value:.14g}"
