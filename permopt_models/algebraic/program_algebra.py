"""States a program as algebra, in an order that its names and its own order play no part in."""

import math

import numpy as np

from ..models.arrays import Ints
from ..models.row_tolerance import written_sum
from .algebra import Algebra, Symbols
from .canonical_order import canonical_order
from .numbers import checked_row
from .polynomial import Polynomial, contradiction
from .program import OBJECTIVE, Named, Program, plain
from .variables import Variable, bounds_of


def algebra_of(program: Program) -> Algebra:
    columns, order = canonical_order(program)
    variables: dict[int, Variable] = {j + 1: program.columns[j] for j in columns.tolist()}
    # Fixed binaries stay: an assignment matrix would be hard to recognize with entries gone.
    constants = {
        atom: Polynomial(each.value)
        for atom, each in variables.items()
        if each.fixed and not (each.is_integer() and each.value in (0, 1))
    }
    bodies = _bodies(program, np.argsort(columns))
    if constants:
        bodies = [body.substitute(constants) for body in bodies]
    rows = [contradiction(each) for each in variables.values() if _has_no_value(each)]
    for index in (index for index in order.tolist() if index != OBJECTIVE):
        body, ends = bodies[index], (plain(program.lb[index]), plain(program.ub[index]))
        if any(map(math.isfinite, ends)):
            row = checked_row(Named(program.row_names[index]), body, *ends, [body.constant])
            rows += [row] if row else []
    return Algebra(
        original=program,
        symbols=Symbols(dict(variables)),
        variables={atom: each for atom, each in variables.items() if atom not in constants},
        objective=bodies[OBJECTIVE],
        objective_name=program.row_names[OBJECTIVE],
        sense=program.sense,
        rows=[row for row in rows if not row.body.quadratic],
        nonlinear_rows=[row for row in rows if row.body.quadratic],
        statements=[],
        constraint_count=len(order) - 1,
        lists_solutions=True,  # its model is built before that is known
    )


def _has_no_value(variable: Variable) -> bool:
    lb, ub = bounds_of(variable)
    return lb > ub


def _bodies(program: Program, rank: Ints) -> list[Polynomial]:
    bodies = [Polynomial(plain(constant)) for constant in program.constants.tolist()]
    linear = program.A.tocoo()
    order = np.argsort(rank[linear.col], kind="stable")
    terms = (part[order].tolist() for part in (linear.row, linear.col + 1, linear.data))
    for row, atom, factor in zip(*terms, strict=True):
        if factor:
            bodies[row].linear[atom] = int(factor) if factor.is_integer() else factor
    rows, first, second, factors = program.products
    order = np.lexsort(np.sort([rank[first], rank[second]], axis=0)[::-1])
    low, high = np.sort([first, second], axis=0) + 1
    terms = (part[order].tolist() for part in (rows, low, high, factors))
    for row, a, b, factor in zip(*terms, strict=True):
        own, number = bodies[row].quadratic, int(factor) if factor.is_integer() else factor
        own[a, b] = written_sum(own[a, b], number) if (a, b) in own else number
    return bodies
