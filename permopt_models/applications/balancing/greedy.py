"""Starts for the solver: exchanges in turn, each the one that gains most for its moves."""

from collections.abc import Iterator

import numpy as np

from ...models.arrays import Ints
from .rotor import Rotor

MOST_UNMOVED, MOST_STEPS = 300, 400
FREE = 1e-3  # the moves charged for exchanging two blades that have both moved already


def greedy_steps(rotor: Rotor, start: Ints) -> Iterator[Ints]:
    """Arrangements with ever smaller residuals, which keep the locks and removals of `start`."""
    blades, moments = start.copy(), rotor.moments - rotor.moments.mean()
    residual = rotor.own_moment + rotor.moments[blades] @ rotor.turns
    loose = np.flatnonzero(~np.isin(blades, [*rotor.locked, *rotor.barred]))
    for _ in range(MOST_STEPS if len(loose) else 0):
        moved = blades[loose] != loose
        # On a large rotor, only the blades that pull most along the residual are worth moving.
        pull = (moments[blades[loose]] * rotor.turns[loose] * np.conj(residual)).real
        ranked = np.argsort(-np.where(moved, np.inf, pull))[: MOST_UNMOVED + moved.sum()]
        places, unmoved = loose[ranked], (~moved[ranked]).astype(np.float64)
        held, turns = moments[blades[places]], rotor.turns[places]
        after = residual - np.subtract.outer(held, held) * np.subtract.outer(turns, turns)
        gain = abs(residual) - rotor.rounding - np.abs(after)
        gain /= np.add.outer(unmoved, unmoved) + FREE
        one, other = np.unravel_index(gain.argmax(), gain.shape)
        if gain[one, other] <= 0:
            return
        blades[places[[one, other]]] = blades[places[[other, one]]]
        residual = after[one, other]
        yield blades.copy()
