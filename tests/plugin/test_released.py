"""What release 0.2.0 stored for a Pyomo model, and the x that it gave."""

import shutil
from pathlib import Path

import pytest

from permopt_models import AssignmentModel, InputError, Model, solve
from permopt_models.algebraic.likeness import are_alike
from permopt_models.algebraic.polynomial import Polynomial
from permopt_models.models.rows import Constraint
from permopt_validators import check_certificate
from support import released_pyomo as released
from support.pyomo_models import violated

FIXTURES = Path(__file__).parents[1] / "fixtures" / "pyomo-0.2.0"
OPTIMA = list(zip(released.OPENED, [12, 30, 16.4, -3, 9], strict=True))


@pytest.mark.parametrize(("build", "optimum"), OPTIMA)
def test_its_files_open(build, optimum, tmp_path):
    path = shutil.copy(FIXTURES / f"{build.__name__}.json", tmp_path)
    for _ in range(2):  # the second time, it is in today's format
        result = solve(m := build(), threads=1, checkpoint=path)
        assert (result.status, violated(m)) == ("optimal", [])
        assert result.objective == pytest.approx(optimum)
    checked = check_certificate(build(), FIXTURES / f"{build.__name__}.cert")
    assert (checked.proven, float(checked.objective)) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("name", ["misread", "whole_numbers"])
def test_a_file_of_a_wrong_translation_or_another_model_is_refused_and_kept(name, tmp_path):
    stored = FIXTURES / f"{name}.json"
    path = Path(shutil.copy(stored, tmp_path))
    with pytest.raises(InputError, match=r"corrected the translation.*another path"):
        solve(released.misread(), threads=1, checkpoint=path)
    assert path.read_bytes() == stored.read_bytes()
    checked = check_certificate(released.misread(), FIXTURES / f"{name}.cert")
    assert not checked
    assert "earlier answer may be wrong" in checked.faults[0]
    assert solve(released.misread(), "enumerate").status == "optimal"


@pytest.mark.parametrize(
    ("build", "best", "other"),
    [(released.row_over_products, [1, 1, 1, 0, 1, 1, 0], [1] * 7),
     (released.binaries_in_one_var, [1, 0, 0], [1, 1, 1])],
)  # fmt: skip
def test_x_lists_all_binaries(build, best, other):
    states = []
    result = solve(build(), threads=1, start=other, callback=states.append)
    assert result.x.tolist() == result.solutions[0].x.tolist() == states[-1].x.tolist() == best
    assert solve(build(), threads=1, start=other, time_limit=0).x.tolist() in (other, best)


def test_the_order_of_two_factors_changes_no_digit():
    forms = {1: Polynomial(0.7, {3: 0.1, 4: 1.3}), 2: Polynomial(1.9, {5: 0.7, 6: 2.3})}
    first, second = (Polynomial(quadratic={p: 5.7}).substitute(forms) for p in ((1, 2), (2, 1)))
    assert first == second


def test_only_rounding_that_decides_nothing_is_alike():
    def ordering(cost=0.2, limit=0.3, row=(0.1, 0.1, 0)):
        return Model([1, 2, 3], c=[cost, 1, 2], constraints=[Constraint([row], ub=limit)])

    def assignment(cost):
        return AssignmentModel([[0, 1], [2, 0]], [[0, 3], [1, 0]], [[cost, 0], [0, 1]])

    assert are_alike(ordering(0.2 + 1e-15, 0.3 - 1e-15), ordering())
    assert are_alike(assignment(0.2 + 1e-15), assignment(0.2))
    assert not are_alike(assignment(0.2 + 1e-8), assignment(0.2))
    for changed in ({"cost": 0.2 + 1e-8}, {"limit": 0.3 - 1e-9}, {"row": (0.1 + 1e-9, 0.1, 0)}):
        assert not are_alike(ordering(**changed), ordering())
    assert not are_alike(*(ordering(limit=limit, row=(1, 1, 0)) for limit in (3 - 1e-13, 3)))
