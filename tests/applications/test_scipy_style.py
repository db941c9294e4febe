"""A SciPy caller changes the import, and nothing else."""

import itertools

import numpy as np
import pytest
from scipy import optimize, sparse

from permopt_models import AssignmentModel, InputError, quadratic_assignment, solve

FLOW = [[0, 3, 0, 2], [1, 0, 4, 0], [0, 2, 0, 5], [6, 0, 1, 0]]
DISTANCE = abs(np.arange(4)[:, None] - np.arange(4))


def matrices(n, seed=0):
    return np.random.default_rng(seed).integers(0, 20, (2, n, n))


@pytest.mark.parametrize(
    ("options", "expected"),
    [(None, 32), ({"maximize": True}, 50), ({"partial_match": [[2, 0], [0, 3]]}, 34)],
)
def test_known_optima(options, expected):
    result = quadratic_assignment(FLOW, DISTANCE, options=options)
    assert (result.fun, result.bound, result.status) == (expected, expected, "optimal")


@pytest.mark.parametrize("seed", range(6))
def test_it_solves_the_problem_that_scipy_solves(seed):
    A, B = matrices(7, seed)
    maximize, match = bool(seed % 2), np.array([[5, 1], [0, 4]])[: seed % 3]
    options = {"maximize": maximize, "partial_match": match, "rng": np.random.default_rng(seed)}
    theirs = optimize.quadratic_assignment(A, B, options=options)
    ours = quadratic_assignment(A, B, "FAQ", options | {"P0": "randomized", "maxiter": 5})
    model = AssignmentModel(A, B, fixed=dict(match.tolist()), sense="max" if maximize else "min")
    assert model.objective(theirs.col_ind) == theirs.fun
    assert model.is_feasible(ours.col_ind)
    assert model.objective(ours.col_ind) == ours.fun == solve(model, "enumerate").objective


def test_the_default_effort_ends_by_itself_and_repeats():
    A, B = matrices(14)
    first, second = (quadratic_assignment(A, B, options={"rng": 3}) for _ in range(2))
    assert first.col_ind.tolist() == second.col_ind.tolist()
    assert first.bound <= first.fun


@pytest.mark.parametrize("rng", [None, 5, np.random.RandomState(1), np.random.SeedSequence(2)])
def test_every_kind_of_rng(rng):
    assert quadratic_assignment(FLOW, DISTANCE, options={"rng": rng}).fun == 32


def test_an_unknown_option_warns_and_solves():
    with pytest.warns(optimize.OptimizeWarning, match="Unknown solver options: maximise"):
        assert quadratic_assignment(FLOW, DISTANCE, options={"maximise": True}).fun == 32


def test_without_time_the_guess_comes_back_with_the_matched_pairs():
    guess = [[i, 29 - i] for i in range(30)]
    options = {"time_limit": 0, "partial_guess": guess, "partial_match": [[0, 0]]}
    result = quadratic_assignment(*matrices(30), options=options)
    assert result.col_ind.tolist() == [0, *range(28, 0, -1), 29]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize("sizes", [(3, 6), (6, 3), (4, 4)])
def test_matrices_of_unequal_size_and_sparse_ones(sizes, form):
    A, B = (matrices(size, seed)[0] - 5 for seed, size in enumerate(sizes))
    result = quadratic_assignment(form(A), form(B), options={"partial_match": [[2, 1]]})

    def objective(rows, columns):
        return (A[np.ix_(rows, rows)] * B[np.ix_(columns, columns)]).sum()

    matchings = itertools.product(
        itertools.combinations(range(len(A)), min(sizes)),
        itertools.permutations(range(len(B)), min(sizes)),
    )
    best = min(objective(*m) for m in matchings if (2, 1) in zip(*m, strict=True))
    assert (result.fun, result.status) == (best, "optimal")
    assert (len(result.col_ind), objective(result.row_ind, result.col_ind)) == (min(sizes), best)


def test_the_smallest_sizes():
    assert quadratic_assignment(2, 5).fun == 10
    assert quadratic_assignment(np.empty((0, 0)), np.empty((0, 0))).col_ind.tolist() == []


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("A", {"A": [[1, 2]]}),
        ("A", {"A": np.full((4, 4), np.nan)}),
        ("B", {"B": np.eye(4, 5)}),
        ("B", {"B": sparse.eye_array(4, 5)}),
        ("method", {"method": "simplex"}),
        ("options", {"options": [1]}),
        ("partial_match", {"options": {"partial_match": [[0, 1], [0, 2]]}}),
        ("partial_match", {"options": {"partial_match": [[0, 4]]}}),
        ("partial_guess", {"options": {"partial_guess": [[0, 1, 2]]}}),
        ("rng", {"options": {"rng": "seed"}}),
    ],
)
def test_bad_input_is_named(name, arguments):
    with pytest.raises(InputError, match=f"^{name}:"):
        quadratic_assignment(**{"A": FLOW, "B": DISTANCE} | arguments)
