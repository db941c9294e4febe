"""Finds the grid that a `Permutation` or an `all_different` states."""

import math
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from pyomo.core import value
from pyomo.core.base.var import VarData

from ...algebraic.algebra import Algebra
from ...algebraic.numbers import checked_number
from ...algebraic.polynomial import Polynomial, Row, contradiction
from ...algebraic.recognize.counts import Sums
from ...algebraic.recognize.grid import MAX_CELLS, Grid
from ...algebraic.recognize.sizes import Reading, sized_grid
from ...algebraic.variables import bounds_of, is_countable
from ...errors import InputError
from ...models import limits
from ...models.arrays import Number
from ...models.row_tolerance import outcomes_holding
from ..permutation import Permutation, layout_of


def stated_reading(algebra: Algebra) -> Reading:
    first, *others = algebra.statements
    if others:
        raise InputError(
            f"{others[0].name}: a model can have only one Permutation or all_different; "
            f"deactivate it or {first.name}"
        )
    if isinstance(first, Permutation):
        return _from_permutation(algebra, first)
    return _from_all_different(algebra, first)


def _from_permutation(algebra: Algebra, block: Permutation) -> Reading:
    """The block only says where to look. What counts is the constraints, which users can edit."""
    binaries, entries, slots = layout_of(block)
    for y in (y for row in binaries for y in row if not is_countable(y)):
        raise InputError(f"{y.name}: is no longer binary; restore its domain")
    cells = np.array([[id(y) for y in row] for row in binaries])
    counts = Sums(algebra).over(set(cells.ravel().tolist()))
    items = [counts.get(frozenset(row)) for row in cells.tolist()]
    sites = [counts.get(frozenset(column)) for column in cells.T.tolist()]
    parts = [
        (block.one_value, i, c and c.is_one) for i, c in zip(block.positions, items, strict=True)
    ]
    parts += [(block.counts, k, c) for k, c in zip(block.choices, sites, strict=True)]
    for constraint, index, _ in (part for part in parts if not part[2]):
        raise InputError(
            f"{constraint.name}[{index}]: is deactivated or changed, so {block.name} is no longer "
            "a permutation; restore it"
        )
    grid, rows, *_ = sized_grid(algebra, cells, [c for c in items if c], [c for c in sites if c])
    if sorted(slots) == grid.slots.tolist():
        grid = replace(grid, slots=np.array(slots))
    values = [checked_number(block, value(entry)) for entry in entries]
    return Reading(replace(grid, values=values), rows)


def _from_all_different(algebra: Algebra, constraint: Any) -> Reading:
    """Makes up the binaries that the model lacks, as negative atoms."""
    variables = constraint.expr.args
    if not variables or not all(isinstance(variable, VarData) for variable in variables):
        raise InputError(f"{constraint.name}: the arguments of all_different must be variables")
    n = len(variables)
    values = sorted(set().union(*(_domain(constraint, variable, n) for variable in variables)))
    rows = list(algebra.rows)
    if len(values) < n:
        values = list(range(n))
        rows.append(contradiction(constraint))
    limits.require_at_most(
        f"{constraint.name} (variables times values)", n * len(values), MAX_CELLS
    )
    cells = -1 - np.arange(n * len(values)).reshape(n, len(values))
    for variable, own in zip(variables, cells.tolist(), strict=True):
        link = Polynomial(0, {atom: v for atom, v in zip(own, values, strict=True) if v})
        link.add(_polynomial_of(algebra, variable), -1)
        rows.append(Row(link, 0, 0, (variable if variable.fixed else constraint,)))
    return Reading(Grid(cells, np.arange(len(values)), values), rows)


def _polynomial_of(algebra: Algebra, variable: Any) -> Polynomial:
    if id(variable) in algebra.variables:
        return Polynomial(0, {id(variable): 1})
    return Polynomial(checked_number(variable, variable.value))


def _domain(constraint: Any, variable: Any, n: int) -> list[Number]:
    lb, ub = bounds_of(variable)
    if variable.is_integer() and math.isfinite(ub - lb):
        size = int(ub - lb) + 1
        limits.require_at_most(f"{variable.name} (domain)", size, max(n, limits.MAX_SITES))
        return list(range(int(lb), int(ub) + 1))
    if variable.domain.isdiscrete() and variable.domain.isfinite():
        members = [checked_number(variable, entry) for entry in variable.domain]
        return list(compress(members, outcomes_holding(members, lb, ub)))
    if variable.fixed:
        return [checked_number(variable, variable.value)]
    raise InputError(
        f"{variable.name}: is in {constraint.name}, so it needs an integer domain with both bounds"
    )
