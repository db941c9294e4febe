"""The whole solver: what it claims at every kind of stop, on any number of threads."""

import csv
import itertools
import logging
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from permopt_models import AssignmentModel, Model, solve
from permopt_models.formats.families import generate
from permopt_models.running.monitor import Monitor
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.root_bound import root_bound
from permopt_models.transposition.runtime import schedule, supervisor, threads
from permopt_models.transposition.runtime.worker import Worker
from support.data import shared
from support.models import random_assignment_model, random_model, seeds
from support.stages import without_stage_1
from support.traversals import all_points

models = st.one_of(
    st.builds(random_model, seeds, st.sampled_from([None, 7, 8])),
    st.builds(random_model, seeds, st.just(12), st.just(2)),
    st.builds(random_assignment_model, seeds),
)


def assert_same_answer(model, result, oracle):
    assert result.status == oracle.status
    if oracle.x is not None:
        difference = model.precise_objective(result.x) - model.precise_objective(oracle.x)
        assert abs(difference) <= model.tolerance


def in_tiny_slices(patch):
    patch.setattr(schedule, "SHORTEST_SLICE", 1e-6)
    patch.setattr(schedule, "LONGEST_SLICE", 1e-6)
    patch.setattr(threads, "EFFORT_BEFORE_THREADS", 0.0)


@settings(max_examples=150)
@given(models)
def test_agrees_with_enumeration(model):
    assert_same_answer(model, solve(model, threads=1), solve(model, "enumerate"))


@settings(max_examples=60)
@given(models, st.integers(1, 3))
def test_stage_2_alone_agrees_while_threads_split_its_work(model, thread_count):
    with pytest.MonkeyPatch.context() as patch:
        without_stage_1(patch)
        in_tiny_slices(patch)
        result = solve(model, threads=thread_count)
    assert_same_answer(model, result, solve(model, "enumerate"))


@settings(max_examples=80)
@given(models, st.integers(0, 30), st.sampled_from([0, 0, 0.05, 2]))
def test_an_early_stop_gives_a_valid_bound_and_a_truthful_status(model, polls, gap):
    clock = itertools.chain([1.0] * 3 * polls, itertools.repeat(0.0))
    with pytest.MonkeyPatch.context() as patch:
        without_stage_1(patch)
        in_tiny_slices(patch)
        patch.setattr(Monitor, "seconds_left", property(lambda _: next(clock)))
        result = solve(model, threads=1, gap=gap)
    oracle = solve(model, "enumerate")
    if result.status in ("optimal", "infeasible"):
        assert_same_answer(model, result, oracle)
    elif oracle.x is not None:
        assert model.sign * result.bound <= model.sign * oracle.objective
    if result.stop_reason == "gap_reached":
        assert result.gap <= gap


@settings(max_examples=100)
@given(seeds, st.sampled_from([0.0, 1.0]))
def test_the_root_bound_is_valid(seed, seconds):
    small = random_model(seed, rows=False)
    model = Model(small.values, sparse.csr_array(small.Q) if seed % 2 else small.Q, small.c)
    problem = ordering_problem(model)
    bound = root_bound(problem, seconds)
    assert -np.inf < bound <= all_points(problem, model)[1].min()


def test_the_reference_optima():
    """Sizes past enumeration, where the cuts and the caches do most of the work."""
    with shared("bench/reference.csv").open() as file:
        for row in csv.DictReader(file):
            result = solve(generate(row["family"], int(row["n"]), int(row["seed"])))
            assert (result.status, result.objective) == ("optimal", int(row["optimum"])), row


@pytest.mark.parametrize("family", ["dense", "constrained", "multiset", "seriation"])
def test_the_same_optimum_past_enumeration_without_stage_1(family, monkeypatch):
    model = generate(family, 22, seed=7)
    expected = solve(model)
    without_stage_1(monkeypatch)
    assert_same_answer(model, solve(model), expected)


def test_one_thread_repeats_itself():
    first, second = (solve(generate("tight", 16, 1), threads=1, seed=5) for _ in range(2))
    assert (first.nodes, list(first.x)) == (second.nodes, list(second.x))


def test_a_gap_saves_nodes_and_claims_no_proof():
    model = generate("seriation", 20)
    exact, rough = solve(model, threads=1), solve(model, threads=1, gap=0.3)
    assert (rough.status, rough.stop_reason) == ("feasible", "gap_reached")
    assert rough.bound <= exact.objective <= rough.objective
    assert rough.nodes < exact.nodes


def test_integers_past_float64_are_not_called_optimal():
    rng = np.random.default_rng(0)
    model = Model(rng.integers(10**7, size=6), rng.integers(10**7, size=(6, 6)))
    result = solve(model)
    assert (result.status, result.stop_reason) == ("feasible", "precision_limit")
    assert result.bound <= solve(model, "enumerate").objective <= result.objective


def test_a_rank_one_assignment_problem_is_solved_in_its_own_terms():
    rng = np.random.default_rng(1)
    a = rng.integers(1, 6, size=7)
    model = AssignmentModel(rng.integers(-9, 9, (7, 7)), np.outer(a, a), fixed={2: 0})
    assert_same_answer(model, solve(model), solve(model, "enumerate"))


def test_a_large_linear_model_is_proven_without_a_tree():
    c = np.random.default_rng(0).integers(1000, size=5000)
    result = solve(Model(np.arange(5000), c=c))
    assert (result.status, result.objective) == ("optimal", np.sort(c)[::-1] @ np.arange(5000))


def test_far_beyond_proof_it_warns_once_and_ctrl_c_returns_the_best_so_far(caplog, monkeypatch):
    monkeypatch.setattr(supervisor, "SECONDS_BEFORE_WARNING", 0.0)
    sent = []

    def interrupt_once(_):
        if not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    with caplog.at_level(logging.WARNING, "permopt"):
        result = solve(generate("dense", 200), callback=interrupt_once)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert -np.inf < result.bound < result.objective
    assert sum("time_limit" in message for message in caplog.messages) == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_failing_thread_fails_the_solve_instead_of_losing_its_subtree(monkeypatch):
    work = Worker.work

    def fail_off_the_main_thread(worker, ledger):
        if worker._number:
            raise MemoryError
        return work(worker, ledger)

    monkeypatch.setattr(Worker, "work", fail_off_the_main_thread)
    with pytest.raises(MemoryError):
        solve(generate("dense", 32, 2), threads=2)


def test_the_solver_loads_neither_pyomo_nor_a_mip_solver():
    code = (
        "import sys, permopt_models as p; p.solve(p.Model([1, 2], c=[1, 2]));"
        "assert not {'pyomo', 'ortools', 'highspy', 'distributed'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
