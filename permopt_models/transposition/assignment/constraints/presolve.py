"""An assignment's rows in the solver's terms, and the pairs that they leave possible."""

import math

import numpy as np

from ....models import limits
from ....models.arrays import Floats
from ....models.assignment_model import AssignmentModel
from ....models.certificate_format import Rule
from ...constraints.narrowing import Allowed, in_some_matching, within_row
from ...constraints.presolve_steps import PresolveSteps
from ...numerics.scaling import common_factor

# Presolve cannot be interrupted, so these keep it to a fraction of a second.
MOST_ROUNDS, MOST_ENTRIES_A_ROUND, MOST_SITES_MATCHED = 6, 5_000_000, 600


def presolved(
    model: AssignmentModel, steps: PresolveSteps | None = None
) -> tuple[Allowed, Floats, Floats, Floats]:
    """The possible pairs, which are none if the model is infeasible; and by item, site and row,
    the rows that some point may break, with limits that every feasible point meets.

    For a certificate, all rows are kept and the `steps` are noted.
    """
    G, lower, upper, exact = _binding_rows(model, keeps_all=steps is not None)
    if steps is not None:
        steps.note(Rule.START)
    allowed, rows = (
        model.allowed.copy(),
        range(min(len(G), MOST_ENTRIES_A_ROUND // model.cost.size)),
    )
    for row in rows:
        if exact[row]:
            lower[row], upper[row] = _reachable_limits(G[row], lower[row], upper[row])
    if np.any(lower > upper):
        allowed[:] = False
    only_fixed = not model.forbidden and not len(G)
    for _ in range(0 if only_fixed else MOST_ROUNDS):
        before = np.count_nonzero(allowed)
        for row in rows:
            allowed = within_row(allowed, G[row], lower[row], upper[row])
        if model.sites <= MOST_SITES_MATCHED and not allowed.all():
            if steps is not None:
                steps.note_matching(allowed, np.ones(model.sites, np.int64))
            allowed = in_some_matching(allowed)
        if np.count_nonzero(allowed) == before:
            break
    return allowed, np.ascontiguousarray(np.moveaxis(G, 0, 2)), lower, upper


def _binding_rows(
    model: AssignmentModel, keeps_all: bool
) -> tuple[Floats, Floats, Floats, Allowed]:
    rows = model.rows
    tables = np.zeros((len(model.pair_rows), model.n, model.sites))
    for table, row in zip(tables, model.pair_rows, strict=True):
        table[row.positions, row.values] = row.coefficients
    G = np.concatenate([rows.G.reshape(len(rows), model.n, model.sites), tables])
    sides = np.array([(row.least, row.most) for row in model.pair_rows]).reshape(-1, 2)
    lower, upper = np.append(rows.lower, sides[:, 0]), np.append(rows.upper, sides[:, 1])
    least, most = G.min(axis=2), G.max(axis=2)
    size, floats = np.maximum(most, -least).sum(axis=1), np.flatnonzero(~rows.integral)
    # Differences of such sums are exact too.
    exact = np.append(rows.integral, np.ones(len(tables), bool)) & (
        4 * size < limits.LARGEST_EXACT_INTEGER
    )
    rounding = np.where(exact, 0.0, 2 * (model.n + 2) * limits.EPSILON * size)
    # A row is left out only if the model itself is certain to accept every point.
    surely_above, surely_below = lower + rounding, upper - rounding
    surely_above[floats] = (rows.lb - rows.allowance)[floats] + rounding[floats]
    surely_below[floats] = (rows.ub + rows.allowance)[floats] - rounding[floats]
    binding = (least.sum(axis=1) < surely_above) | (most.sum(axis=1) > surely_below) | keeps_all
    return G[binding], (lower - rounding)[binding], (upper + rounding)[binding], exact[binding]


def _reachable_limits(table: Floats, lower: float, upper: float) -> tuple[float, float]:
    """Each item adds its first entry, and where no site is spare, each site its own. What is left
    has a common factor, and the activity moves in steps of that."""
    whole = table.astype(np.int64)
    rest, base = whole - whole[:, :1], int(whole[:, 0].sum())
    if len(table) == table.shape[1]:
        rest, base = rest - rest[0], base + int(rest[0].sum())
    step = common_factor(rest)
    if step == 0:
        return (lower, upper) if lower <= base <= upper else (1.0, 0.0)
    return (
        float(base - (base - int(lower)) // step * step) if math.isfinite(lower) else lower,
        float(base + (int(upper) - base) // step * step) if math.isfinite(upper) else upper,
    )
