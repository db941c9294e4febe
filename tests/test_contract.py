"""What every method promises. A new method joins by being listed in `methods.METHODS`."""

import itertools
import math
import signal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, Moves, Status, StopReason, solve
from permopt_models.formats.families import generate
from permopt_models.models.rows import Constraint
from permopt_validators import check
from support.methods import INSTALLED, SIZE_CAPPED
from support.models import random_assignment_model, random_model, seeds
from support.pair_models import with_pair_constraints
from support.proof_cases import PROOF_CASES

PUBLISHED = "transposition-paper"  # it proves nothing, and takes no AssignmentModel
every_method = pytest.mark.parametrize("method", INSTALLED)
exact_methods = pytest.mark.parametrize("method", [name for name in INSTALLED if name != PUBLISHED])

Q0 = np.array([[7, 3, 0, -4], [-4, -9, -8, -9], [-6, 6, 3, 8], [0, 2, 9, 4]])
V0 = np.array([1, 2, 4, 7])
FLOW = np.array([[0, 3, 0, 2], [1, 0, 4, 0], [0, 2, 0, 5], [6, 0, 1, 0]])
COST = np.array([[9, 0, 0, 0], [0, 0, 7, 0], [0, 5, 0, 0], [0, 0, 0, 8]])
FIXED = {2: 0, 0: 3}
RING = np.roll(np.eye(6), 1, axis=1)


def line(*places):
    return np.abs(np.subtract.outer(places, places))


def rotor(masses):
    angle = 2 * np.pi * np.arange(len(masses)) / len(masses)
    return Model(masses, np.cos(np.subtract.outer(angle, angle)))


def narrow_types():
    Q = np.array([[200, 17, 3], [90, 250, 41], [5, 120, 180]], dtype=np.uint8)
    return Model(np.array([10, 20, 250], dtype=np.uint8), Q)


ORDERING_CASES = {
    "asymmetric min": (Model(V0, Q0), -546),
    "asymmetric max": (Model(V0, Q0, sense="max"), 576),
    "sparse": (Model(V0, sparse.csr_array(Q0)), -546),
    "large constant min": (Model(V0, Q0, constant=1e12), 10**12 - 546),
    "large constant max": (Model(V0, Q0, constant=1e12, sense="max"), 10**12 + 576),
    "large offset": (Model(V0 + 10**9, Q0), 1999999858999999528),
    "narrow types": (narrow_types(), 11818900),
    "decimals on the boundary": (
        Model([0.1, 0.2, 0.3], c=[0, 0, 1], constraints=Constraint([1, 1, 0], ub=0.3)),
        pytest.approx(0.3),
    ),
    "row out of reach": (Model([1, 2, 3], constraints=Constraint([1, 1, 0], lb=6)), None),
    "odd sum of evens": (Model([1, 2, 3], constraints=Constraint([2, 2, 0], 7, 7)), None),
    "repeats": (Model([0, 0, 1, 1], np.diag([-2, 0, -2], 1)), -2),
    "ring min": (Model(range(1, 7), RING), 58),
    "ring max": (Model(range(1, 7), RING, sense="max"), 82),
    "rotor of 5": (rotor(range(1, 6)), pytest.approx(0.2016261, abs=1e-7)),
    "rotor of 6": (rotor(range(1, 7)), 0),
    "rotor of 7": (rotor(range(1, 8)), pytest.approx(0.00585076, abs=1e-8)),
    "cannot balance": (rotor([1] * 7 + [0] * 3), pytest.approx(0.145898, abs=1e-6)),
    "one position": (Model([3], [[2]], [1]), 21),
    "equal values": (Model([2, 2, 2, 2], Q0), 8),
    "no objective": (Model(V0), 0),
    "row of zeros": (Model(V0, Q0, constraints=Constraint([0] * 4, -1, 0)), -546),
    "broken row of zeros": (Model(V0, Q0, constraints=Constraint([0] * 4, lb=1)), None),
} | {
    f"scale {scale:g} {sense}": (
        Model(V0, Q0 * scale, sense=sense),
        pytest.approx(best * scale, rel=1e-12, abs=0),
    )
    for scale in (1e-10, 1e-7, 1e12)
    for sense, best in (("min", -546), ("max", 576))
}

