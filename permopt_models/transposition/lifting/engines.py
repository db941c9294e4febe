"""Races the semidefinite bound on a placing against the form's own stage 2."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..engine import FREE, Engines
from ..numerics.semidefinite.bounding import Bounding
from ..numerics.semidefinite.cuts import add_pairs, add_products
from ..tree.dear_race import with_dear_bound
from .binaries import Binaries
from .bounder import PlacingBounder
from .cells import Lifting
from .placing import Placing
from .rows import BinaryRows

# A root of so many cells takes about two seconds, and a proof needs hundreds of such nodes.
MOST_CELLS = 600


def with_lifted_bound(
    engines: Engines, placing: Placing, lifting: Callable[[], Lifting], is_favoured: bool = False
) -> Engines:
    shared = cache(lifting)
    return with_dear_bound(
        engines,
        "the semidefinite bound on binaries",
        lambda: PlacingBounder(placing, shared()),
        (warm_up,),
        is_favoured,
    )


def warm_up() -> None:
    """Compiles every kernel of the bound."""
    G = np.array([[1.0, 2, 3, 5], [1, 1, 1, 1]])
    rows, fixed = BinaryRows(G, np.array([4.0, 2]), np.array([7.0, 2]), None), np.full(4, FREE)
    binaries, start = Binaries(np.ones((4, 4)), np.arange(4.0), 0.0, rows), None
    rows.propagate(fixed.copy())
    for _ in range(2):
        relaxation = binaries.relaxation(fixed, start)
        list(Bounding(relaxation, lambda: math.inf).run(for_its_own_sake=True))
        start = relaxation.warm_start()
        start = start and start._replace(prices=np.ones(len(rows)))
    # The kinds of cut that this small problem does not call for.
    cuts, X, seen = relaxation.cuts, np.zeros((1, 1), np.float32), np.ones(1, bool)
    add_pairs(cuts, len(cuts), X, -1.0, seen)
    add_products(cuts, len(cuts), X, 0, 0, np.ones(0), seen)
