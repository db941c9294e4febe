"""Subsets with exclusions, knapsacks, capacities or a free count.

`now_and_then` gives a model of any size the chains, the listing of compatible choices and the
linear tree, and lets those lead.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints
from permopt_models.transposition.linear import engines as linear
from permopt_models.transposition.ordering import linear_form as of_orderings
from permopt_models.transposition.subset import linear_form as of_subsets
from permopt_models.transposition.subset.exclusions import traversal as listing
from permopt_models.transposition.tree.shared_race import Shares

from .case import Case, Row
from .chance import between, pick
from .shapes import Shape

SHARE_FORCED = 0.5
LEADING = Shares(0.9, 0.9, head_start=1.0)


@contextmanager
def now_and_then(rng: Generator) -> Iterator[None]:
    if rng.random() > SHARE_FORCED:
        yield
        return
    with (
        patch.multiple(linear, WORTH_A_PROGRAM=0.0, WITH_COSTS=LEADING, WITHOUT_COSTS=LEADING),
        patch.multiple(of_subsets, WITH_PRODUCTS=LEADING, MOST_PAIRS_PER_ITEM=100),
        patch.multiple(of_orderings, SHARES=LEADING),
        patch.multiple(listing, LEAST_SAVING=pick(rng, [-np.inf, np.inf])),
    ):
        yield


def items(rng: Generator) -> Shape:
    n = between(rng, 6, 14)
    k = between(rng, 2, n - 2)
    return Shape(n, np.array([n - k, k]))


def subset(rng: Generator, shape: Shape) -> Case:
    """Half of them end in idle positions."""
    n, real = shape.n, pick(rng, [shape.n, between(rng, 4, shape.n - 2)])
    levels = np.array([0, pick(rng, [1, 1, 3])]) - pick(rng, [0, 0, 1])
    Q, c = np.zeros((n, n), np.int64), np.zeros(n, np.int64)
    is_term = rng.random((real, real)) < pick(rng, [0, 0.15, 1])
    Q[:real, :real] = rng.integers(-9, 10, (real, real)) * is_term
    c[:real] = rng.integers(-9, pick(rng, [0, 10]), real) * pick(rng, [0, 1, 1, 1])
    case, chosen = Case(shape.room, Q, np.outer(levels, levels), c, levels), pick(rng, [1, 1, 0])

    def add(members: Ints, weights: Ints | int, least: float, most: float) -> None:
        """A row on how much of the weights is chosen."""
        g, step = np.zeros(n, np.int64), int(levels[chosen] - levels[1 - chosen])
        g[members] = np.sign(step) * weights
        base = int(g.sum() * levels[1 - chosen])
        case.rows.append(Row(g, base + abs(step) * least, base + abs(step) * most))

    for _ in range(pick(rng, [0, real // 2, real, 2 * real])):  # exclusions
        add(rng.choice(real, 2, replace=False), 1, -np.inf, 1)
    for members in np.array_split(np.arange(real), real // 2)[: pick(rng, [0, 0, 1, real])]:
        add(members, 1, pick(rng, [1, -np.inf]), 1)
    for _ in range(between(rng, 0, 3)):  # knapsacks, capacities and covers
        members = rng.choice(real, between(rng, 2, real), replace=False)
        weights = rng.integers(pick(rng, [1, 1, -5]), 10, len(members))
        half = int(weights.sum()) // 2
        add(members, weights, *pick(rng, [(-np.inf, half), (-np.inf, half), (half // 2, np.inf)]))
    return case
