"""Lists the good enough choices at a node, picking one position after another.

A candidate's *score* is its gain, given the picks so far, plus half of its least possible pairs
with the picks still to come. No choice costs less than the sum of its scores.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import kernel, subroutine
from ...tree.stack import Move
from ..choice import Choice

# A cost, not a choice: in the units that effort is counted in.
_WORK_OF_A_PICK, _WORK_OF_A_CANDIDATE = 40, 5


class _Data(NamedTuple):
    pairs: Floats
    shares: Floats  # [t, j]: half the sum of the t least pairs of j
    sides: Floats


class _Stack(NamedTuple):
    """Row r is for the time when r picks are still to come."""

    candidates: Ints  # sorted by score
    scores: Floats
    size: Ints  # how many candidates there are
    tried: Ints  # and how many of them have been picked in turn
    value: Floats
    room: Floats


class Listing:
    """Can be resumed after a pause or a find. The choice's count is at least 1."""

    def __init__(self, choice: Choice) -> None:
        m, count = len(choice.free), choice.picks
        others = choice.pairs.copy()
        others.flat[:: m + 1] = np.inf
        others.sort()
        shares = np.zeros((count, m))
        np.cumsum(others[:, : count - 1].T / 2, axis=0, out=shares[1:])
        self._data = _Data(choice.pairs, shares, choice.sides)
        self._stack = stack = _Stack(
            candidates=np.empty((count + 1, m), np.int64),
            scores=np.empty((count + 1, m)),
            size=np.zeros(count + 1, np.int64),
            tried=np.zeros(count + 1, np.int64),
            value=np.empty(count + 1),
            room=np.empty((count + 1, len(choice.room))),
        )
        scores = choice.gains + shares[-1]
        stack.candidates[-1] = order = scores.argsort(kind="stable")
        stack.scores[-1] = scores[order]
        stack.size[-1], stack.value[-1], stack.room[-1] = m, choice.value, choice.room
        self._to_come = count
        self.bound = choice.value + float(stack.scores[-1, :count].sum())
        self.state = Move.PAUSED

    def advance(self, limit: float, work: float) -> float:
        """Goes on to the next choice at or under the limit. Returns the work done."""
        self.state, self._to_come, done = _list(self._data, self._stack, self._to_come, limit, work)
        return done

    def chosen(self) -> Ints:
        rows = np.arange(1, len(self._stack.tried))
        return self._stack.candidates[rows, self._stack.tried[1:] - 1]


@kernel
def _list(data: _Data, stack: _Stack, r: int, limit: float, budget: float) -> tuple[Move, int, int]:
    candidates, scores, size, tried, value, room = stack
    work = 0
    while r < len(size):
        if work > budget:
            return Move.PAUSED, r, work
        at = tried[r]
        if at + r > size[r] or value[r] + _total(scores[r, at : at + r]) > limit:
            r += 1  # the later candidates have still larger scores
            continue
        tried[r] += 1
        pick, later = candidates[r, at], candidates[r, at + 1 : size[r]]
        work += _WORK_OF_A_PICK + (_WORK_OF_A_CANDIDATE + len(data.sides)) * len(later)
        value[r - 1] = value[r] + (scores[r, at] - data.shares[r - 1, pick])
        kept = 0
        if r > 1:
            old, new = scores[r, at + 1 :], scores[r - 1, : len(later)]
            pairs, before, after = data.pairs[pick], data.shares[r - 1], data.shares[r - 2]
            for place in range(len(later)):
                j = np.uint64(later[place])
                new[place] = old[place] + pairs[j] + (after[j] - before[j])
            kept = _shortlist(new, later, candidates[r - 1], r - 1, limit - value[r - 1])
            work += kept * kept // 4
        if kept >= r - 1 and _has_room(data.sides, room, r - 1, pick, candidates[r - 1, :kept]):
            if r == 1:
                return Move.FOUND, r, work
            r -= 1
            size[r], tried[r] = kept, 0
    return Move.FINISHED, r, work


@subroutine
def _total(numbers: Floats) -> float:
    total = 0.0
    for number in numbers:
        total += number
    return total


@subroutine
def _shortlist(scores: Floats, source: Ints, kept: Ints, count: int, allowance: float) -> int:
    """Sorts to the front the candidates that can be among `count` within the allowance."""
    for place in range(len(scores)):
        kept[place] = source[place]
        if place < count:
            _sink(scores, kept, place, place)
        elif scores[place] < scores[count - 1]:
            _sink(scores, kept, place, count - 1)
    highest = allowance - _total(scores[: count - 1])
    if scores[count - 1] > highest:
        return 0
    size = count
    for place in range(count, len(scores)):
        if scores[place] <= highest:
            _sink(scores, kept, place, size)
            size += 1
    return size


@subroutine
def _sink(scores: Floats, items: Ints, source: int, place: int) -> None:
    """Swaps an entry into `place`, and moves it on into the sorted entries before that."""
    score, item = scores[source], items[source]
    scores[source], items[source] = scores[place], items[place]
    while place > 0 and scores[place - 1] > score:
        scores[place], items[place] = scores[place - 1], items[place - 1]
        place -= 1
    scores[place], items[place] = score, item


@subroutine
def _has_room(sides: Floats, room: Floats, r: int, pick: int, candidates: Ints) -> bool:
    """Takes the pick off the room, and tells whether r of the candidates might still fit."""
    for side in range(len(sides)):
        room[r, side] = room[r + 1, side] - sides[side, pick]
        least, negative = np.inf, 0.0
        for j in candidates:
            least = min(least, sides[side, j])
            negative += min(0.0, sides[side, j])
        if room[r, side] < (max(r * least, negative) if r else 0.0):
            return False
    return True