ASSIGNMENT_CASES = {
    "plain min": ({}, 32),
    "plain max": ({"sense": "max"}, 50),
    "fixed": ({"fixed": FIXED}, 34),
    "cost min": ({"cost": COST}, 34),
    "cost max": ({"cost": COST, "sense": "max"}, 79),
    "both min": ({"cost": COST, "fixed": FIXED}, 34),
    "both max": ({"cost": COST, "fixed": FIXED, "sense": "max"}, 45),
    "spare sites": ({"flow": FLOW[:3, :3], "distance": line(0, 1, 5, 7, 8)}, 14),
    "nowhere to go": ({"forbidden": [(1, site) for site in range(4)]}, None),
}


def assert_truthful(model, result):
    """The fields agree with each other, and with the model."""
    is_proof = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert (result.proved_by in set(INSTALLED) - {"auto"}) if is_proof else result.proved_by is None
    if result.x is None:
        assert result.status in (Status.INFEASIBLE, Status.UNKNOWN)
        assert result.permutation is None and result.objective is None
        return
    assert result.status in (Status.OPTIMAL, Status.FEASIBLE)
    assert np.array_equal(result.x, model.point(result.permutation))
    assert model.is_feasible(result.x)
    assert result.objective == model.objective(result.x)
    assert model.sign * result.bound <= model.sign * result.objective


def assert_proves(model, result, optimum):
    assert_truthful(model, result)
    assert result.status == (Status.INFEASIBLE if optimum is None else Status.OPTIMAL)
    assert result.stop_reason == StopReason.FINISHED
    assert result.objective == optimum


def sorted_costs(model):
    if isinstance(model, Model):
        points = set(itertools.permutations(model.values.tolist()))
    else:
        points = itertools.permutations(range(model.sites), model.n)
    return sorted(model.sign * model.precise_objective(x) for x in points if model.is_feasible(x))


def assert_agrees_with_brute_force(model, method):
    costs = sorted_costs(model)
    result = solve(model, method, threads=1)
    assert_truthful(model, result)
    if method == PUBLISHED:
        assert result.status in (Status.FEASIBLE, Status.UNKNOWN)
    elif costs:
        assert result.status == Status.OPTIMAL
        assert model.sign * model.precise_objective(result.x) - min(costs) <= model.tolerance
    else:
        assert result.status == Status.INFEASIBLE


@exact_methods
@pytest.mark.parametrize("case", ORDERING_CASES)
def test_inputs_that_break_solvers(method, case):
    if method in (*SIZE_CAPPED, "scip", "highs") and case == "rotor of 7":
        pytest.skip("each of its tied optima takes a solve of its own")
    model, optimum = ORDERING_CASES[case]
    assert_proves(model, solve(model, method, threads=1), optimum)


@pytest.mark.parametrize("case", ORDERING_CASES)
def test_the_published_method_takes_them_and_claims_nothing(case):
    model, _ = ORDERING_CASES[case]
    result = solve(model, PUBLISHED)
    assert_truthful(model, result)
    assert result.status in (Status.FEASIBLE, Status.UNKNOWN)
    assert math.isinf(result.bound)


@exact_methods
@pytest.mark.parametrize("case", ASSIGNMENT_CASES)
def test_each_feature_of_the_assignment_form(method, case):
    changes, optimum = ASSIGNMENT_CASES[case]
    model = AssignmentModel(**{"flow": FLOW, "distance": line(0, 1, 2, 3)} | changes)
    result = solve(model, method, threads=1)
    assert_proves(model, result, optimum)
    assert case != "fixed" or result.permutation.tolist() == [3, 1, 0, 2]


