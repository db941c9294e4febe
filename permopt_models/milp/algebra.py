"""The part of the Pyomo model that all formulations share: y, and the rows that assign."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..models.arrays import Array
from .binary_form import BinaryForm, Poll
from .coefficients import Coefficients

Terms = list[tuple[Any, Any]]  # (coefficient, variable)

# Branching on a value splits its range, which pays only while that range is small.
WIDEST_INTEGER_VALUE = 1024


class Draft(NamedTuple):
    """A Pyomo model being written."""

    block: Any
    y: Array  # of variables, items by sites
    problem: BinaryForm
    numbers: Coefficients
    poll: Poll

    def add_row(self, rows: Any, lower: Any, terms: Terms, upper: Any) -> None:
        self.poll()
        # Pyomo refuses a row without variables, and such a row may be what is infeasible.
        body = linear([term for term in terms if term[0]] or [(0, self.y[0, 0])])
        rows.add((body, lower) if lower == upper else (lower, body, upper))

    def new_variables(self, variables: Any, item: int, lower: Array, upper: Array) -> list[Any]:
        """One for each site of the item."""
        self.poll()
        created = [variables[item, site] for site in range(self.problem.sites)]
        for variable, bounds in zip(created, terms_of(lower, upper.tolist()), strict=True):
            variable.bounds = bounds
        return created


def linear(terms: Terms) -> Any:
    return LinearExpression([MonomialTermExpression(term) for term in terms])


def terms_of(coefficients: Array, variables: Iterable[Any]) -> Terms:
    return list(zip(coefficients.ravel().tolist(), variables, strict=True))


def start_draft(problem: BinaryForm, numbers: Coefficients, poll: Poll) -> Draft:
    block = pyo.ConcreteModel("permopt")
    block.I, block.S = pyo.RangeSet(0, problem.items - 1), pyo.RangeSet(0, problem.sites - 1)
    block.y = pyo.Var(block.I, block.S, domain=pyo.Binary, dense=False)
    draft = Draft(block, np.empty(problem.allowed.shape, dtype=object), problem, numbers, poll)
    for item, allowed in enumerate(problem.allowed.astype(np.int64)):
        draft.y[item] = draft.new_variables(block.y, item, 0 * allowed, allowed)

    block.one_site, block.room = pyo.ConstraintList(), pyo.ConstraintList()
    for choices in draft.y:
        draft.add_row(block.one_site, 1, [(1, y) for y in choices], 1)
    for room, guests in zip(problem.room.tolist(), draft.y.T, strict=True):
        least = room if problem.fills_every_site else None
        draft.add_row(block.room, least, [(1, y) for y in guests], room)
    return draft


def add_centered_values(draft: Draft, values: Array) -> list[Any]:
    """d[i]: the value at position i, less the median value."""
    block, least, most = draft.block, min(values.tolist()), max(values.tolist())
    whole = values.dtype.kind != "f" and most - least <= WIDEST_INTEGER_VALUE
    block.d = pyo.Var(block.I, bounds=(least, most), domain=pyo.Integers if whole else pyo.Reals)
    block.define_d = pyo.ConstraintList()
    for item, choices in enumerate(draft.y):
        draft.add_row(block.define_d, 0, [(-1, block.d[item]), *terms_of(values, choices)], 0)
    return list(block.d.values())


def neighbours(draft: Draft) -> list[tuple[list[int], Array]]:
    """For each item, the others that it has a flow to, and those flows."""
    sources, targets = draft.problem.pairs.ravel(), draft.problem.pairs[::-1].ravel()
    order = np.argsort(sources, kind="stable")
    ends = np.searchsorted(sources[order], np.arange(1, draft.problem.items))
    flows = draft.numbers.flow.ravel()
    return [(targets[own].tolist(), flows[own]) for own in np.split(order, ends)]
