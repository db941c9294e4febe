"""Each move scores truly: a cold walk never climbs, and ends where no such move descends."""

import itertools

import numpy as np
import pytest

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.assignment.search.annealing.shapes import as_line, as_ranking
from permopt_models.transposition.assignment.search.annealing.view import View
from permopt_models.transposition.assignment.search.annealing.walkers import (
    LineWalker,
    RankingWalker,
    SwapWalker,
)
from permopt_models.transposition.assignment.search.context import Context

SITES = 9


def between_places(kind, rng):
    x = rng.permutation(SITES) if rng.random() < 0.5 else 10 * rng.random(SITES)
    matrix = {
        "swap": rng.integers(-9, 10, (SITES, SITES)),
        "line": abs(x[:, None] - x),
        "ranking": x[:, None] < x,
    }[kind]
    return matrix * rng.choice([1, -3]) + rng.choice([0, 7])


def walker_for(kind, seed, with_row=False):
    rng = np.random.default_rng(seed)
    flipped = seed % 3 == 0
    n = SITES if flipped and kind != "swap" else SITES - seed % 2 * 2
    size = SITES if flipped else n
    graph = rng.integers(-3, 10, (size, size)) * (rng.random((size, size)) < rng.choice([0.2, 1]))
    special = between_places(kind, rng)
    flow, distance = (special[:n, :n], graph) if flipped else (graph, special)
    cost = rng.integers(30, size=(n, SITES)) * rng.integers(2)
    rows = Constraint(rng.integers(9, size=n * SITES), 3 * n, 4 * n) if with_row else ()
    model = AssignmentModel(
        flow, distance, cost, sense=["min", "max"][seed % 5 == 0], constraints=rows
    )
    terms = assignment_problem(model).free
    context = Context(terms, rng, allowance=1.0)
    if kind == "swap":
        walker = SwapWalker(context, View(terms, flipped, np.arange(SITES)))
    else:
        shape = {"line": as_line, "ranking": as_ranking}[kind](
            terms.flows if flipped else terms.distances
        )
        walker = {"line": LineWalker, "ranking": RankingWalker}[kind](
            context, View(terms, flipped, shape.order), shape.measures
        )
    list(walker.get_ready())
    walker.stand_at(rng.permutation(SITES))
    return walker


def neighbours(kind, place):
    for a, b in itertools.permutations(range(SITES), 2):
        order = list(place.argsort())
        if kind == "swap":
            order[a], order[b] = order[b], order[a]
        else:
            order.insert(b, order.pop(a))
        yield np.argsort(order)


@pytest.mark.parametrize("kind", ["swap", "line", "ranking"])
@pytest.mark.parametrize("seed", range(12))
def test_a_cold_walk_descends_to_a_local_optimum(kind, seed):
    walker = walker_for(kind, seed)
    walker.try_moves(1e9, 100)
    values = []
    for moves in [1] * 150 + [20_000]:
        walker.try_moves(0.0, moves)
        values.append(walker.review(walker._walk.place).value)
    assert np.diff(values).max() < 1e-9
    around = [walker.review(place).value for place in neighbours(kind, walker._walk.place)]
    assert min(around) > values[-1] - 1e-9


@pytest.mark.parametrize("kind", ["swap", "line", "ranking"])
@pytest.mark.parametrize("seed", range(6))
def test_activities_follow_moves_that_are_made_and_undone(kind, seed):
    walker = walker_for(kind, seed, with_row=True)
    walker.try_moves(walker.view.typical_rise / 10, 500)
    terms, point = walker.view.terms, walker.view.point_of(walker._walk.place)
    activity = terms.G[np.arange(terms.items), point[: terms.items]].sum(axis=0)
    assert walker._rows.activity.tolist() == activity.tolist() != []


def test_other_matrices_have_no_shape():
    i, j = np.indices((12, 12))
    ring, grid = np.minimum((i - j) % 12, (j - i) % 12), abs(i // 3 - j // 3) + abs(i % 3 - j % 3)
    for matrix in (ring, grid, (i - j) ** 2, 1 - np.eye(12)):
        assert as_line(1.0 * matrix[None]) is None
    for matrix in (np.maximum(i - j, 0), (j - i) % 12 < 6, i + 1 == j):
        assert as_ranking(1.0 * np.array([matrix, matrix.T])) is None
