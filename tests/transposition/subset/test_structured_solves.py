"""Models with structure get the bound that suits them, at any size and under every option."""

import json

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from permopt_models import Model, solve
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_models.transposition.numerics.semidefinite import relaxation
from permopt_models.transposition.strategy import plan_for
from permopt_models.transposition.subset.convex import bounder as convex
from permopt_models.transposition.subset.cuts import bounder as cuts
from permopt_models.transposition.subset.semidefinite import bounder as semidefinite
from support.data import shared
from support.stages import without_stage_1


def spread(n, k, dimensions=10):
    cloud = np.random.default_rng(n).random((n, dimensions))
    return Model(np.arange(n) < k, np.triu(cdist(cloud, cloud)), sense="max")


def portfolio(n):
    rng = np.random.default_rng(n)
    loadings = rng.normal(size=(n, 5)) + np.array([2, 0, 0, 0, 0])
    covariance = loadings @ loadings.T + np.diag(rng.uniform(1, 4, n))
    returns = Constraint(rng.normal(5, 2, n), lb=6 * (n // 10))
    return Model(np.arange(n) < n // 10, covariance, constraints=returns)


def grid(rows, columns, **more):
    """Its halves are parted by as many edges as its shorter side is long."""
    edges = sparse.kronsum(sparse.eye_array(rows, k=1), sparse.eye_array(columns, k=1))
    laplacian = sparse.csgraph.laplacian(sparse.csr_array(edges + edges.T)).astype(int)
    return Model(np.arange(rows * columns) % 2, laplacian, **more)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (spread(100, 10), [convex]),
        (portfolio(100), [convex]),
        (grid(8, 10), [cuts]),
        (spread(20, 3), []),
        (generate("selection", 60), []),
    ],
)
def test_only_the_bound_for_the_structure_is_compiled(model, expected):
    warm_ups = plan_for(model).engines.warm_ups
    assert [module for module in (convex, cuts) if module.warm_up in warm_ups] == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_grid_is_halved_without_stage_1(threads, monkeypatch):
    without_stage_1(monkeypatch)
    result = solve(grid(6, 500), threads=threads)
    assert (result.status, result.objective) == ("optimal", 6)


def test_a_row_can_forbid_the_short_cut():
    left = np.arange(6 * 10) < 30
    result = solve(grid(6, 10, constraints=Constraint(left * 1, lb=15, ub=15)))
    assert (result.status, result.objective) == ("optimal", 10)


def test_a_thousand_points_reach_the_published_optimum():
    lines = (line.split() for line in shared("data/tsplib/pr1002.tsp").read_text().splitlines())
    cloud = np.array([line[1:] for line in lines if line and line[0].isdigit()], dtype=float)
    result = solve(Model(np.arange(1002) < 101, np.triu(cdist(cloud, cloud)), sense="max"))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(47040257.20167055, rel=1e-7)
    assert result.nodes < 1000


@pytest.mark.parametrize("model", [spread(60, 8), portfolio(80), grid(5, 8)])
def test_the_best_few_are_those_of_the_semidefinite_bound(model, monkeypatch):
    without_stage_1(monkeypatch)
    ours = solve(model, solutions=5, threads=2)
    monkeypatch.setattr("permopt_models.transposition.subset.engines._LISTED_AT_ONCE", 1e9)
    theirs = solve(model, solutions=5, threads=1)
    assert ours.status == theirs.status == "optimal"
    assert [s.objective for s in ours.solutions] == pytest.approx(
        [s.objective for s in theirs.solutions]
    )


@pytest.mark.parametrize("model", [portfolio(150), grid(12, 14)])
def test_a_proof_goes_on_from_its_checkpoint(model, monkeypatch, tmp_path):
    optimum, path = solve(model).objective, tmp_path / "proof"
    without_stage_1(monkeypatch)
    for sitting in range(200):
        result = solve(model, checkpoint=path, time_limit=0.002 * 1.5**sitting, threads=1)
        if result.status == "optimal":
            break
    assert sitting > 0
    assert result.objective == pytest.approx(optimum)
    assert json.loads(path.read_text())["state"]["subtrees"] == []


def test_a_cluster_proves_them(monkeypatch):
    distributed = pytest.importorskip("distributed")
    for name in ("SPLITTING_SECONDS", "TASK_SECONDS"):
        monkeypatch.setattr(f"permopt_models.transposition.runtime.cluster.{name}", 0.005)
    options = {"processes": False, "protocol": "tcp", "n_workers": 2, "threads_per_worker": 1}
    with distributed.Client(**options, host="127.0.0.1", dashboard_address=None) as client:
        for model in (portfolio(150), grid(12, 14)):
            optimum, result = solve(model).objective, solve(model, client=client)
            assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


def test_with_no_time_the_bound_is_still_the_trivial_one():
    model = spread(1300, 10, dimensions=2)
    assert solve(model, time_limit=0).bound <= 45 * model.Q.max()
    assert solve(grid(40, 50), time_limit=0).bound >= 0


def test_large_models_without_structure_have_both_bounds():
    warm_ups = plan_for(generate("selection", 700)).engines.warm_ups
    assert {convex.warm_up, semidefinite.warm_up} <= set(warm_ups)


def test_triangles_can_be_looked_for_in_slices(monkeypatch):
    monkeypatch.setattr(relaxation, "_WORK_OF_A_SLICE", 1)
    without_stage_1(monkeypatch)
    result = solve(generate("selection", 80), threads=1)
    assert (result.objective, result.nodes < 60) == (-978, True)
