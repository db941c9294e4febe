"""Seeded models where a MIP solver is at home, each beside the program its user would write.

Every program minimizes over binaries, and has the model's optimum.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, Model
from permopt_models.models.arrays import Array
from permopt_models.models.assignment_model import AnyModel

Rows = tuple[Any, Any, Any]  # a matrix, which may leave out the last columns; lb; ub


class Program(NamedTuple):
    cost: Array
    rows: list[Rows]
    constant: int = 0

    def stacked(self) -> Rows:
        blocks, lower, upper = [], [], []
        for A, lb, ub in self.rows:
            block = sparse.csr_array(A if sparse.issparse(A) else np.atleast_2d(A))
            block.resize(block.shape[0], len(self.cost))
            blocks.append(block)
            lower.append(np.broadcast_to(np.asarray(lb, float), block.shape[0]))
            upper.append(np.broadcast_to(np.asarray(ub, float), block.shape[0]))
        return sparse.vstack(blocks, format="csr"), np.concatenate(lower), np.concatenate(upper)


Duel = tuple[AnyModel, Program]


def _rows_of(terms: list[list[tuple[int, int]]], columns: int) -> Any:
    """A row for each list of (column, coefficient)."""
    entries = [(r, j, a) for r, row in enumerate(terms) for j, a in row]
    r, j, a = zip(*entries, strict=True)
    return sparse.csr_array((a, (r, j)), shape=(len(terms), columns))


def _each_once(items: int, places: int, seats: int = 1) -> list[Rows]:
    return [
        (sparse.kron(sparse.eye_array(items), np.ones((1, places))), 1, 1),
        (sparse.kron(np.ones((1, items)), sparse.eye_array(places)), seats, seats),
    ]


def _subset(k: int, c: Array, G: Any, lb: Any = -np.inf, ub: Any = np.inf, Q: Any = None) -> Duel:
    """Choose k. Q is strictly upper triangular. A product gets the half of its hull that binds."""
    n, rows = len(c), [(G, lb, ub)]
    model = Model(np.arange(n) < k, Q, c, constraints=[LinearConstraint(*row) for row in rows])
    rows.append((np.ones(n), k, k))
    if Q is None:
        return model, Program(c, rows)
    pairs = list(zip(*np.nonzero(Q), strict=True))
    width = n + len(pairs)
    above = [[(i, 1), (j, 1), (n + e, -1)] for e, (i, j) in enumerate(pairs) if Q[i, j] > 0]
    below = [
        [(n + e, 1), (end, -1)] for e, (i, j) in enumerate(pairs) if Q[i, j] < 0 for end in (i, j)
    ]
    rows += [
        (_rows_of(terms, width), -np.inf, top) for terms, top in ((above, 1), (below, 0)) if terms
    ]
    return model, Program(np.concatenate([c, Q[np.nonzero(Q)]]), rows)


def _linear_ordering_of_values(c: Array, G: Array, lb: Any, ub: Any) -> Duel:
    values = np.arange(1, len(c) + 1)
    rows = [*_each_once(len(c), len(c)), (sparse.kron(G, values[None]), lb, ub)]
    return Model(values, None, c, constraints=LinearConstraint(G, lb, ub)), Program(
        np.outer(c, values).ravel(), rows
    )


def quotas(rng: Generator, n: int) -> Duel:
    """A quarter of n items at least cost, with four totals to meet exactly."""
    G = rng.integers(0, 6, (4, n))
    totals = G @ rng.permutation(np.arange(n) < n // 4)
    return _subset(n // 4, rng.integers(1, 100, n), G, totals, totals)


def budgets(rng: Generator, n: int) -> Duel:
    """The most valuable tenth of n items under five budgets."""
    G = rng.integers(1, 100, (5, n))
    return _subset(n // 10, -(G.mean(0).astype(int) + rng.integers(0, 50, n)), G, ub=4 * n)


def cover(rng: Generator, n: int) -> Duel:
    """The cheapest fifth of n candidates that has each of n / 2 skills."""
    G = (rng.random((n // 2, n)) < 6 / n) | (np.arange(n) == rng.integers(n // 5, size=(n // 2, 1)))
    return _subset(n // 5, rng.integers(1, 100, n), G.astype(int), lb=1)


def rivals(rng: Generator, n: int) -> Duel:
    """The most valuable quarter of n items, of which 2 n pairs exclude each other."""
    G = _rows_of([[(i, 1) for i in rng.choice(n, 2, replace=False)] for _ in range(2 * n)], n)
    return _subset(n // 4, -rng.integers(1, 100, n), G, ub=1)


def synergies(rng: Generator, n: int) -> Duel:
    """A third of n projects under a budget; each helps or hinders about four others."""
    Q = np.triu(rng.integers(-50, 51, (n, n)) * (rng.random((n, n)) < 4 / n), 1)
    return _subset(n // 3, -rng.integers(1, 60, n), rng.integers(1, 50, n), ub=7 * n, Q=Q)


def resources(rng: Generator, n: int) -> Duel:
    """A linear assignment under three budgets."""
    cost, G = rng.integers(1, 100, (n, n)), rng.integers(1, 100, (3, n * n))
    model = AssignmentModel(
        np.zeros((n, n)), np.zeros((n, n)), cost, constraints=LinearConstraint(G, ub=25 * n)
    )
    return model, Program(cost.ravel(), [*_each_once(n, n), (G, -np.inf, 25 * n)])


def projects(rng: Generator, n: int) -> Duel:
    """n students to projects of five by their wishes, each with one or two of the leaders."""
    groups, leads = n // 5, np.arange(n) < 0.3 * n
    wish = np.argsort(np.argsort(rng.normal(size=(n, groups)) + rng.normal(size=groups))) ** 2
    seats = LinearConstraint(
        sparse.kron(leads[None] * 1, np.kron(np.eye(groups), np.ones(5))), 1, 2
    )
    model = AssignmentModel(
        np.zeros((n, n)), np.zeros((n, n)), wish.repeat(5, axis=1), constraints=seats
    )
    return model, Program(
        wish.ravel(), [*_each_once(n, groups, 5), (np.kron(leads * 1, np.eye(groups)), 1, 2)]
    )


def jobs(rng: Generator, n: int) -> Duel:
    """Unit jobs by least weighted completion time, under about n precedence rules."""
    first, second = np.nonzero(np.triu(rng.random((n, n)) < 2 / n, 1))
    G = np.eye(n, dtype=int)[first] - np.eye(n, dtype=int)[second]
    return _linear_ordering_of_values(rng.integers(1, 100, n), G, -np.inf, -1)


def totals(rng: Generator, n: int) -> Duel:
    """A linear cost on 1..n, with four weighted totals that must reach their means."""
    G = rng.integers(0, 10, (4, n))
    return _linear_ordering_of_values(rng.integers(0, 100, n), G, G.sum(1) * (n + 1) // 2, np.inf)


def ranking(rng: Generator, n: int) -> Duel:
    """The order of n teams that contradicts the fewest results of a noisy tournament."""
    strength = rng.normal(size=n)
    wins = np.triu(rng.binomial(5, 1 / (1 + np.exp(strength - strength[:, None]))), 1)
    wins += np.tril(5 - wins.T, -1)
    column = {pair: e for e, pair in enumerate(itertools.combinations(range(n), 2))}
    cycles = [
        [(column[i, j], 1), (column[j, k], 1), (column[i, k], -1)]
        for i, j, k in itertools.combinations(range(n), 3)
    ]
    upper = np.triu_indices(n, 1)
    program = Program(
        wins.T[upper] - wins[upper], [(_rows_of(cycles, len(column)), 0, 1)], wins[upper].sum()
    )
    return AssignmentModel(wins, np.tril(np.ones((n, n)), -1)), program


def friends(rng: Generator, n: int) -> Duel:
    """Tables of eight, and as many as can be of 1.2 n wishes to sit together."""
    groups, table = n // 8, np.arange(n) // 8
    pairs = sorted({tuple(sorted(rng.choice(n, 2, replace=False))) for _ in range(int(1.2 * n))})
    flow = np.zeros((n, n), int)
    flow[tuple(zip(*pairs, strict=True))] = 1
    split = [
        [(i * groups + g, 1), (j * groups + g, -1), (n * groups + e, -1)]
        for e, (i, j) in enumerate(pairs)
        for g in range(groups)
    ]
    cost = np.concatenate([np.zeros(n * groups, int), np.ones(len(pairs), int)])
    program = Program(cost, [*_each_once(n, groups, 8), (_rows_of(split, len(cost)), -np.inf, 0)])
    return AssignmentModel(flow, table[:, None] != table), program


SHAPES: dict[str, Callable[[Generator, int], Duel]] = {
    f.__name__: f
    for f in (
        quotas, budgets, cover, rivals, synergies, resources, projects, jobs, totals, ranking,
        friends,
    )
}  # fmt: skip


def make(shape: str, n: int, seed: int = 0) -> Duel:
    return SHAPES[shape](np.random.default_rng([seed, n]), n)
