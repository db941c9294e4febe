"""Adds constraints to a case. Most leave the point `hidden` feasible, and some leave none."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from .case import Case, MoveLimits
from .chance import between, pick, weighted
from .drawing import Drawing
from .shapes import Shape


def equality(d: Drawing) -> None:
    """Wide coefficients leave few points, which the search is unlikely to find."""
    g = d.coefficients(pick(d.rng, [3, 30, 100, 1000]))
    d.add(g, d.at_hidden(g), d.at_hidden(g))


def inequality(d: Drawing) -> None:
    d.add_around_hidden(d.coefficients(pick(d.rng, [1, 1, 5])))


def one_position(d: Drawing) -> None:
    g, position = np.zeros_like(d.case.linear), d.position()
    g[position] = d.coefficients(3)[position]
    d.add_around_hidden(g)


def narrow_range(d: Drawing) -> None:
    """Around another point, so that it may or may not leave any."""
    g = d.coefficients(5)
    at = d.case.activity(g, d.rng.permutation(d.hidden))
    d.add(g, at - 1, at + 1)


def contradiction(d: Drawing) -> None:
    g = d.coefficients(3)
    at = d.at_hidden(g)
    if d.rng.random() < 0.5:
        d.add(2 * g, 2 * at + 1, 2 * at + 1)
    else:
        d.add(g, ub=at)
        d.add(g, lb=at + 1)


def big_m_row(d: Drawing) -> None:
    g = d.coefficients(3)
    room = 10**12 // (1 + int(np.abs(d.case.by_label(g)).max()))
    g[d.position()] *= max(1, min(10 ** between(d.rng, 4, 9), room))
    d.add_around_hidden(g)


def pairs(d: Drawing) -> None:
    listed = np.argwhere(d.rng.random((d.free, len(d.case.room))) < pick(d.rng, [0.05, 0.2, 0.5]))
    d.case.forbidden += [(position, label) for position, label in listed.tolist()]
    if d.case.levels is None and d.rng.random() < 0.4:
        position = d.position()
        d.case.fixed[position] = int(d.hidden[position])


def precedence(d: Drawing) -> None:
    """Rules that `hidden` keeps, with lags or without."""
    lags = d.rng.random() < 0.3
    for _ in range(between(d.rng, 1, min(d.free, 10))):
        g = d.difference(d.position(), d.position())
        g = -g if d.at_hidden(g) > 0 else g
        at = d.at_hidden(g)
        d.add(g, pick(d.rng, [at, -np.inf]) if lags else -np.inf, at if lags else max(at, -1))


def cycle(d: Drawing) -> None:
    """Differences around a ring. Their limits sum to about 0, where it starts to be feasible."""
    ring = d.rng.permutation(d.free)[: between(d.rng, 2, 5)].tolist()
    for first, second in zip(ring, [*ring[1:], ring[0]], strict=True):
        g = d.difference(first, second) * (factor := pick(d.rng, [1, 1, 2, 3]))
        d.add(g, ub=pick(d.rng, [-1, 0, *[d.at_hidden(g) + factor - 1] * 3]))


def parity(d: Drawing) -> None:
    """Coefficients that agree modulo a number, so that the known total decides."""
    modulus, steps = pick(d.rng, [2, 2, 3, 4]), d.rng.integers(-1, 1, d.case.n)
    steps[d.free :] = 0
    g = d.on_values(1 + modulus * steps)
    at = pick(d.rng, [0, d.at_hidden(g), d.at_hidden(g), d.at_hidden(g) + 1])
    d.add(g, at, at)


def on_the_objective(d: Drawing) -> None:
    if np.abs(d.case.by_label(d.case.linear)).max() < 10**9:
        g = d.case.linear * pick(d.rng, [1, 1, -2])
        d.add_around_hidden(g)


def head_count(d: Drawing) -> None:
    """How many of some items are on some sites, or the sum of some positions."""
    chosen = (d.rng.random(d.case.n) < 0.4) & (np.arange(d.case.n) < d.free)
    g = chosen.astype(np.int64)
    if d.case.levels is None:
        g = np.outer(g, d.rng.random(len(d.case.room)) < 0.5)
    d.add(g, lb=d.at_hidden(g) + pick(d.rng, [0, 0, 1]))


def moves(d: Drawing) -> None:
    if d.free < d.case.n or d.case.has_groups:  # a move within a group would count too
        return
    n, current = d.case.n, pick(d.rng, [d.hidden, d.rng.permutation(d.hidden)])
    few, many = between(d.rng, 0, 5), between(d.rng, max(0, n - 3), n)
    limits = [(None, few), (None, few), (None, many), (1, None), (many, None), (few, few + 1)]
    d.case.moves.append(MoveLimits(current, *pick(d.rng, limits)))


KINDS: dict[Callable[[Drawing], None], float] = {
    equality: 6,
    inequality: 6,
    one_position: 2,
    narrow_range: 1,
    contradiction: 0.4,
    big_m_row: 1,
    pairs: 3,
    precedence: 3,
    cycle: 1,
    parity: 1,
    on_the_objective: 0.7,
    head_count: 1,
    moves: 4,
}


def constrain(rng: Generator, case: Case, hidden: Ints, shape: Shape) -> None:
    drawing = Drawing(rng, case, hidden, case.n - shape.twins)
    if shape.most_moves is not None:
        case.moves.append(MoveLimits(hidden, at_most=shape.most_moves))
    for _ in range(pick(rng, [0, 0, 1, 1, 1, 1, 2, 2, 3])):
        weighted(rng, KINDS)(drawing)
