"""A model that carries what its building lost is proven only as far as that allows."""

import numpy as np
import pytest

from permopt_models import AssignmentModel, Model, solve

Q, D = np.random.default_rng(0).integers(-9, 10, (2, 5, 5))
MODELS = [Model(range(5), Q), Model(range(5), Q / 7, sense="max"), AssignmentModel(Q, D / 7)]
METHODS = ["transposition", "enumerate"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", MODELS)
def test_a_small_error_leaves_the_proof_and_a_large_one_a_bound(model, method):
    best = solve(model, "enumerate").objective
    result = solve(model.with_data_error(1e-9), method, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    result = solve(model.with_data_error(3), method, threads=1)
    assert (result.status, result.stop_reason) == ("feasible", "precision_limit")
    assert model.sign * (best - result.bound) >= 3


@pytest.mark.parametrize("model", MODELS)
def test_differences_that_were_rounded_away_are_not_proven(model):
    assert solve(model.with_data_error(1e-9, finest=1e-9)).stop_reason == "precision_limit"