@every_method
@settings(max_examples=30)
@given(seed=seeds)
def test_random_orderings(method, seed):
    assert_agrees_with_brute_force(random_model(seed, n=1 + seed % 5), method)


@exact_methods
@settings(max_examples=25)
@given(seed=seeds)
def test_random_assignments(method, seed):
    assert_agrees_with_brute_force(random_assignment_model(seed, sites=1 + seed % 5), method)


@every_method
@pytest.mark.parametrize("name", PROOF_CASES)
def test_models_that_were_given_a_false_proof(method, name):
    model, best, options, small, provable = PROOF_CASES[name]
    if method == PUBLISHED and not isinstance(model, Model):
        pytest.skip("it takes no AssignmentModel")
    must_end = method in ("transposition", "auto") or (small and method != PUBLISHED)
    limits = {"time_limit": None if must_end else 0.1, "threads": 1}
    try:
        result = solve(model, method, **limits | (options or {}))
    except InputError as error:
        if method in SIZE_CAPPED and "free licence takes" in str(error):
            pytest.skip("it is past the licence's cap")
        raise
    assert_truthful(model, result)
    optimum, error = check(model, best).objective, 0 if model.integral else Fraction(1, 10**8)
    assert check(model, best) and result.status != Status.INFEASIBLE
    assert model.sign * result.bound <= model.sign * optimum + error
    assert result.x is None or check(model, result.x, result.objective)
    if result.status == Status.OPTIMAL:
        assert abs(check(model, result.x).objective - optimum) <= error
    elif must_end and not options:
        assert not provable and result.stop_reason == StopReason.PRECISION_LIMIT


@exact_methods
@settings(max_examples=20)
@given(seed=seeds)
def test_moves_forbidden_pairs_and_the_k_best(method, seed):
    model, k = (
        with_pair_constraints(seed, n=3 if method in ("scip", *SIZE_CAPPED) else 4),
        1 + seed // 2 % 4,
    )
    result, costs = solve(model, method, threads=1, solutions=k), sorted_costs(model)[:k]
    assert_truthful(model, result)
    assert result.status == (Status.OPTIMAL if costs else Status.INFEASIBLE)
    assert len({tuple(solution.x) for solution in result.solutions}) == len(costs)
    for solution, cost in zip(result.solutions, costs, strict=True):
        assert check(model, solution.x, solution.objective)
        assert model.sign * model.precise_objective(solution.x) - cost <= model.tolerance


@exact_methods
def test_a_list_longer_than_there_are_points_holds_them_all(method):
    model = Model([0, 0, 1, 1], Q0, constraints=Moves([0, 0, 1, 1], at_least=1))
    result = solve(model, method, threads=1, solutions=100)
    assert result.status == Status.OPTIMAL
    assert [solution.objective for solution in result.solutions] == sorted_costs(model)


@every_method
def test_no_time_gives_no_proof(method):
    model = generate("dense", 13 if method in SIZE_CAPPED else 500)
    result = solve(model, method, time_limit=0.01, threads=1)
    assert_truthful(model, result)
    assert result.status in (Status.FEASIBLE, Status.UNKNOWN)
    assert result.stop_reason == StopReason.TIME_LIMIT


@every_method
def test_a_start_is_never_lost(method):
    model = generate("dense", 30)
    result = solve(model, method, time_limit=0, threads=1, start=model.values[::-1])
    assert result.objective <= model.objective(model.values[::-1])


@exact_methods
@pytest.mark.parametrize("start", [[1, 2, 4, 7], [7, 4, 2, 1]], ids=["feasible", "infeasible"])
def test_a_start_does_not_change_the_optimum(method, start):
    model = Model(V0, Q0, constraints=Constraint([1, 0, 0, -1], ub=-2))
    optimum = solve(model, "enumerate").objective
    assert_proves(model, solve(model, method, threads=1, start=start), optimum)


