"""Gradient descent with momentum, put back on an ordering by a sort after each step.

On a large mesh the gains lie in slow changes of the whole ordering, which swaps reach only by
diffusion. This moves all values at once. It knows nothing of rows or ranges.
"""

import math

import numpy as np
from scipy import sparse

from ...search.context import NANOSECOND, Point, Turns, better
from .context import OrderingContext

# As a multiple of 1 / (largest eigenvalue); with momentum, steps are stable up to nearly 4.
_STEP = 3.0
_BRAKING_SHARE = 0.2  # of a run, in which the momentum falls to nothing, so that it settles
_FIRST_STEPS, _GROWTH = 200, 1.5
_FRICTION = (0.03, 0.2)  # the best one depends on the mesh, so each run draws its own


def descend(context: OrderingContext) -> Turns:
    """Ever longer runs from the best point."""
    Q, c, values = context.problem.Q, context.problem.c, context.data.slots.value
    # Gershgorin's limits on the eigenvalues. Taking the lower from Q changes no comparison.
    diagonal = Q.diagonal()
    radii = abs(sparse.csr_array(Q)).sum(axis=1) - np.abs(diagonal)
    shift = float((diagonal - radii).min())
    rate = _STEP / (float((diagonal + radii).max()) - shift or 1.0)
    steps = _FIRST_STEPS
    while True:
        order = context.best.vector if context.best else context.random_vector()
        best, x = Point(math.inf, order), values[order.argsort()]
        previous, friction = x, math.exp(context.rng.uniform(*np.log(_FRICTION)))
        for left in range(steps, 0, -1):
            product = Q @ x
            best = better(best, Point(float((product + c) @ x), order))
            momentum = (1 - friction) * min(1.0, left / (_BRAKING_SHARE * steps))
            gradient = product - shift * x + c / 2
            order = np.argsort(x + momentum * (x - previous) - rate * gradient)
            previous, x = x, np.empty(len(x))
            x[order] = values
            if left % 16 == 1:  # each record is valued again
                context.offer(best)
            yield NANOSECOND * (20_000 + 25 * len(x) + 2 * Q.size)
        steps = int(_GROWTH * steps)
