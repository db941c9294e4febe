"""The points within a few moves of a given one, described by what each move changes.

If position i goes from label p to a, and j from q to b, the objective changes by

    own[i, a] + own[j, b] + sum over layers of F[i, j] (D[a, b] - D[a, q] - D[p, b] + D[p, q])

and likewise for more movers, by each one and each pair. For an ordering, D[a, b] is the product of
the two levels.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ...constraints.move_limit import MoveLimit
from ...engine import Labels, Units


class Changes(NamedTuple):
    """What a problem form says of its objective and rows around the current point."""

    own: Floats  # by position and label; infinite for a pair that is ruled out
    flows: Floats
    distances: Floats
    spreads: Floats  # [t, a, b]: no less than the range of D[a, c] - D[b, c] over c
    magnitude: float
    # A move adds `linear[i, r] * (levels[new] - levels[old])` to row r. Further rows follow those,
    # and change as `tables[i, label, r]` does.
    levels: Floats
    linear: Floats
    tables: Floats
    room: Floats  # by row: the least and the most that it may change by, rounding allowed for


class Neighbourhood(NamedTuple):
    """Shared by threads. A position's *score* is the least that its move can add."""

    changes: Changes
    current: Labels
    moves: int
    must_move: Ints
    half_pair: Floats  # by position and label: half the least that any pair with it can add
    order: Ints  # the positions by score
    best_scores: Floats  # running sums of the scores in that order
    holder_start: Ints  # label a is held by `holders[holder_start[a] : holder_start[a + 1]]`
    holders: Ints
    holder_score: Floats  # by label: the least score of a holder that has to move
    spare: Ints  # by label: how many more positions could take it
    has_spare: bool


def neighbourhood_of(changes: Changes, move_limit: MoveLimit, counts: Ints) -> Neighbourhood:
    (current, moves), positions = move_limit, np.arange(len(move_limit.current))
    spare = counts - np.bincount(current, minlength=len(counts))
    own = changes.own if spare.any() else _less_potentials(changes.own, current)
    must_move = np.flatnonzero(np.isinf(own[positions, current]))
    own[positions, current] = np.inf
    strongest = np.abs(changes.flows).max(axis=2)
    half_pair = -np.einsum("ti,tia->ia", strongest, changes.spreads[:, current]) / 2
    scores = (own + max(moves - 1, 0) * half_pair).min(axis=1)
    order, holder_score = np.argsort(scores, kind="stable"), np.full(len(counts), np.inf)
    np.minimum.at(holder_score, current, scores)
    gains = np.concatenate([[0.0], np.minimum(scores[order], 0), np.zeros(moves + 1)])
    return Neighbourhood(
        changes=changes._replace(own=own),
        current=current,
        moves=moves,
        must_move=must_move,
        half_pair=np.ascontiguousarray(half_pair),
        order=order,
        best_scores=np.cumsum(gains),
        holder_start=np.concatenate([[0], np.cumsum(counts - spare)]),
        holders=order[np.argsort(current[order], kind="stable")],
        holder_score=holder_score,
        spare=spare,
        has_spare=bool(spare.any()),
    )


def margin_of(near: Neighbourhood, units: Units) -> float:
    """Covers the rounding in any value or bound. Floats may round by a part of their tolerance."""
    terms = len(near.current) + near.moves**2
    size = (1 + near.moves) * near.changes.magnitude + abs(near.best_scores[-1])
    rounding = float(32 * terms * EPSILON * size)
    return rounding if units.step or not units.provable else min(rounding, units.slack / 2)


def _less_potentials(own: Floats, current: Labels) -> Floats:
    """Where every label that is taken is also given up, a price on labels changes no total. The
    mean cost of a label is no gain of any one mover's."""
    finite: NDArray[np.bool_] = np.isfinite(own)
    price = np.where(finite, own, 0).sum(axis=0) / finite.sum(axis=0).clip(min=1)
    return np.asarray(own - price + price[current, None])
