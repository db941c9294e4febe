"""Draws a case without constraints: a structured objective, and then a twist to it."""

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints

from . import matrices
from .case import Case
from .chance import between, pick, weighted
from .shapes import Shape

LARGEST_ENTRY, LARGEST_SUM = 2**52, 2**60  # what a model takes, and what the oracle can add


def ordering(rng: Generator, shape: Shape) -> Case:
    count = len(shape.room)
    steps = rng.integers(1, pick(rng, [2, 2, 4, 12]), count)
    levels = steps.cumsum() - pick(rng, [0, 1, count])
    # Root bounds are tight for a linear objective, so any slip in their use shows there.
    structure = pick(rng, (*matrices.EXACT * 2, *matrices.NOISY, *[matrices.zero] * 2))
    Q, noisy = structure(rng, shape.n) * pick(rng, [1, 1, -1]), structure in matrices.NOISY
    if noisy:
        levels = np.arange(1, count + 1)
    size = pick(rng, [0, 0, 1, 20] if Q.any() else [1, 1, 3, 20])
    c = rng.integers(pick(rng, [0, -size]), size + 1, shape.n) * (10**9 if noisy else 1)
    return Case(shape.room, Q, np.outer(levels, levels), c, levels, noisy=noisy)


def assignment(rng: Generator, shape: Shape) -> Case:
    structure, sites = pick(rng, (*matrices.EXACT * 2, *matrices.NOISY)), len(shape.room)
    flow, distance = structure(rng, shape.n), pick(rng, matrices.EXACT[:-1])(rng, sites)
    cost = rng.integers(0, pick(rng, [1, 1, 2, 30]), (shape.n, sites))
    return Case(shape.room, flow, distance, cost, noisy=structure in matrices.NOISY)


def groups(rng: Generator, shape: Shape) -> Case:
    """Likings, totals to balance and classes to mix, or any flows and distances."""
    case, n = assignment(rng, shape), shape.n
    if case.noisy or rng.random() < 0.25:
        return case
    classes = rng.integers(3, size=n)
    parts = [matrices.low_rank(rng, n), matrices.sparse(rng, n), classes[:, None] == classes]
    case.flow = sum(pick(rng, [0, 1, 1, 5]) * part for part in parts)
    case.distance = matrices.identity(rng, len(shape.room))
    case.linear = case.linear * pick(rng, [0, 0, 1])
    return case


def rank_one(rng: Generator, shape: Shape) -> Case:
    """An assignment that the solver may turn into an ordering."""
    case = assignment(rng, shape)
    by_item, by_site = rng.integers(-3, 4, shape.n), rng.integers(-3, 4, len(shape.room))
    if rng.random() < 0.3:
        by_item, by_site = by_item % 2, by_site % 2
    if case.noisy or rng.random() < 0.5:
        case.distance = np.outer(by_site, by_site) * pick(rng, [1, -1, 3])
    else:
        case.flow = np.outer(by_item, by_item)
    case.linear = np.outer(by_item, by_site) * pick(rng, [0, 0, 1])
    return case


def twist(rng: Generator, case: Case, hidden: Ints) -> str:
    """Changes the case in place, and says how. The point `hidden` pays no penalty."""
    if case.noisy:
        return "noise"
    twists = {None: 0.6, near_ties: 0.1, heavy_block: 0.12, big_m: 0.1, outlier: 0.08}
    if (chosen := weighted(rng, twists)) is None:
        return "plain"
    chosen(rng, case, hidden)
    return chosen.__name__.replace("_", " ")


def near_ties(rng: Generator, case: Case, hidden: Ints) -> None:
    weight = _weight(rng, case, most_digits=7)
    case.flow = weight * case.flow + matrices.sparse(rng, case.n)
    case.linear = weight * case.linear + rng.integers(0, 2, case.linear.shape)


def heavy_block(rng: Generator, case: Case, hidden: Ints) -> None:
    """All pairs across a cut of the positions weigh the same, and much."""
    cut = between(rng, 1, min(5, case.n))
    case.flow[:cut, cut:] = pick(rng, [-1, 1]) * between(rng, 1, 9) * _weight(rng, case)


def big_m(rng: Generator, case: Case, hidden: Ints) -> None:
    """A penalty: a square that can be 0, or a price on some pairs."""
    weight = _weight(rng, case)
    if case.levels is None:
        dear = rng.random(case.linear.shape) < 0.3
        dear[np.arange(case.n), hidden] = False
        case.linear = case.linear + weight * dear
        return
    g = rng.integers(-2, 3, case.n)
    case.flow = case.flow + weight * np.outer(g, g)
    case.linear = case.linear - 2 * weight * case.activity(g, hidden) * g


def outlier(rng: Generator, case: Case, hidden: Ints) -> None:
    """One value, or one distance, is far from the rest."""
    if case.levels is None:
        case.distance[tuple(rng.integers(len(case.room), size=2))] = _weight(rng, case)
        return
    case.levels[-1] += 10 ** between(rng, 3, 7 if case.flow.any() else 10)
    case.distance = np.outer(case.levels, case.levels) * case.flow.any()


def make_twins(case: Case, count: int) -> None:
    """Makes the last positions interchangeable in the objective."""
    like = np.minimum(np.arange(case.n), case.n - count)
    among_them, own = case.flow[-1, -2], case.flow.diagonal()[like]
    case.flow = case.flow[like[:, None], like]
    case.flow[-count:, -count:] = among_them
    np.fill_diagonal(case.flow, own)
    case.linear = case.linear[like]


def _weight(rng: Generator, case: Case, most_digits: int = 11) -> int:
    size = 40 * case.n**2 * max(1, int(np.abs(case.distance).max()))
    most = min(LARGEST_SUM // size, LARGEST_ENTRY // (2000 * case.n))
    return min(10 ** between(rng, 2, most_digits), most)
