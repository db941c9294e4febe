"""Each move scores truly: a cold walk never climbs, and ends where no such move descends."""

import itertools

import numpy as np
import pytest

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.assignment.search.annealing.graph import Graph
from permopt_models.transposition.assignment.search.annealing.insertions import Insertions
from permopt_models.transposition.assignment.search.annealing.slides import Slides
from permopt_models.transposition.assignment.search.annealing.structure import as_line, as_ranking
from permopt_models.transposition.assignment.search.annealing.swaps import Swaps
from permopt_models.transposition.assignment.search.context import AssignmentContext
from permopt_models.transposition.search.cooling import new_cooling

SITES = 9


def between_places(kind, rng):
    x = rng.permutation(SITES) if rng.random() < 0.5 else 10 * rng.random(SITES)
    matrix = {
        "swap": rng.integers(-9, 10, (SITES, SITES)),
        "line": abs(x[:, None] - x),
        "ranking": x[:, None] < x,
    }[kind]
    return matrix * rng.choice([1, -3]) + rng.choice([0, 7])


def moves_for(kind, seed, with_row=False):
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
    context = AssignmentContext(assignment_problem(model), rng)
    terms = context.terms
    if kind == "swap":
        moves = Swaps(context, Graph(terms, flipped, np.arange(SITES)))
    else:
        structure = {"line": as_line, "ranking": as_ranking}[kind](
            terms.flows if flipped else terms.distances
        )
        moves = {"line": Slides, "ranking": Insertions}[kind](
            context, Graph(terms, flipped, structure.order), structure.measures
        )
    list(moves.prepare())
    moves.start_at(rng.permutation(SITES), moves=1)
    return moves


def try_moves(moves, temperature, count):
    moves.try_moves(new_cooling(temperature, count), np.inf)


def value_at(moves, place):
    return moves.context.evaluate(moves.graph.point_of(place)).value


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
    moves = moves_for(kind, seed)
    try_moves(moves, 1e9, 100)
    values = []
    for count in [1] * 40 + [20_000]:
        try_moves(moves, 0.0, count)
        values.append(value_at(moves, moves.walk.place))
    assert np.diff(values).max() < 1e-9
    around = [value_at(moves, place) for place in neighbours(kind, moves.walk.place)]
    assert min(around) > values[-1] - 1e-9


@pytest.mark.parametrize("kind", ["swap", "line", "ranking"])
@pytest.mark.parametrize("seed", range(6))
def test_activities_follow_moves_that_are_made_and_undone(kind, seed):
    moves = moves_for(kind, seed, with_row=True)
    try_moves(moves, moves.typical_rise, 500)
    terms, point = moves.graph.terms, moves.graph.point_of(moves.walk.place)
    activity = terms.G[np.arange(terms.items), point[: terms.items]].sum(axis=0)
    assert moves.walk.rows.activity.tolist() == activity.tolist() != []


def test_other_matrices_have_no_structure():
    i, j = np.indices((12, 12))
    ring, grid = np.minimum((i - j) % 12, (j - i) % 12), abs(i // 3 - j // 3) + abs(i % 3 - j % 3)
    for matrix in (ring, grid, (i - j) ** 2, 1 - np.eye(12)):
        assert as_line(1.0 * matrix[None]) is None
    for matrix in (np.maximum(i - j, 0), (j - i) % 12 < 6, i + 1 == j):
        assert as_ranking(1.0 * np.array([matrix, matrix.T])) is None
