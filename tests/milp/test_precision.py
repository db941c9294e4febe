"""Rounding and tolerances must never turn into a false proof."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings

from permopt_models import AssignmentModel, Model, Status, StopReason, solve
from permopt_models.milp import cpsat, highs, rounds
from permopt_models.milp.backend import FLOATING, Backend
from permopt_models.milp.binary_form import binary_form_of
from permopt_models.milp.coefficients import as_integers
from permopt_models.milp.model_rows import Limited
from permopt_models.milp.view import View
from permopt_models.models.rows import Constraint
from permopt_models.running.options import Options
from permopt_models.running.run import run_method
from support.models import random_assignment_model, random_model, seeds

OPTIONS = Options(None, 1, 0, 0.0, True, None, None, False)
each_linearization = pytest.mark.parametrize("formulation", ["compact", "rlt"])
each_backend = pytest.mark.parametrize("module", [highs, cpsat], ids=["highs", "cpsat"])


def small_model(seed):
    return random_model(seed, n=4) if seed % 2 else random_assignment_model(seed, sites=4)


def big_m_model(seed):
    """A few coefficients dwarf the rest, in the objective and in an equality."""
    rng = np.random.default_rng(seed)

    def mixed(*shape):
        large = 10 ** rng.choice([4, 6, 9, 11])
        return rng.integers(-9, 10, shape) * np.where(rng.random(shape) < 0.2, large, 1)

    if seed % 2:
        values, g = rng.choice(20, 4, replace=False), mixed(4)
        row = Constraint(g, ub=g @ rng.permutation(values))
        return Model(values, mixed(4, 4), mixed(4), constraints=row)
    g = mixed(16)
    row = Constraint(g, ub=g @ np.eye(4)[rng.permutation(4)].ravel())
    return AssignmentModel(mixed(4, 4), mixed(4, 4), mixed(4, 4), constraints=row)


def assert_matches_enumeration(model, result):
    expected = solve(model, "enumerate")
    assert result.status == expected.status
    if expected.x is not None:
        difference = model.precise_objective(result.x) - model.precise_objective(expected.x)
        assert abs(difference) <= model.tolerance


@pytest.mark.parametrize("factor_limit", [None, 3, 10**6])
@settings(max_examples=30)
@given(seed=seeds)
def test_the_stated_error_and_step_hold_at_every_point(factor_limit, seed):
    model = small_model(seed) if seed % 3 else big_m_model(seed)
    view = View.plain(model)
    problem = binary_form_of(view, lambda: None)
    numbers = as_integers(problem, factor_limit, lambda: None)
    for permutation in itertools.permutations(range(4), model.n):
        sites = view.classes_at(np.array(permutation))
        if not problem.allowed[range(model.n), sites].all():
            continue
        exact, ends = problem.objective(sites), sites[problem.pairs]
        own = model.sign * model.precise_objective(model.point(np.array(permutation)))
        assert abs(exact - own) <= model.tolerance + abs(own) * Fraction(not model.integral, 10**15)
        products = (numbers.flow * numbers.distance[ends, ends[::-1]]).sum(axis=0)
        whole = numbers.weighted(products).sum() + numbers.cost[range(model.n), sites].sum()
        assert abs(problem.constant + numbers.unit * whole - exact) <= numbers.error
        assert whole % numbers.step == 0


def test_decimals_become_small_integers():
    model = Model([0.1, 0.2, 0.7], np.diag([0.37, 1.11], 1))
    problem = binary_form_of(View.plain(model), lambda: None)
    numbers = as_integers(problem, 10**6, lambda: None)
    assert (numbers.values.tolist(), numbers.flow[0].tolist()) == ([-1, 0, 5], [1, 3])
    assert numbers.error < 1e-15


@each_backend
@each_linearization
@pytest.mark.parametrize("make", [small_model, big_m_model])
@settings(max_examples=20)
@given(seed=seeds)
def test_each_formulation_agrees_with_enumeration(module, formulation, make, seed):
    model = make(seed)
    result = run_method(partial(module.run, formulation=formulation), model, OPTIONS)
    assert_matches_enumeration(model, result)


@pytest.mark.parametrize("model", [small_model(877), random_assignment_model(3169, sites=5)])
def test_cpsats_bound_is_not_rounded_up_past_the_optimum(model):
    """Its float bounds for these are 1748.0000000000002 and -26.999999999999996."""
    result = run_method(partial(cpsat.run, formulation="rlt"), model, OPTIONS)
    assert_matches_enumeration(model, result)


def test_cpsat_does_not_crawl_through_the_range_of_a_wide_column():
    model = small_model(3126)
    run = partial(cpsat.run, formulation="compact")
    result = run_method(run, model, replace(OPTIONS, time_limit=30))
    assert_matches_enumeration(model, result)


@pytest.mark.parametrize("method", ["highs", "cpsat"])
def test_a_big_m_row_is_exact_without_cutting_points_off(method, monkeypatch):
    monkeypatch.setattr(rounds, "MAX_ROUNDS", 1)
    g = np.array([10**13, 1, 2, 3, 4])
    side = g @ [3, 5, 1, 4, 2]
    model = Model(range(1, 6), c=[1, 5, -3, 2, 0], constraints=Constraint(g, side, side))
    assert_matches_enumeration(model, solve(model, method, threads=1))


def test_ties_that_rounding_hides_end_at_the_precision_limit(monkeypatch):
    monkeypatch.setattr(rounds, "MAX_ROUNDS", 2)
    model = Model(range(1, 7), c=[10**15, 5, 1, 4, 2, 3])
    result = solve(model, "highs", threads=1)
    assert (result.status, result.stop_reason) == (Status.FEASIBLE, StopReason.PRECISION_LIMIT)
    assert -math.inf < result.bound <= solve(model, "enumerate").objective


def run_with(solver, model, options=OPTIONS):
    backend = Backend(solver, FLOATING, lambda *_: "compact")
    return run_method(partial(rounds.run_backend, backend, formulation=None), model, options)


def test_a_point_that_the_model_rejects_is_cut_off():
    model = Model([1, 2, 3], c=[1, 2, 3], constraints=Constraint([1, 0, 0], ub=1))

    def blind_to_the_row(job):
        kept = [row.columns != [1, 2] for row in job.program.each_row()]
        assert kept.count(False) == 1
        job.program = replace(job.program, rows=Limited(*(part[kept] for part in job.program.rows)))
        return highs._solve(job)

    assert_matches_enumeration(model, run_with(blind_to_the_row, model))


def test_a_claim_that_a_known_point_refutes_is_no_proof():
    def always_infeasible(job):
        job.bound = math.inf
        return True

    options = replace(OPTIONS, start=np.array([0, 1, 2]))
    result = run_with(always_infeasible, Model([1, 2, 3], c=[1, 2, 3]), options)
    assert (result.status, result.bound) == (Status.FEASIBLE, -math.inf)


def test_infeasible_is_confirmed_without_the_objectives_rows():
    def misled_by_the_products(job):
        if len(job.program.costs) == job.binaries:
            return highs._solve(job)
        job.bound = math.inf
        return True

    result = run_with(misled_by_the_products, Model([1, 2, 3], np.diag([1, 2], 1)))
    assert (result.status, result.stop_reason) == (Status.FEASIBLE, StopReason.PRECISION_LIMIT)


def test_noise_in_a_small_bound_is_not_rounded_up_to_the_next_step():
    def stopped_with_a_noisy_bound(job):
        highs._solve(job)
        job.bound = round(job.bound + job.gap) + 1e-7
        job.unseen_points()
        return False

    model = Model([1, 2, 3], c=[1, 2, 3])
    assert run_with(stopped_with_a_noisy_bound, model).bound == 10
