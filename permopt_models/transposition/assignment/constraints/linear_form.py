"""An assignment without flows, for the linear tree. Sites that differ in nothing share a cell."""

import numpy as np
from scipy import sparse

from ...engine import Engines
from ...linear import engines as linear
from ...linear.seats import Seats, Tables
from ..problem import AssignmentProblem
from ..terms import Terms


def with_linear_relaxation(
    engines: Engines, problem: AssignmentProblem, every_point: bool
) -> Engines:
    terms = problem.whole
    if problem.log_points <= linear.WORTH_A_PROGRAM or terms.flows.any():
        return engines
    if not linear.fits(len(terms.lower) + terms.items, terms.cost.size):
        return engines
    tables = tables_of(terms, every_point)
    width = tables.cost.shape[1]
    rows, entries = len(terms.lower) + terms.items + width, tables.matrix.nnz + 2 * tables.cost.size
    if width < 2 or not linear.fits(rows, entries):
        return engines
    shares = linear.WITH_COSTS if terms.cost.any() else linear.WITHOUT_COSTS
    return linear.with_linear_tree(
        engines, lambda: Seats(problem, tables, terms.is_feasible), shares
    )


def tables_of(terms: Terms, every_point: bool) -> Tables:
    seen, cost = dict[bytes, int](), np.where(terms.allowed, terms.cost, np.inf)
    keys = (cost[:, site].tobytes() + terms.G[:, site].tobytes() for site in range(terms.sites))
    first = (
        np.arange(terms.sites)
        if every_point
        else [seen.setdefault(key, site) for site, key in enumerate(keys)]
    )
    sites, class_of = np.unique(first, return_inverse=True)
    by_cell = terms.G[:, sites].reshape(terms.items * len(sites), len(terms.lower))
    matrix = sparse.csr_array(by_cell.T)
    return Tables(
        class_of, terms.cost[:, sites], terms.allowed[:, sites], matrix, terms.lower, terms.upper
    )
