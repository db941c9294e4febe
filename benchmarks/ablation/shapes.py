"""Seeded models for the parts of the solver that no library or shared shape reaches."""

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.optimize import LinearConstraint
from scipy.sparse.csgraph import laplacian
from scipy.spatial import Delaunay

from permopt_models import AssignmentModel, Model, Moves
from permopt_models.formats.families import dense

GROUP_SIZE = 6


def likings(rng: Generator, n: int) -> AssignmentModel:
    """Groups with the most liking within them."""
    return _groups(-np.triu(rng.integers(10, size=(n, n)), 1), GROUP_SIZE)


def triples(rng: Generator, n: int) -> AssignmentModel:
    """`likings`, in groups of three."""
    return _groups(-np.triu(rng.integers(10, size=(n, n)), 1), 3)


def couples(rng: Generator, n: int) -> AssignmentModel:
    """`likings`, where everyone has a partner who matters far more than the rest."""
    partners = 100 * _same(np.arange(n) // 2)
    return _groups(-np.triu(rng.integers(10, size=(n, n)) + partners, 1), GROUP_SIZE)


def columns(rng: Generator, n: int) -> AssignmentModel:
    """Groups of 20, or four if that is more, with even totals in three columns of numbers."""
    values = rng.normal(size=(n, 3))
    values -= values.mean(axis=0)
    return _groups(values @ values.T, min(20, n // 4))


def capacities(rng: Generator, n: int) -> AssignmentModel:
    """`likings`, where no group may weigh over 2 % more than the average."""
    weights, group = rng.integers(10, 100, n), np.arange(n) // GROUP_SIZE
    loads = [np.outer(weights, group == each).ravel() for each in np.unique(group)]
    rows = LinearConstraint(loads, ub=1.02 * weights.mean() * GROUP_SIZE)
    return _groups(-np.triu(rng.integers(10, size=(n, n)), 1), GROUP_SIZE, constraints=rows)


def budgets(rng: Generator, n: int) -> AssignmentModel:
    """Dense flows on a grid, under three budgets that a random assignment is far from meeting."""
    return _with_budgets(rng, np.triu(rng.integers(10, size=(n, n)), 1))


def wiring(rng: Generator, n: int) -> AssignmentModel:
    """`budgets`, with sparse flows."""
    return _with_budgets(rng, np.triu(rng.random((n, n)) < 5 / n, 1).astype(int))


def placement(rng: Generator, n: int) -> AssignmentModel:
    """A planar mesh, to be laid on a grid."""
    return AssignmentModel(_triangulation(rng, n), _grid(n))


def mesh(rng: Generator, n: int) -> Model:
    """Seriation of a planar mesh."""
    return Model(np.arange(n), sparse.csr_array(laplacian(_triangulation(rng, n))))


def moves(rng: Generator, n: int) -> Model:
    """`dense`, within n / 10 moves of a given ordering."""
    free = dense(rng, n)
    limit = Moves(rng.permutation(free.values), at_most=n // 10)
    return Model(free.values, free.Q, free.c, constraints=limit)


def cut(rng: Generator, n: int) -> Model:
    """Halves of a random graph of mean degree 8, which has no narrow place for flows to find."""
    W = np.triu(rng.random((n, n)) < 8 / n, 1).astype(int)
    return Model(np.arange(n) < n // 2, laplacian(W + W.T))


def _same(classes: np.ndarray) -> np.ndarray:
    return (classes[:, None] == classes).astype(int)


def _groups(flow: np.ndarray, size: int, **more: object) -> AssignmentModel:
    return AssignmentModel(flow, _same(np.arange(len(flow)) // size), **more)


def _grid(n: int) -> np.ndarray:
    y, x = np.divmod(np.arange(n), int(n**0.5))
    return abs(y[:, None] - y) + abs(x[:, None] - x)


def _with_budgets(rng: Generator, flow: np.ndarray) -> AssignmentModel:
    n = len(flow)
    prices = LinearConstraint(rng.integers(100, size=(3, n * n)), ub=40 * n)
    return AssignmentModel(flow, _grid(n), constraints=prices)


def _triangulation(rng: Generator, n: int) -> sparse.csr_array:
    start, neighbours = Delaunay(rng.random((n, 2))).vertex_neighbor_vertices
    return sparse.csr_array((np.ones(len(neighbours)), neighbours, start))


SHAPES = {
    shape.__name__: shape
    for shape in (
        likings,
        triples,
        couples,
        columns,
        capacities,
        budgets,
        wiring,
        placement,
        mesh,
        moves,
        cut,
    )
}
