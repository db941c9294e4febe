"""Solution files: a `--json` result, a plain list of numbers, or QAPLIB's .sln."""

import logging
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..models.arrays import Array, Ints, Number
from ..models.assignment_model import AnyModel, AssignmentModel
from ..result import Result
from ..text.files import FilePath, naming, read_text, write_atomically
from .json_values import listed, number, parse_json
from .number_lines import parse_number, plain_numbers
from .qaplib import ReducedModel

__all__ = ["Solution", "read_solution", "sites_of", "write_sln"]

WORD = re.compile(r"[^\s,;()\[\]]+")

logger = logging.getLogger("permopt")


class Solution(NamedTuple):
    """A point in the form of `Result.x`, unchecked, and the objective that its file states."""

    x: list[Number]
    objective: Number | None


def read_solution(path: FilePath, model: AnyModel) -> Solution:
    """Read a solution of `model`. Whether it is an ordering, or feasible, is left to the caller."""
    text = read_text(path)
    with naming(path):
        if text.lstrip().startswith("{"):
            x, stated = _from_result(parse_json(text))
            return Solution(_in_model_form(x, model), stated)
        numbers = _numbers(text)
        has_header = len(numbers) == model.n + 2 and numbers[0] == model.n
        if has_header or Path(path).suffix.lower() == ".sln":
            return _from_sln(numbers, model, path)
        return Solution(_in_model_form(numbers, model), None)


def write_sln(path: FilePath, result: Result, model: AnyModel | None = None) -> None:
    """Write n, the objective and the permutation, counted from 1.

    Pass the model if `read` may have reduced it from a QAPLIB file, to get that file's sites.
    """
    if result.permutation is None:
        raise InputError(f"{path}: there is no solution to write")
    sites = " ".join(map(str, sites_of(result.permutation, model) + 1))
    write_atomically(path, f"{len(result.permutation)} {result.objective}\n{sites}\n")


def sites_of(permutation: Ints, model: AnyModel | None) -> Ints:
    """A result's permutation as the model's file means it."""
    if isinstance(model, ReducedModel):
        return model.reduction.to_assignment(permutation)
    return permutation


def _in_model_form(x: list[Number], model: AnyModel) -> list[Number]:
    """Other solvers answer a QAPLIB file with sites, also where we read it as a `Model`."""
    if isinstance(model, ReducedModel) and sorted(x) == list(range(model.n)) != sorted(
        model.values
    ):
        return list(_point(model, np.array(x, dtype=np.int64)).tolist())
    return x


def _from_result(data: dict[str, Any]) -> Solution:
    if "x" not in data:
        raise InputError('the key "x" is missing; expected what `permopt solve --json` prints')
    if data["x"] is None:
        raise InputError("holds no solution: x is null")
    x = [_finite(f"x[{index}]", value) for index, value in enumerate(listed("x", data["x"]))]
    stated = data.get("objective")
    return Solution(x, None if stated is None else _finite("objective", stated))


def _finite(place: str, data: Any) -> Number:
    value = number(place, data)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{place}: expected a finite number, got {value}")
    return value


def _numbers(text: str) -> list[Number]:
    lines = enumerate(plain_numbers(text).split("\n"), start=1)
    numbers = [parse_number(word, at) for at, line in lines for word in WORD.findall(line)]
    if not numbers:
        raise InputError("holds no numbers")
    return numbers


def _from_sln(numbers: list[Number], model: AnyModel, path: FilePath) -> Solution:
    if numbers[0] != model.n:
        raise InputError(f"is for n = {numbers[0]}, but the model has n = {model.n}")
    if len(numbers) != model.n + 2:
        expected = f"n, the objective and {model.n} sites"
        raise InputError(f"expected {model.n + 2} numbers ({expected}), got {len(numbers)}")
    stated, first = numbers[1], 0 if 0 in numbers[2:] else 1
    sites = [site - first for site in numbers[2:]]
    if sorted(sites) != list(range(model.n)):
        if isinstance(model, AssignmentModel):
            return Solution(sites, stated)  # spare sites, or a fault for the checker to name
        raise InputError(f"the sites are not a permutation of 1 to {model.n}")
    permutation = np.array(sites, dtype=np.int64)
    x, inverse = _point(model, permutation), _point(model, np.argsort(permutation))
    # Several of QAPLIB's files list the item of each site. Only the stated objective tells.
    if model.objective(x) != stated and model.objective(inverse) == stated:
        logger.warning("%s: read as the inverse permutation, which has the stated objective", path)
        x = inverse
    return Solution(x.tolist(), stated)


def _point(model: AnyModel, sites: Ints) -> Array:
    if isinstance(model, ReducedModel):
        return model.point(model.reduction.to_ordering(sites))
    return model.point(sites)
