"""Programs written against a release keep working, and each import loads only what it needs."""

import subprocess
import sys
from importlib import import_module

import pytest

import permopt_models

# Add a name once it is released, and never take one out.
RELEASED = {
    "permopt_models": "AssignmentModel InputError Model Result Status StopReason "
    "quadratic_assignment read solve to_pyomo write",
    "permopt_models.applications": "balancing_model blades_in_slots selection_model "
    "seriation_model spectral_start unbalance",
    "permopt_models.plugin": "Permutation",
    "permopt_validators": "Check Comparison Verdict check cross_check",
    # Installed scripts and entry points name these.
    "permopt_models.cli.main": "run_and_exit",
    "permopt_validators.commands": "register",
}


def printed_by(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_can_be_imported(module):
    for name in RELEASED[module].split():
        assert callable(getattr(import_module(module), name)), name


def test_every_public_name_is_listed_and_loads():
    assert sorted(permopt_models._HOME_OF) == sorted(permopt_models.__all__)
    assert set(permopt_models.__all__) <= set(dir(permopt_models))
    assert all(callable(getattr(permopt_models, name)) for name in permopt_models.__all__)
    assert not hasattr(permopt_models, "absent")


def test_solve_is_the_function_even_if_its_file_was_imported_first():
    program = "import permopt_models.solve; from permopt_models import solve; print(solve)"
    assert printed_by(program)[:2] == ["<function", "solve"]


def test_checking_loads_no_solver_code():
    loaded = printed_by(
        "import sys; from permopt_models import Model; from permopt_validators import check\n"
        "assert check(Model([1, 2], c=[1, 3]), [2, 1]); print(*sys.modules)"
    )
    parts = {name.split(".")[1] for name in loaded if name.startswith("permopt_models.")}
    assert "models" in parts
    assert not parts & {"solve", "transposition", "milp", "paper", "enumeration", "running"}
