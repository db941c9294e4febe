"""Solves a node outright, where the rows are one-of-k choices and few of those interact."""

import math
from collections.abc import Generator

import numpy as np
from scipy import sparse

from ....models.arrays import Ints
from ...engine import FREE
from ...numerics.elimination import Term, elimination_order, minimize
from ...numerics.semidefinite.program import SparseRows
from ..choice import BinaryProblem
from .lifting import SubsetLifting

MOST_ENTRIES = 4_000_000  # of all tables: a tenth of a second, and 60 MB
_MOST_MEAN_DEGREE = 60  # of the binaries; a denser objective is not worth a look
_NONE = -1  # the option of choosing no binary
_WORK_OF_A_TERM = 30_000


class Elimination:
    def __init__(
        self, lifting: SubsetLifting, choices: list[Ints], links: list[set[int]], order: list[int]
    ) -> None:
        self._binaries, self._choices = lifting.binaries, choices
        self._links, self._order = links, order

    def best(self, fixed: Ints) -> Generator[float, None, Ints]:
        """The binaries of an optimum, given some that propagation has passed. Yields its work."""
        Q, c, options = self._binaries.Q, self._binaries.c, []
        for choice in self._choices:
            known = np.where(choice == _NONE, FREE, fixed[choice])
            options.append(choice[known == 1 if 1 in known else known == FREE])
        terms: list[Term] = []
        for i, own in enumerate(options):
            terms.append(((i,), (c[own] + Q[own, own]) * (own != _NONE)))
            for j in (j for j in self._links[i] if j > i):
                both = np.outer(own != _NONE, options[j] != _NONE)
                terms.append(((i, j), 2 * Q[own[:, None], options[j]] * both))
            yield _WORK_OF_A_TERM * (1 + len(self._links[i]))
        values = yield from minimize(terms, self._order)
        chosen = [own[value] for own, value in zip(options, values, strict=True)]
        return np.isin(np.arange(len(fixed)), chosen).astype(np.int64)


def elimination_for(binary: BinaryProblem, lifting: SubsetLifting) -> Elimination | None:
    """None unless it is quick, and its optimum is the problem's own."""
    Q, problem, units = lifting.binaries.Q, binary.problem, binary.problem.units
    is_precise = lifting.rounding < (units.step or units.slack) / 2 and problem.rows.exact.all()
    if problem.every_point or not is_precise or np.count_nonzero(Q) > _MOST_MEAN_DEGREE * len(Q):
        return None
    labels = binary.labels_with(())
    fixed = None if labels is None else lifting.propagate(labels)
    if fixed is None or (choices := _choices(lifting.binaries.rows.given, fixed)) is None:
        return None
    links = _links(sparse.csr_array((Q != 0) & np.outer(fixed, fixed).astype(bool)), choices)
    order = elimination_order(links, [len(choice) for choice in choices], MOST_ENTRIES)
    return None if order is None else Elimination(lifting, choices, links, order)


def _choices(rows: SparseRows, fixed: Ints) -> list[Ints] | None:
    """The options of each, if any options together meet the rows. The last row is the count."""
    choices, is_taken = [np.array([binary]) for binary in np.flatnonzero(fixed == 1)], fixed != FREE
    for r in range(len(rows.low) - 1):
        own = slice(rows.start[r], rows.start[r + 1])
        column, entry = rows.column[own], rows.entry[own]
        is_free, used = fixed[column] == FREE, entry @ (fixed[column] == 1)
        if is_free.any():
            members, most = column[is_free], math.floor(rows.high[r] - used)
            if most != 1 or np.any(entry[is_free] != 1) or is_taken[members].any():
                return None
            is_taken[members] = True
            choices.append(members if rows.low[r] > used else np.append(members, _NONE))
    choices += [np.array([binary, _NONE]) for binary in np.flatnonzero(~is_taken)]
    fewest = sum(choice[-1] != _NONE for choice in choices)
    return choices if rows.low[-1] <= fewest and len(choices) <= rows.high[-1] else None


def _links(has_term: sparse.csr_array, choices: list[Ints]) -> list[set[int]]:
    """For each choice, the others with which it has a term."""
    choice_of = np.zeros(has_term.shape[0] + 1, np.int64)
    for number, choice in enumerate(choices):
        choice_of[choice] = number
    links, (first, second) = [set[int]() for _ in choices], has_term.nonzero()
    for i, j in zip(choice_of[first].tolist(), choice_of[second].tolist(), strict=True):
        if i != j:
            links[i].add(j)
    return links
