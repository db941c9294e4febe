"""Runs a stage 1 for a counted effort, holding it to its protocol on the way."""

import math

import numpy as np

from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.search.strategies import search_plan


def searched(model, effort, target=None, start=None, seed=0):
    """The last x returned, or None. Stops early once the objective reaches the target."""
    problem = ordering_problem(model)
    search = search_plan(problem).search(seed, 0)
    if start is not None:
        search.adopt(problem.to_labels(start))
    x, best, spent = None, math.inf, 0.0
    while spent < effort:
        step = min(max(spent / 4, 0.0002), 0.02)
        labels, spent = search.advance(step), spent + step
        if labels is None:
            continue
        assert np.array_equal(np.sort(labels), problem.sorted_labels)
        x = model.values[problem.to_permutation(labels)]
        assert model.is_feasible(x)
        assert problem.value(labels) < best
        best = problem.value(labels)
        if target is not None and model.sign * (model.objective(x) - target) <= 0:
            break
    return x


def completed(run):
    """The result of a run that is taken to its end."""
    try:
        while True:
            next(run)
    except StopIteration as end:
        return end.value
