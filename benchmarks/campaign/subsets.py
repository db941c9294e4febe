"""Two values with the structures that tangents and flows are for.

A solve lists a model of the campaign's size at once, so those bounds are also called directly.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from permopt_models.models.arrays import Ints
from permopt_models.transposition.engine import Traversal
from permopt_models.transposition.ordering.problem import OrderingProblem
from permopt_models.transposition.plan import Plan
from permopt_models.transposition.subset.cuts.graph import arc_count
from permopt_models.transposition.subset.engines import Bounds
from permopt_models.transposition.tree.best_first import BestFirst
from permopt_models.transposition.tree.warm_starts import WarmStarts

from . import matrices
from .case import Case
from .chance import between, pick
from .shapes import Shape


def structured(rng: Generator, shape: Shape) -> Case:
    levels = np.array([0, pick(rng, [1, 1, 3])]) - pick(rng, [0, 0, 1])
    structure = pick(rng, [spread, rounded_spread, covariance, cut, cut, dense_subgraph])
    c = rng.integers(-2, 3, shape.n) * pick(rng, [0, 0, 1])
    return Case(shape.room, structure(rng, shape.n), np.outer(levels, levels), c, levels)


def halves(rng: Generator) -> Shape:
    """A bisection may be its own complement."""
    half = between(rng, 3, 7)
    return Shape(2 * half, np.array([half, half]))


def many(rng: Generator) -> Shape:
    """Past enumeration, and large enough for a solve to look for structure."""
    n = between(rng, 34, 44)
    k = pick(rng, [n // 2, n // 3])
    return Shape(n, np.array([n - k, k]))


def spread(rng: Generator, n: int) -> Ints:
    """City-block distances, with points that coincide: convex, and only just."""
    points = rng.integers(pick(rng, [3, 30]), size=(n, between(rng, 1, 4)))
    return np.asarray(-np.abs(points[:, None] - points).sum(axis=2))


def rounded_spread(rng: Generator, n: int) -> Ints:
    points = rng.random((n, between(rng, 1, 6))) * pick(rng, [10, 1000])
    return np.asarray(-np.linalg.norm(points[:, None] - points, axis=2).round(), np.int64)


def covariance(rng: Generator, n: int) -> Ints:
    return matrices.low_rank(rng, n) + np.diag(rng.integers(0, 9, n))


def dense_subgraph(rng: Generator, n: int) -> Ints:
    edges = np.triu(rng.random((n, n)) < pick(rng, [2, 4]) / n, 1)
    weights = edges * rng.integers(1, pick(rng, [2, 2, 10]), (n, n))
    return np.asarray(-weights - weights.T)


def cut(rng: Generator, n: int) -> Ints:
    Q = dense_subgraph(rng, n)
    return np.asarray(Q - np.diag(Q.sum(axis=1)))


def cheap_traversals(plan: Plan) -> list[Callable[[], Traversal]]:
    """Each that is valid for the problem, whether a solve would choose it or not."""
    problem = plan.problem
    if not isinstance(problem, OrderingProblem) or len(problem.levels) != 2:
        return []
    bounds = Bounds(problem)
    bounders = [bounds.by_tangents, *([] if arc_count(problem) is None else [bounds.by_flows])]
    return [partial(BestFirst, each(), WarmStarts()) for each in bounders]
