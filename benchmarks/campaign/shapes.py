"""How many positions a case has, and which labels. Few points keep the oracle quick."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from .chance import between, pick, weighted

# Most cases have at most the usual number of points, and a few up to a thousand times as many.
MORE_POINTS = {1: 0.95, 10: 0.047, 100: 0.0029, 1000: 0.0001}
USUAL_POINTS = 8_000
DISTINCT_VALUES = {1: 8, 10: 9, 100: 10, 1000: 11}


class Shape(NamedTuple):
    n: int
    room: Ints
    twins: int = 0  # this many of the last positions are interchangeable
    most_moves: int | None = None


def distinct(rng: Generator) -> Shape:
    return _each_once(DISTINCT_VALUES[weighted(rng, MORE_POINTS)])


def twins(rng: Generator) -> Shape:
    n, most = pick(rng, [8, 9, 10, 11, 11, 12, 14, 18]), _most_points(rng)
    others = max(k for k in range(min(n - 1, 7)) if math.perm(n, k) <= most)
    return _each_once(n)._replace(twins=n - between(rng, 2, others))


def repeats(rng: Generator) -> Shape:
    n, most = pick(rng, [8, 9, 10, 11, 12, 13, 16, 24]), _most_points(rng) * 2
    room = 1 + rng.multinomial(n - (labels := between(rng, 3, 6)), np.full(labels, 1 / labels))
    while math.factorial(n) > most * math.prod(map(math.factorial, room.tolist())):
        common, giver = np.argsort(-room)[:2]
        room[common] += 1
        room[giver] -= 1
        room = room[room > 0]
    return Shape(n, room)


def two_values(rng: Generator) -> Shape:
    n, most = between(rng, 8, 24), _most_points(rng)
    largest = max(k for k in range(n // 2 + 1) if math.comb(n, k) <= most)
    k = between(rng, largest - 1, largest)
    return Shape(n, rng.permutation([k, n - k]))


def sites(rng: Generator) -> Shape:
    count = pick(rng, [6, 7, 7, 7, 8]) if weighted(rng, MORE_POINTS) < 100 else 9
    return _each_once(count)._replace(n=count - pick(rng, [0, 0, 0, 1, 2]))


def groups(rng: Generator) -> Shape:
    if rng.random() < 0.4:
        return repeats(rng)
    count, size = pick(rng, [(2, 5), (2, 7), (3, 2), (3, 3), (3, 4), (4, 2), (5, 2)])
    return Shape(count * size - pick(rng, [0, 0, 0, 1]), np.full(count, size))


def few_moves(rng: Generator) -> Shape:
    return _each_once(between(rng, 9, 13))._replace(most_moves=pick(rng, [2, 3, 3]))


def tiny(rng: Generator) -> Shape:
    """What the MIP solvers prove in a tenth of a second."""
    return _each_once(pick(rng, [1, 2, 3, 4, 4, 4, 5, 5]))


def tiny_repeats(rng: Generator) -> Shape:
    labels = between(rng, 1, 3)
    room = rng.integers(1, 1 + 6 // labels, labels)
    return Shape(int(room.sum()), room)


def large(rng: Generator) -> Shape:
    """Past enumeration."""
    if rng.random() < 0.3:
        return Shape(n := between(rng, 26, 32), np.array([n - n // 3, n // 3]))
    return _each_once(between(rng, 12, 13))


def many_sites(rng: Generator) -> Shape:
    """Past enumeration."""
    return _each_once(between(rng, 10, 11))


def _each_once(n: int) -> Shape:
    return Shape(n, np.ones(n, np.int64))


def _most_points(rng: Generator) -> int:
    return USUAL_POINTS * min(100, weighted(rng, MORE_POINTS))
