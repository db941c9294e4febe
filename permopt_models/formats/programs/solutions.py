"""A program's solution by name: the .sol of MIP solvers, or a `--json` result."""

import logging
import re
from collections.abc import Mapping
from typing import NamedTuple

from ...algebraic.program import Program
from ...errors import InputError
from ...models.arrays import Number, real_number
from ...text.files import FilePath, naming, read_text, write_atomically
from ..json_values import number, parse_json
from .screened import VALUE, at_line, number_in, shown

# Gurobi, SCIP, MIPLIB and HiGHS each state it in their own way.
STATED_OBJECTIVE = re.compile(
    r"(?:#\s*objective value\s*=|objective value:|=obj=|objective)\s+(\S+)", re.I
)
REMARK = re.compile(r"#|solution status:|model status|(optimal|feasible)$", re.IGNORECASE)
END_OF_VALUES = re.compile(r"# Rows \d+")  # HiGHS goes on to the rows' activities
INTEGER_TOLERANCE = 1e-6  # that of MIP solvers

logger = logging.getLogger("permopt")


class NamedSolution(NamedTuple):
    variables: dict[str, Number]
    objective: Number | None


def write_sol(path: FilePath, variables: Mapping[str, Number], objective: Number) -> None:
    lines = (f"{name} {value}\n" for name, value in variables.items())
    write_atomically(path, f"# Objective value = {objective}\n{''.join(lines)}")


def read_named_solution(path: FilePath, program: Program) -> NamedSolution:
    """Variables that it leaves out are 0, as MIP solvers have it."""
    text = read_text(path)
    with naming(path):
        given, stated = _from_result(text) if text.lstrip().startswith("{") else _from_sol(text)
        if not given and stated is None:
            raise InputError("holds no solution")
        for name in (name for name in given if name not in program.column_of):
            raise InputError(f"{shown(name)} is no variable of the model")
    nearly = {
        name: round(value)
        for name, value in given.items()
        if program.columns[program.column_of[name]].integer
        and 0 < abs(value - round(value)) <= INTEGER_TOLERANCE
    }
    if nearly:
        logger.warning("%s: rounded %d integers, such as %s", path, len(nearly), next(iter(nearly)))
    return NamedSolution(dict.fromkeys(program.column_of, 0) | given | nearly, stated)


def _from_result(text: str) -> NamedSolution:
    data = parse_json(text)
    if not isinstance(variables := data.get("variables"), dict):
        raise InputError('holds no "variables"; expected what `permopt solve --json` prints')
    stated = data.get("objective")
    return NamedSolution(
        {name: real_number(name, number(name, value)) for name, value in variables.items()},
        None if stated is None else real_number("objective", number("objective", stated)),
    )


def _from_sol(text: str) -> NamedSolution:
    variables: dict[str, Number] = {}
    stated = None
    for index, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = re.sub(r"\s*\(obj:.*\)$", "", line).rsplit(maxsplit=1)  # SCIP adds the cost
        if END_OF_VALUES.fullmatch(line):
            break
        # A variable may be called objective, but only a header comes before all of them.
        if (header := STATED_OBJECTIVE.fullmatch(line)) and stated is None and not variables:
            stated = _finite(header[1], index)
        elif line and not REMARK.match(line):
            if len(words) != 2 or not VALUE.fullmatch(words[1]):
                raise at_line(index, f"expected a name and its value, got {shown(line)}")
            if words[0] in variables:
                raise at_line(index, f"gives {words[0]} a second time")
            variables[words[0]] = _finite(words[1], index)
    return NamedSolution(variables, stated)


def _finite(word: str, line: int) -> Number:
    return real_number(f"line {line}", number_in(word, line))
