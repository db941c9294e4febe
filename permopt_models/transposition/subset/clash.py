"""Finds sides that rule a node out only together, which needs no incumbent.

At the fractional choice that breaks the sides least, the violations are the weights of a sum of
sides that no choice meets, if there is one. The descent only proposes them; a sort decides.
"""

import numpy as np

from ...models.arrays import Floats
from ..engine import FREE, Labels
from ..kernels.jit import kernel
from .choice import Choice

# About a millisecond at a node. A clash that is missed shows further down.
_MOST_STEPS, _MOST_PRODUCTS, _MOMENTUM = 100, 2_000_000, 0.8


def clashing_weights(choice: Choice, guess: Floats | None = None) -> Floats | None:
    """On the sides, if no choice meets their sum: on one alone, as guessed, or as found here."""
    if not len(choice.room):
        return None
    if (excess := choice.least_excess()).max() > 0:
        return np.asarray(np.arange(len(excess)) == excess.argmax(), np.float64)
    if len(choice.room) == 1:
        return None
    if guess is not None and _is_unmet(choice, guess):
        return guess
    weights = _least_violations(choice)
    return weights if _is_unmet(choice, weights) else None


def _is_unmet(choice: Choice, weights: Floats) -> bool:
    least = np.sort(weights @ choice.sides)[: choice.picks].sum()
    return bool(least > weights @ choice.room)


def _least_violations(choice: Choice) -> Floats:
    count, m = choice.sides.shape
    mean = choice.sides.mean(axis=1)
    G = choice.sides - mean[:, None]
    lengths = np.linalg.norm(G, axis=1) + 1e-9 * np.abs(mean) + 1e-100
    room, violation = (choice.room - choice.picks * mean) / lengths, np.zeros(count)
    steps = min(_MOST_STEPS, 1 + _MOST_PRODUCTS // G.size)
    points = np.full((3, m), choice.picks / m)
    _descend(G / lengths[:, None], room, choice.picks, steps, points, violation)
    return np.asarray(violation / lengths)


def rules_out(sides: Floats, room: Floats, labels: Labels, ones: int) -> bool:
    """Whether no 0/1 vector u with these labels and this sum meets `sides u <= room`."""
    free, taken = np.flatnonzero(labels == FREE), labels == 1
    picks, none = ones - int(np.count_nonzero(taken)), room[:0]
    choice = Choice(free, picks, 1, 0.0, none, none, sides.take(free, axis=1), room - sides @ taken)
    return clashing_weights(choice) is not None


@kernel
def _descend(
    G: Floats, room: Floats, count: int, steps: int, points: Floats, violation: Floats
) -> None:
    """Projected gradient steps on the squared violations, of the count too, within [0, 1]."""
    trial, last, gradient = points[0], points[1], points[2]
    m = len(trial)
    for _ in range(steps):
        surplus, worst = -float(count), 0.0
        for i in range(m):
            surplus += trial[i]
        for i in range(m):
            gradient[i] = surplus / m
        for side in range(len(room)):
            excess = -room[side]
            for i in range(m):
                excess += G[side, i] * trial[i]
            violation[side] = max(0.0, excess)
            worst = max(worst, excess)
            for i in range(m if excess > 0 else 0):
                gradient[i] += excess / len(room) * G[side, i]
        if worst == 0:
            return
        for i in range(m):
            new = min(max(trial[i] - gradient[i], 0.0), 1.0)
            trial[i], last[i] = new + _MOMENTUM * (new - last[i]), new
