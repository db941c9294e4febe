"""Stage 1 for assignments: its table stays true, and it finds the optimum on its own."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel, solve
from permopt_models.transposition.assignment.engines import prepare
from permopt_models.transposition.assignment.search.tabu import steps as tabu
from permopt_models.transposition.assignment.search.tabu.crossover import cross
from permopt_models.transposition.assignment.search.tabu.data import (
    data_of,
    empty_run,
    empty_table,
    fits_int32,
)
from permopt_models.transposition.assignment.twins import sides_of
from permopt_models.transposition.search.pair_rows import pair_penalties, pair_rows_of_table
from support.assignments import qaplib_model, symmetric_model
from support.models import random_assignment_model, seeds
from support.traversals import all_points


def data_for(problem):
    narrow = problem.units.step == 1 and fits_int32(problem.free)
    return data_of(problem.free, sides_of(problem.free), narrow)


@settings(max_examples=40)
@given(seed=seeds)
def test_increments_are_true_after_many_swaps(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 19))
    sites = n + int(rng.choice([0, 0, 4]))
    flow, distance = rng.integers(-9, 10, (n, n)), rng.integers(-9, 10, (sites, sites))
    distance = distance + distance.T * rng.integers(2)
    cost = rng.integers(-50, 50, (n, sites))
    problem, _ = prepare(AssignmentModel(flow * rng.choice([1, 0.3, 10**8]), distance, cost))
    free, data = problem.free, data_for(problem)
    table, run = empty_table(data), empty_run(data, rng)
    tabu.build_at(data, table, run, rng.permutation(sites))
    for _ in range(2):  # each time it first swaps its way to the start
        tabu.start_run(run, rng.permutation(sites), 100, 3.0)
        tabu.continue_run(
            data,
            table,
            pair_penalties(pair_rows_of_table(free.G, free.lower, free.upper), 1.0),
            run,
            60.0,
        )

    value, error = free.value(table.site[:n]), 1e-12 * free.magnitude
    assert run.values[tabu.VALUE] == pytest.approx(value, abs=error)
    for u, v in itertools.combinations(range(sites), 2):
        if u < n:
            swapped = table.site.copy()
            swapped[[u, v]] = swapped[[v, u]]
            change = free.value(swapped[:n]) - value
            assert table.increment[data.offset[u] + v] == pytest.approx(change, abs=error)


@pytest.mark.parametrize("make", [random_assignment_model, symmetric_model])
@settings(max_examples=40)
@given(seed=seeds)
def test_it_finds_the_optimum_of_small_models(make, seed):
    model = make(seed, sites=1 + seed % 5)
    problem, stages = prepare(model)
    points, values = all_points(problem, model)
    found = stages.search(seed, 0).advance(0.01)
    if len(points) == 0:
        assert found is None
    else:
        assert model.is_feasible(found)
        assert problem.value(found) <= values.min() + 2 * problem.units.slack


def test_crosses_are_permutations():
    rng = np.random.default_rng(0)
    data = data_for(prepare(AssignmentModel(rng.random((9, 9)), rng.random((12, 12))))[0])
    for _ in range(30):
        assert sorted(cross(data, rng.permutation(12), rng.permutation(12), rng)) == list(range(12))


@pytest.mark.parametrize(("name", "optimum"), [("nug20", 2570), ("tai20b", 122455319)])
def test_qaplib_optima_by_search_alone(name, optimum):
    assert solve(qaplib_model(name), prove=False, threads=1).objective == optimum
