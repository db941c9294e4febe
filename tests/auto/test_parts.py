"""A neighbourhood is the whole model with the other items held."""

import itertools

import numpy as np
import pytest

from permopt_models import solve
from permopt_models.auto.parts import part_of
from permopt_models.auto.related import Relations
from permopt_models.milp.structure import structure_of
from support.structured import STRUCTURED


@pytest.mark.parametrize("make", STRUCTURED)
def test_a_part_has_the_differences_and_the_constraints_of_the_whole(make):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        model = make(rng)
        structure, best = structure_of(model), solve(model, "enumerate")
        items, empty = Relations(structure, rng).draw(best.permutation, 4)
        part = part_of(structure.view, best.permutation, items, empty)
        offset = best.objective - part.model.objective(part.model.point(np.arange(len(items))))
        for own in map(np.array, itertools.permutations(range(len(part.sites)), len(items))):
            x, whole = part.model.point(own), model.point(part.whole_permutation(own))
            assert part.model.is_feasible(x) == model.is_feasible(whole)
            assert part.model.objective(x) + offset == model.objective(whole)
