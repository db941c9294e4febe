"""An ordering with rows and without products, for the linear tree."""

import numpy as np
from scipy import sparse

from ...models.arrays import entries_of
from ...models.limits import EPSILON
from ...models.sparse_rows import row_sizes
from ..engine import Engines
from ..linear import engines as linear
from ..linear.seats import Seats, Tables
from ..tree.shared_race import Shares
from .problem import OrderingProblem

# The walk's bound prices the same rows, less exactly but at a small part of the cost of a node.
SHARES = Shares(0.5, 0.1, head_start=0.0)


def with_linear_relaxation(engines: Engines, problem: OrderingProblem) -> Engines:
    rows, labels, Q = problem.rows, len(problem.levels), problem.Q
    count = len(rows.lower) + len(rows.pairs.least)
    if not count or rows.impossible or labels < 3 or problem.log_points <= linear.WORTH_A_PROGRAM:
        return engines
    terms = (rows.matrix.nnz + 2 * problem.n) * labels + len(rows.pairs.label)
    if not linear.fits(count + problem.n + labels, terms):
        return engines
    if engines.takes_ranges or np.count_nonzero(entries_of(Q)) > np.count_nonzero(Q.diagonal()):
        return engines
    return linear.with_linear_tree(engines, lambda: seats_of(problem), SHARES)


def seats_of(problem: OrderingProblem) -> Seats:
    rows, pairs, levels = problem.rows, problem.rows.pairs, problem.levels
    cost = np.outer(problem.c, levels) + np.outer(problem.Q.diagonal(), levels**2)
    cells = pairs.position * len(levels) + pairs.label
    on_pairs = sparse.csr_array(
        (pairs.coefficient.astype(np.float64), (pairs.row, cells)), (len(pairs.least), cost.size)
    )
    matrix = sparse.csr_array(sparse.vstack([sparse.kron(rows.matrix, levels[None]), on_pairs]))
    rounding = ~rows.exact * 4 * EPSILON * row_sizes(rows.matrix) * np.abs(levels).max()
    lower, upper = (
        np.append(rows.lower - rounding, pairs.least),
        np.append(rows.upper + rounding, pairs.most),
    )
    tables = Tables(np.arange(len(levels)), cost, rows.allowed(len(levels)), matrix, lower, upper)
    return Seats(problem, tables, problem.is_feasible)
