"""`solve` and `cross_check` take a Pyomo model, whichever the method."""

import numpy as np
import pyomo.environ as pyo
import pytest

from permopt_models import AssignmentModel, solve
from permopt_models.methods import METHODS
from permopt_validators import cross_check
from support.methods import INSTALLED
from support.pyomo_models import small, textbook_qap, violated


@pytest.mark.parametrize("method", METHODS)
def test_every_method_loads_its_answer(method):
    if method not in INSTALLED:
        pytest.skip("its package is not installed")
    m = small()
    result = solve(m, method, threads=1)
    assert (pyo.value(m.cost), violated(m)) == (result.objective, [])
    assert result.x.tolist() == [x.value for x in m.x.values()]
    assert result.objective == -546 or method == "transposition-paper"


def test_cross_check_agrees_and_leaves_the_model_alone():
    rng = np.random.default_rng(0)
    m = textbook_qap(AssignmentModel(*rng.integers(0, 9, (2, 4, 4))), rng)
    assert cross_check(m, methods=["enumerate", "highs"], threads=1).verdict == "agree"
    assert m.y[0, 0].value is None
