"""The search finds optima that are planted in each structure, under each restriction."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from permopt_models import AssignmentModel, solve
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment.engines import prepare
from permopt_models.transposition.assignment.search.strategies import search_plan
from permopt_models.transposition.assignment.search.tabu.clusters import (
    nested_clusters,
    paired,
    unlikeness_of,
)
from permopt_models.transposition.assignment.twins import sides_of


def grid(height, width):
    y, x = np.divmod(np.arange(height * width), width)
    return abs(y[:, None] - y) + abs(x[:, None] - x)


def hidden_mesh(rng):
    beside, noise = grid(7, 8) == 1, np.triu(rng.integers(2, 10, (56, 56)), 1)
    return beside * rng.integers(1, 10, (56, 56)), np.where(beside, 1, noise + noise.T)


def path(rng):
    return np.eye(200, k=1) * rng.integers(1, 4, 200), grid(1, 200)


def ranking(rng):
    return -np.triu(rng.integers(4, size=(120, 120)), 1), np.triu(np.ones((120, 120)), 1)


def clusters(rng):
    """Sites are far apart exactly where flows are small, so that no point can do better."""
    distance = np.zeros((64, 64), int)
    for size, least in ((1, 1), (4, 30), (16, 200)):
        apart = np.triu(rng.integers(least, least + 5, (64 // size,) * 2), 1)
        distance = np.maximum(distance, np.kron(apart + apart.T, np.ones((size, size), int)))
    return 210 - distance, distance


def restrictions(name, best, rng):
    n = len(best)
    items, pairs = rng.permutation(n), rng.integers(n, size=(3 * n, 2))
    prices = rng.integers(10, size=(n, n))
    spent = prices[np.arange(n), best].sum()
    return {
        "none": {},
        "flipped": {},
        "fixed": {"fixed": {item: best[item] for item in items[:4]}},
        "forbidden": {"forbidden": [(i, k) for i, k in pairs if best[i] != k]},
        "row": {"constraints": Constraint(prices.ravel(), spent - 2, spent + 2)},
    }[name]


@pytest.mark.parametrize("restriction", ["none", "flipped", "fixed", "forbidden", "row"])
@pytest.mark.parametrize("make", [hidden_mesh, path, ranking, clusters])
def test_the_planted_optimum_is_found(make, restriction):
    rng = np.random.default_rng(1)
    flow, distance = make(rng)
    if restriction == "flipped":
        flow, distance = distance, flow
    items, sites = rng.permutation(len(flow)), rng.permutation(len(flow))
    best = sites.argsort()[items]
    flow, distance = flow[np.ix_(items, items)], distance[np.ix_(sites, sites)]
    model = AssignmentModel(flow, distance, **restrictions(restriction, best, rng))
    search, reached = prepare(model)[1].search(0, 0), None
    for _ in range(100):
        if (found := search.advance(0.02)) is not None:
            assert model.is_feasible(found)
            if (reached := model.objective(found)) == model.objective(best):
                break
    assert reached == model.objective(best)


@pytest.mark.parametrize("make", [hidden_mesh, path, ranking, clusters])
def test_each_strategy_alone_meets_restrictions_that_bind(make):
    rng = np.random.default_rng(2)
    flow, distance = (matrix[:48, :48] for matrix in make(rng))
    zone = np.outer(np.arange(48) % 8 == 0, np.arange(48) < 12)
    model = AssignmentModel(
        flow,
        distance,
        fixed={1: 30},
        forbidden=[(item, site) for item in range(2, 48) for site in (item, 47 - item)],
        constraints=Constraint(zone.ravel(), 5, 5),
    )
    problem = prepare(model)[0]
    plan = search_plan(problem, lambda: sides_of(problem.free))
    applying = [each for each in plan.strategies if each.name != "clusters" or make is clusters]
    found = [replace(plan, strategies=[each]).search(0, 0).advance(0.03) for each in applying]
    assert len(found) > 1
    assert all(point is not None and model.is_feasible(point) for point in found)


def test_a_large_sparse_mesh_is_unfolded_and_the_run_repeats():
    distance, order = grid(30, 40), np.random.default_rng(0).permutation(1200)
    flow = sparse.csr_array(distance[np.ix_(order, order)] == 1)
    model = AssignmentModel(flow, distance)
    first, second = (prepare(model)[1].search(3, 0).advance(0.4) for _ in range(2))
    assert model.objective(first) < 1.8 * flow.nnz  # folded, the links are three times as long
    assert first.tolist() == second.tolist()


@pytest.mark.parametrize("flows", [0, 1, 30])
def test_a_few_items_on_many_sites(flows):
    flow = np.eye(40, k=1) * (np.arange(40) <= flows)
    model = AssignmentModel(flow, grid(32, 32), forbidden=[(0, 0)])
    assert solve(model, prove=False, threads=1).objective == flows


def test_clusters_are_paired_with_clusters_of_their_size():
    rng = np.random.default_rng(0)
    team = rng.permutation(np.repeat(np.arange(4), [2, 3, 3, 4]))
    whole = nested_clusters(unlikeness_of(1.0 * (team[:, None] != team)[None]))
    assert [len(part) for part in whole.parts][-4:] == [4, 3, 3, 2]
    image = np.array([site for _, site in sorted(paired(whole, whole, rng).items())])
    assert np.array_equal(team[image][:, None] == team[image], team[:, None] == team)
