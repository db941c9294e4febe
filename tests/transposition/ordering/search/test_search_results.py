"""The search alone must reach known optima, since every proof's speed rests on its incumbent."""

import csv

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import laplacian

from permopt_models import Model, read, solve
from permopt_models.formats.families import generate
from permopt_models.formats.matrix_market import read_matrix_market
from permopt_models.models.rows import Constraint
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.search.strategies import search_plan
from support.data import shared
from support.models import random_model
from support.searches import searched


def test_small_models_of_every_kind_reach_the_optimum_of_enumeration():
    for seed in range(120):
        model = random_model(seed)
        truth = solve(model, method="enumerate")
        if truth.x is None:
            assert searched(model, 0.003) is None
            continue
        target = truth.objective + model.sign * (model.tolerance + 1e-14 * abs(truth.objective))
        x = searched(model, 0.1, target)
        assert model.sign * (model.objective(x) - target) <= 0, seed


@pytest.mark.parametrize(
    ("family", "n", "seed", "optimum"),
    [
        ("dense", 36, 1, -617930),
        ("constrained", 30, 2, -310951),
        ("tight", 16, 2, -19424),
        ("multiset", 50, 0, -54565),
        ("seriation", 26, 2, 1541),
        ("balancing", 12, 2, 5),
        ("selection", 80, 1, -964),
    ],
)
def test_proven_optima_of_the_families(family, n, seed, optimum):
    model = generate(family, n, seed)
    assert model.objective(searched(model, 2.0, optimum)) == optimum


@pytest.mark.parametrize("seed", range(5))
def test_a_feasible_point_under_tight_rows(seed):
    assert searched(generate("tight", 30, seed), 2.0, target=np.inf) is not None


def test_an_equality_too_large_for_tabu_search_is_met():
    rng = np.random.default_rng(0)
    g = rng.integers(1, 100, 600)
    total = g @ rng.permutation(600)
    Q = sparse.random_array((600, 600), density=0.01, rng=rng)
    model = Model(np.arange(600), Q, constraints=Constraint(g, total, total))
    assert g @ searched(model, 2.0, target=np.inf) == total


@pytest.mark.parametrize("n", [1, 2, 40, 600])
@pytest.mark.parametrize("family", ["dense", "selection", "seriation"])
def test_the_first_slice_gives_a_point_where_there_are_no_rows(family, n):
    assert search_plan(ordering_problem(generate(family, n))).search(0, 0).advance(1e-9) is not None


def test_a_seed_fixes_the_course_and_threads_differ():
    make = search_plan(ordering_problem(generate("dense", 200))).search
    first, again, other = (make(7, thread).advance(0.0005) for thread in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_start_outside_the_ranges_is_repaired_and_otherwise_kept():
    n = 500
    pinned = Constraint(np.eye(n)[0], 300, 300)
    model = Model(np.arange(n), constraints=pinned)
    x = searched(model, 1e-9, start=np.arange(n))
    assert x[0] == 300
    assert np.mean(x == np.arange(n)) > 0.98


def test_a_large_grid_improves_on_its_spectral_order():
    """Sorting by the Fiedler vector takes a grid row by row."""
    path = [sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(k, k)) for k in (40, 60)]
    model = Model(np.arange(2400), sparse.csr_array(laplacian(sparse.kronsum(*path))))
    target = 0.97 * model.objective(np.arange(2400))
    assert model.objective(searched(model, 2.0, target, start=np.arange(2400))) <= target


@pytest.mark.parametrize(
    "path",
    [
        "kcluster/kcluster160_075_40_3.txt",
        "mdplib/MDG-a_2_n500_m50.txt",
        "mtx/can_144.mtx",
        "mtx/dwt_245.mtx",
    ],
)
def test_public_reference_values(path):
    file = shared(f"data/{path}")
    model = read_matrix_market(file, unweighted=True) if file.suffix == ".mtx" else read(file)
    with (file.parent / "best_known.csv").open() as table:
        known = {row["name"]: float(row["best_known"]) for row in csv.DictReader(table)}
    target = known[file.stem] * (1 + model.sign * 1e-6)
    assert model.sign * (model.objective(searched(model, 5.0, target)) - target) <= 0
