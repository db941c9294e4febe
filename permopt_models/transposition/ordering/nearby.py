"""What moves change in an ordering, for the traversal under `Moves(at_most=)`."""

import numpy as np

from ...models.arrays import dense
from ...models.limits import EPSILON
from ..engine import Labels
from ..tree.nearby import Changes
from .problem import OrderingProblem


def changes_around(problem: OrderingProblem, current: Labels) -> Changes:
    Q, levels, rows, n = dense(problem.Q), problem.levels, problem.rows, problem.n
    x = levels[current]
    steps = levels - x[:, None]
    own = steps * ((2 * Q @ x + problem.c)[:, None] + steps * Q.diagonal()[:, None])
    flows = 2 * Q
    np.fill_diagonal(flows, 0)

    tables = np.zeros((n, len(levels), len(rows.pairs.least)))
    tables[rows.pairs.position, rows.pairs.label, rows.pairs.row] = rows.pairs.coefficient
    size = np.abs(rows.G).sum(axis=1) * np.abs(levels).max()
    widening = np.outer(~rows.exact * 8 * (n + 4) * EPSILON * size, [-1, 1])
    linear_room = np.column_stack([rows.lower, rows.upper]) - (rows.G @ x)[:, None] + widening
    used = tables[np.arange(n), current].sum(axis=0)
    pair_room = np.column_stack([rows.pairs.least - used, rows.pairs.most - used])
    return Changes(
        own=np.where(rows.allowed(len(levels)) & (not rows.impossible), own, np.inf),
        flows=flows[None],
        distances=np.outer(levels, levels)[None],
        spreads=(np.abs(levels - levels[:, None]) * np.ptp(levels))[None],
        magnitude=float(problem.magnitude),
        levels=levels,
        linear=rows.G.T.copy(),
        tables=tables,
        room=np.vstack([linear_room, pair_room]),
    )
