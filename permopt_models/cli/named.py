"""What `permopt solve` does for an LP, MPS or QPLIB file, whose answer goes by its own names.

`model` is a `FromFile`. Its modules are imported on use, as other files need none of them.
"""

from typing import Any

from ..models.arrays import Array
from ..result import Result
from ..text.files import naming


def add_variables(data: dict[str, Any], model: Any, result: Result) -> None:
    data["variables"] = None if result.x is None else model.variables(result.x)
    for entry, solution in zip(data.get("solutions", ()), result.solutions, strict=False):
        entry["variables"] = model.variables(solution.x)


def start(path: str, model: Any) -> Array:
    from ..formats.programs.solutions import read_named_solution

    variables = read_named_solution(path, model.program).variables
    with naming(path):
        x: Array = model.point_with(variables)
    return x


def write(path: str, data: dict[str, Any]) -> None:
    from ..formats.programs.solutions import write_sol

    write_sol(path, data["variables"], data["objective"])


def why_infeasible(model: Any, seconds: float, threads: int | None) -> str:
    from ..algebraic.clashes import find_clash

    return find_clash(model.extraction, seconds, threads).message.removeprefix("infeasible")[2:]
