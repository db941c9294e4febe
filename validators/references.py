"""Reference values, from the best_known.csv or the QAPLIB .sln beside a model's file."""

import logging
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from permopt_models import InputError
from permopt_models.formats.solution import read_solution
from permopt_models.models.arrays import Number
from permopt_models.models.assignment_model import AnyModel
from permopt_models.tables.source import read_table
from permopt_models.tables.table import Table

from .any_model import Solvable, relaxed
from .checker import allowance, check
from .instance import Reference
from .text import plain_number

LIST_NAME = "best_known.csv"
RELATIVE_ROUNDING = 1e-6  # MDPLIB's values were computed in single precision
YES, NO = ("yes", "true", "1"), ("no", "false", "0", "")

logger = logging.getLogger("permopt")


class Listed(NamedTuple):
    value: Number
    proven: bool
    weighted: bool
    k: str


class References:
    """Looks up references, and reads each folder's list once."""

    def __init__(self, k: int | None) -> None:
        self._k = k
        self._list_in = cache(_read_list)

    def find(self, path: Path, model: Solvable, weights_used: bool | None) -> Reference | None:
        """`weights_used` is None unless the file is a matrix that `--unweighted` would change."""
        known = self._list_in(path.parent)
        listed = known.get(stem_of(path)) or known.get(path.name)
        if listed is None:
            has_sites = isinstance(model, AnyModel) and not hasattr(model, "program")
            return _from_solution(path.with_suffix(".sln"), relaxed(model)) if has_sites else None
        if weights_used not in (None, listed.weighted):
            flag = "without" if listed.weighted else "with"
            logger.warning("%s: its reference applies only %s --unweighted", path, flag)
            return None
        if self._k is not None and listed.k != str(self._k):
            logger.warning("%s: its reference is not listed for k = %d", path, self._k)
            return None
        exact = isinstance(model, AnyModel) and model.integral and isinstance(listed.value, int)
        return Reference(
            listed.value, listed.proven, 0.0 if exact else RELATIVE_ROUNDING * abs(listed.value)
        )


def stem_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def _read_list(folder: Path) -> dict[str, Listed]:
    if not (folder / LIST_NAME).is_file():
        return {}
    table = read_table(folder / LIST_NAME)
    name_column, value_column = (table.find(name, "references") for name in ("name", "best_known"))
    table = replace(table, rows=[row for row in table.rows if row.cell(value_column)])
    names, values = table.text(name_column), table.numbers(value_column).tolist()
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise table.error(f"lists {repeated[0]!r} more than once")
    numbers = [int(value) if value.is_integer() else value for value in values]
    proven, weighted, k = _flags(table, "proven"), _flags(table, "weighted"), _cells(table, "k")
    return dict(zip(names, map(Listed, numbers, proven, weighted, k), strict=True))


def _cells(table: Table, heading: str) -> list[str]:
    """The cells of an optional column."""
    headings = [name.casefold() for name in table.headings]
    return table.text(headings.index(heading)) if heading in headings else [""] * len(table.rows)


def _flags(table: Table, heading: str) -> list[bool]:
    cells = [cell.casefold() for cell in _cells(table, heading)]
    for row, cell in zip(table.rows, cells, strict=True):
        if cell not in YES + NO:
            raise table.grid.error(row, f"in column {heading!r}, expected yes or no, got {cell!r}")
    return [cell in YES for cell in cells]


def _from_solution(path: Path, model: AnyModel) -> Reference | None:
    """What the permutation costs: the value that such a file states can be wrong."""
    if not path.is_file():
        return None
    try:
        x, stated = read_solution(path, model)
    except InputError as error:
        logger.warning("not used as a reference: %s", error)
        return None
    found = check(model, x, stated)
    if not found.feasible or found.objective is None:
        logger.warning("not used as a reference: %s: %s", path, found.faults[0])
        return None
    if not found:
        logger.warning("%s: %s, which is taken as the reference", path, found.faults[0])
    value = plain_number(found.objective)
    return Reference(value, proven=False, slack=float(allowance(value, 0.0)))
