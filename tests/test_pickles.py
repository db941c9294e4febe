"""What users pickled with a release still opens whole. Never regenerate these fixtures."""

import json
import pickle

import pyomo.environ as pyo
import pytest

from permopt_models import Result, Status, StopReason, read, solve, write
from permopt_validators import check
from support.data import ROOT

OPTIMA = {
    "0.1.0/dense": -546,
    "0.1.0/sparse": 576,
    "0.1.0/rows": -52,
    "0.1.0/floats": -13.65,  # pickled after a solve, with what that cached
    "0.1.0/two-values": -12,
    "0.1.0/assignment": 32,
    "0.1.0/assignment-rows": 17,  # likewise, as are all of 0.2.0
    "0.2.0/dense": -1427,
    "0.2.0/sparse": 41,
    "0.2.0/rows": -1116,
    "0.2.0/floats": -236.75,
    "0.2.0/two-values": -42,
    "0.2.0/assignment": -395,
    "0.2.0/assignment-rows": -369,
}


def stored(name):
    return pickle.loads((ROOT / f"tests/fixtures/pickles-{name}.pickle").read_bytes())


@pytest.mark.parametrize("method", ["transposition", "enumerate", "highs"])
@pytest.mark.parametrize("name", OPTIMA)
def test_a_model_is_solved_and_checked(name, method):
    result = solve(stored(name), method, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name]))
    assert check(stored(name), result.x)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_model_can_be_stored_again(name, tmp_path):
    model = stored(name)
    write(model, tmp_path / "model.json")
    for copy in (read(tmp_path / "model.json"), pickle.loads(pickle.dumps(model))):
        assert (repr(copy), copy.names) == (repr(model), model.names)
        assert solve(copy, "enumerate").objective == pytest.approx(OPTIMA[name])


@pytest.mark.parametrize(
    ("release", "x", "value"), [("0.1.0", [2, 7, 1, 4], -546), ("0.2.0", [5, 0, 3, 4, 1, 2], -369)]
)
def test_a_result_has_every_field(release, x, value):
    result = stored(f"{release}/result")
    assert result.status is Status.OPTIMAL
    assert result.stop_reason is StopReason.FINISHED
    assert all(hasattr(result, field) for field in Result.__dataclass_fields__)
    fields = json.loads(json.dumps(result.to_dict()))
    assert (fields["x"], fields["objective"], fields["bound"]) == (x, value, value)


@pytest.mark.parametrize(("name", "held"), [("pyomo", None), ("pyomo-solved", 58)])
def test_a_pyomo_model_keeps_its_values_and_is_solved(name, held):
    model = stored(f"0.1.0/{name}")
    assert pyo.value(model.ring, exception=False) == held
    results = pyo.SolverFactory("transposition").solve(model)
    assert (results.solver.termination_condition, pyo.value(model.ring)) == ("optimal", 58)