@every_method
def test_the_callback_sees_better_and_better_points(method):
    model, seen = generate("dense", 5), []
    result = solve(model, method, threads=1, callback=seen.append)
    objectives = [snapshot.objective for snapshot in seen]
    assert objectives == sorted(set(objectives), reverse=True)
    assert objectives[-1] == result.objective
    for snapshot in seen:
        assert_truthful(model, snapshot)
        assert snapshot.bound <= result.objective


@every_method
@pytest.mark.parametrize(
    ("callback", "reason"),
    [
        (lambda _: True, StopReason.CALLBACK),
        (lambda _: signal.raise_signal(signal.SIGINT), StopReason.INTERRUPTED),
    ],
    ids=["callback", "ctrl-c"],
)
def test_stopping_keeps_the_best_point(method, callback, reason):
    model, calls = generate("balancing", 12), itertools.count()
    result = solve(model, method, threads=1, callback=lambda r: next(calls) == 0 and callback(r))
    assert_truthful(model, result)
    assert (result.status, result.stop_reason) == (Status.FEASIBLE, reason)


@every_method
def test_an_error_in_the_callback_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        solve(generate("dense", 5), method, threads=1, callback=lambda _: 1 / 0)


@exact_methods
def test_a_gap_is_met_with_a_valid_bound(method):
    model = generate("dense", 7)
    result = solve(model, method, threads=1, gap=0.5)
    assert_truthful(model, result)
    assert result.gap <= 0.5
    assert result.bound <= solve(model, "enumerate").objective


@every_method
def test_a_search_without_proof_ends_by_itself(method):
    model = generate("dense", 5)
    result = solve(model, method, threads=1, prove=False)
    assert_truthful(model, result)
    assert result.x is not None
    assert result.stop_reason == StopReason.FINISHED


@every_method
def test_a_seed_repeats_the_run(method):
    model = Model(range(1, 6), np.roll(np.eye(5), 1, axis=1))  # ten optima to choose from
    first, second = (solve(model, method, threads=1, seed=2**40) for _ in range(2))
    assert (first.x.tolist(), first.nodes) == (second.x.tolist(), second.nodes)


@exact_methods
def test_the_thread_count_may_change_between_solves(method):
    for threads in (2, 1):
        assert_proves(Model(V0, Q0), solve(Model(V0, Q0), method, threads=threads), -546)


@every_method
@pytest.mark.parametrize("progress", [False, True])
def test_nothing_is_printed_but_progress_on_stderr(method, progress, capfd):
    solve(Model(V0, Q0), method, threads=1)  # compiling may announce itself
    capfd.readouterr()
    result = solve(Model(V0, Q0), method, threads=1, progress=progress)
    out, err = capfd.readouterr()
    assert out == ""
    assert progress or err == ""
    assert 0 <= result.build_seconds <= result.seconds


@every_method
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("time_limit", -1),
        ("time_limit", math.nan),
        ("threads", 0),
        ("seed", 1.5),
        ("gap", -0.1),
        ("start", [1, 2, 4, 8]),
        ("callback", "print"),
    ],
)
def test_a_bad_option_is_named(method, name, value):
    with pytest.raises(InputError, match=f"^{name}:"):
        solve(Model(V0, Q0), method, **{name: value})


@pytest.mark.parametrize(
    ("name", "attempt"),
    [
        ("Q", lambda: Model(V0, Q0 * math.nan)),
        ("c", lambda: Model(V0, c=[math.inf] * 4)),
        ("Q", lambda: Model(V0, Q0[:3])),
        ("values", lambda: Model([])),
        ("constraints", lambda: Model(V0, constraints=Constraint(V0, 2, 1))),
        ("method", lambda: solve(Model(V0), "simplex")),
        ("method", lambda: solve(AssignmentModel(FLOW, FLOW), PUBLISHED)),
    ],
)
def test_bad_data_are_named(name, attempt):
    with pytest.raises(InputError, match=f"^{name}"):
        attempt()
