"""Has HiGHS read a screened file, and adds what was kept from it."""

import logging
import math
import tempfile
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...algebraic.program import OBJECTIVE, Column, Products, Program, column
from ...errors import InputError
from ...models.arrays import Floats, Ints
from .screened import SMALLEST_COEFFICIENT, Screened, at_line

OPTIONS = {
    "output_flag": False,
    "small_matrix_value": SMALLEST_COEFFICIENT,
    "large_matrix_value": math.inf,
    "infinite_cost": math.inf,
}

logger = logging.getLogger("permopt")


def program_from(screened: Screened, format: str, path: object) -> Program:
    model = _read("\n".join(screened.text), format)
    lp, matrix, count = model.lp_, model.lp_.a_matrix_, len(screened.row_names)
    columns, rows = _numbers_in(lp.col_names_), _numbers_in(lp.row_names_)
    entries = np.concatenate([matrix.value_, lp.col_cost_])
    in_row = np.concatenate([rows[matrix.index_], np.full(len(columns), OBJECTIVE)])
    in_column = np.concatenate([np.repeat(columns, np.diff(matrix.start_)), columns])
    A = sparse.csr_array((entries, (in_row, in_column)), shape=(count, len(screened.columns)))
    A.eliminate_zeros()
    constants, lb, ub = np.zeros(count), np.full(count, -np.inf), np.full(count, np.inf)
    constants[list(screened.constants)] = list(screened.constants.values())
    constants[OBJECTIVE] += lp.offset_
    lb[rows], ub[rows] = lp.row_lower_, lp.row_upper_
    of_rows = np.reshape(screened.products, (-1, 4))
    products = Products.of(np.concatenate([_of_hessian(model.hessian_, columns), of_rows]))
    named = _columns(screened, lp, columns)
    program = Program(screened.sense, named, screened.row_names, A, products, constants, lb, ub)
    _report_tiny(screened, program, path)
    return program


def _read(text: str, format: str) -> Any:
    highs = highspy.Highs()
    for option, value in OPTIONS.items():
        highs.setOptionValue(option, value)
    with tempfile.TemporaryDirectory(prefix="permopt-") as folder:
        (path := Path(folder, f"model.{format}")).write_text(text + "\n", encoding="ascii")
        if highs.readModel(str(path)) == highspy.HighsStatus.kError:
            raise InputError("HiGHS cannot read it; is a row or a variable limited to infinity?")
    return highs.getModel()


def _numbers_in(names: list[str]) -> Ints:
    return np.array([int(name[1:]) for name in names], dtype=np.int64)


def _of_hessian(hessian: Any, columns: Ints) -> Floats:
    """It holds one triangle of H, in x'Hx / 2."""
    first = np.repeat(np.arange(hessian.dim_), np.diff(hessian.start_))
    second = np.array(hessian.index_, dtype=np.int64)
    factors = np.array(hessian.value_) / np.where(first == second, 2, 1)
    return np.column_stack(
        [np.full(len(first), OBJECTIVE), columns[first], columns[second], factors]
    )


def _columns(screened: Screened, lp: Any, columns: Ints) -> list[Column]:
    count = len(screened.columns)
    lb, ub, integer = np.zeros(count), np.full(count, np.inf), np.zeros(count, dtype=bool)
    lb[columns], ub[columns] = lp.col_lower_, lp.col_upper_
    if kinds := lp.integrality_:
        integer[columns] = [kind == highspy.HighsVarType.kInteger for kind in kinds]
    binaries = list(screened.binaries)  # HiGHS lets a bound widen them
    lb[binaries], ub[binaries] = np.maximum(lb[binaries], 0), np.minimum(ub[binaries], 1)
    return list(map(column, screened.columns, lb.tolist(), ub.tolist(), integer.tolist()))


def _report_tiny(screened: Screened, program: Program, path: object) -> None:
    """Beside ordinary numbers they are rounding, which the file's writer has left in."""
    if not screened.tiny:
        return
    largest = abs(program.A).max(axis=1).toarray().ravel()
    np.maximum.at(largest, program.products.row, np.abs(program.products.factor))
    for line, row, value in screened.tiny:
        if abs(value) > SMALLEST_COEFFICIENT * largest[row]:
            raise at_line(
                line, f"the coefficient {value:g} is too small to be read; rescale its row"
            )
    line, _, value = screened.tiny[0]
    more = f", and so are {len(screened.tiny) - 1} more" if screened.tiny[1:] else ""
    logger.warning("%s: line %d: the coefficient %g is taken as 0%s", path, line, value, more)
