"""QPLIB's own format: counts, defaults and lists of entries, one to a line, in a fixed order."""

import logging
import math
import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...algebraic.program import OBJECTIVE, Products, Program, column
from ...algebraic.recognize.grid import MAX_CELLS
from ...models.arrays import Floats
from .screened import VALUE, at_line, number_in, shown

INTEGER, BINARY = 1, 2

logger = logging.getLogger("permopt")


def qplib_program(text: str) -> Program:
    lines = _Lines(text)
    lines.words(1, "the model's name")
    objective, variables, rows = list(
        lines.matching("[LDCQ][CBMIG][NBLDCQ]", "a type such as QBL").upper()
    )
    sense = lines.matching("m(in|ax)imi[sz]e", "minimize or maximize")[:3].lower()
    n, has_rows = lines.count("variables", MAX_CELLS), rows not in "NB"
    m = lines.count("constraints", MAX_CELLS) if has_rows else 0
    products = (
        [(OBJECTIVE + 1, *e) for e in lines.entries("products", n, n)] if objective != "L" else []
    )
    costs, constants = lines.vector("linear coefficients", n), np.zeros(m + 1)
    constants[OBJECTIVE] = lines.number("the objective's constant")
    if rows in "DCQ":
        products += [(i + 1, *rest) for i, *rest in lines.entries("products in rows", m, n, n)]
    linear = np.reshape(lines.entries("linear terms", m, n) if has_rows else [], (-1, 3))
    lines.infinity = lines.number("the value for infinity", is_limit=True)
    lb, ub = (
        lines.vector(side, m, True) if has_rows else np.zeros(0)
        for side in ("left sides", "right sides")
    )
    low, high, kinds = _domains(lines, variables, n)
    for what, size in [("starting values", n), *[("row duals", m)] * has_rows, ("bound duals", n)]:
        if lines.vector(what, size).any() and what == "starting values":
            logger.warning("the file's starting point is not used")
    names, row_names = lines.names("variable", n, "x"), lines.names("constraint", m, "c")
    lines.require_end()
    in_row = np.append(np.full(n, OBJECTIVE), linear[:, 0]).astype(np.int64)
    in_column = np.append(np.arange(n), linear[:, 1] - 1).astype(np.int64)
    A = sparse.csr_array((np.append(costs, linear[:, 2]), (in_row, in_column)), shape=(m + 1, n))
    A.eliminate_zeros()
    # Each listed entry counts half, and is not mirrored.
    halves = Products.of((np.reshape(products, (-1, 4)) - [1, 1, 1, 0]) * [1, 1, 1, 0.5])
    columns = list(map(column, names, low.tolist(), high.tolist(), (kinds > 0).tolist()))
    limits = np.append(-np.inf, lb), np.append(np.inf, ub)
    return Program(
        sense,
        columns,
        ["the objective", *row_names],
        A,
        halves,
        constants,
        *limits,
    )


def _domains(lines: "_Lines", variables: str, n: int) -> tuple[Floats, Floats, Floats]:
    if variables == "B":
        return np.zeros(n), np.ones(n), np.full(n, BINARY)
    low, high = (lines.vector(side, n, True) for side in ("lower bounds", "upper bounds"))
    if variables in "CI":
        return low, high, np.full(n, INTEGER if variables == "I" else 0)
    kinds = lines.vector("variable types", n)
    if not np.isin(kinds, (0, INTEGER, BINARY)).all():
        raise at_line(lines.line, "expected variable types of 0, 1 or 2")
    is_binary = kinds == BINARY
    return (
        np.where(is_binary, low.clip(0), low),
        np.where(is_binary, high.clip(None, 1), high),
        kinds,
    )


class _Lines:
    """What follows a line's numbers is a comment."""

    def __init__(self, text: str) -> None:
        self._left: Iterator[tuple[int, str]] = (
            (number, line)
            for number, line in enumerate(text.split("\n"), 1)
            if line.strip() and line.lstrip()[0] not in "!%#"
        )
        self.line, self.infinity = 0, math.inf

    def words(self, count: int, what: str) -> list[str]:
        self.line, line = next(self._left, (self.line, ""))
        if not line:
            raise at_line(self.line, f"the file ends before {what}; is it cut short?")
        words = line.split()
        if len(words) < count or any(map(VALUE.fullmatch, words[count : count + 1])):
            raise at_line(self.line, f"expected {what}, got {shown(line)}")
        return words[:count]

    def matching(self, pattern: str, what: str) -> str:
        (word,) = self.words(1, what)
        if not re.fullmatch(pattern, word, re.IGNORECASE):
            raise at_line(self.line, f"expected {what}, got {shown(word)}")
        return word

    def count(self, what: str, most: float = math.inf) -> int:
        count = int(self.matching("[0-9]{1,18}", f"the number of {what}"))
        if count > most:
            raise at_line(self.line, f"{count:,} {what} are past the size limit of {most:,}")
        return count

    def number(self, what: str, is_limit: bool = False) -> float:
        return self._value(self.words(1, what)[0], is_limit)

    def entries(self, what: str, *sizes: int, is_limit: bool = False) -> list[tuple[float, ...]]:
        """Each has an index from 1 for each of the sizes, and a value."""
        found = []
        for _ in range(self.count(what)):
            *indices, value = self.words(len(sizes) + 1, f"one of the {what}")
            found.append((*map(self._index, indices, sizes), self._value(value, is_limit)))
        return found

    def vector(self, what: str, size: int, is_limit: bool = False) -> Floats:
        values, given = np.full(size, self.number(f"the default of the {what}", is_limit)), set()
        for index, value in self.entries(what, size, is_limit=is_limit):
            if index in given:
                raise at_line(self.line, f"the {what} up to here list index {index} twice")
            given.add(index)
            values[int(index) - 1] = value
        return values

    def names(self, noun: str, size: int, prefix: str) -> list[str]:
        names = [f"{prefix}{index}" for index in range(1, size + 1)]
        for _ in range(self.count(f"{noun} names")):
            index, name = self.words(2, f"an index and a {noun} name")
            names[self._index(index, size) - 1] = name
        if noun == "variable" and len(set(names)) < size:
            raise at_line(self.line, "two variables have one name")
        return names

    def require_end(self) -> None:
        for line, _ in self._left:
            raise at_line(line, "comes after the end of the model, so it would be ignored")

    def _index(self, word: str, size: int) -> int:
        if not re.fullmatch("[0-9]{1,18}", word) or not 1 <= int(word) <= size:
            raise at_line(self.line, f"expected an index from 1 to {size}, got {shown(word)}")
        return int(word)

    def _value(self, word: str, is_limit: bool) -> float:
        if math.isinf(value := number_in(word, self.line)) and not is_limit:
            raise at_line(self.line, "has an infinite coefficient")
        return math.copysign(math.inf, value) if is_limit and abs(value) >= self.infinity else value
