"""Gurobi and CPLEX get the natural model, stay offline and silent, and refuse past their caps."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from permopt_models import InputError, Model, Moves, Status, solve
from permopt_models.formats.families import generate
from permopt_models.methods import METHODS
from permopt_models.milp.commercial import backend_of
from permopt_models.milp.rounds import run_backend
from permopt_models.models.rows import Constraint
from permopt_models.running.options import Options
from permopt_models.running.run import run_method
from permopt_validators.runner.methods import solver_for
from support.methods import INSTALLED, SIZE_CAPPED


def if_installed(method):
    return pytest.mark.skipif(method not in INSTALLED, reason=f"{method} is not installed")


each_rival = pytest.mark.parametrize(
    "method", [pytest.param(method, marks=if_installed(method)) for method in SIZE_CAPPED]
)


def two_valued(seed, n=8):
    """Either value may be the rarer one. Odd seeds have floats."""
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.choice(9, 2, replace=False) - 3).tolist()
    values = np.where(np.arange(n) < rng.integers(1, n), low, high)
    data = rng.normal(size=(n + 3, n)) if seed % 2 else rng.integers(-9, 10, (n + 3, n))
    Q, (c, g, h), point = data[:n], data[n:], rng.permutation(values)
    rules = [
        Constraint(g, ub=g @ point),
        Constraint(h, h @ point, h @ point + (0, 9, np.inf)[seed % 3]),
        Moves(values, at_most=4),
    ]
    return Model(
        values, Q @ Q.T if seed % 5 < 2 else Q, c, sense=rng.choice(["min", "max"]).item(),
        constraints=[rule for rule in rules if rng.random() < 0.6],
        forbidden=[(int(rng.integers(2)), value) for value in (low, high) if rng.random() < 0.4],
    )  # fmt: skip


@each_rival
@pytest.mark.parametrize("seed", range(40))
def test_two_valued_models_against_enumeration(method, seed):
    model = two_valued(seed)
    start = model.values if seed % 4 == 0 else None
    result = solve(model, method, threads=1, start=start, solutions=2)
    expected = solve(model, "enumerate", solutions=2)
    assert result.status == expected.status
    objectives = [solution.objective for solution in expected.solutions]
    assert [solution.objective for solution in result.solutions] == pytest.approx(objectives)


@pytest.mark.parametrize("chosen", [3, 7])
def test_two_values_take_one_binary_a_position_and_one_row_to_count(chosen):
    rng, programs = np.random.default_rng(0), []
    row = Constraint(rng.normal(5, 2, 10), lb=5 * chosen)
    model = Model(np.arange(10) < chosen, rng.normal(size=(10, 10)), constraints=row)
    backend = backend_of(lambda job: programs.append(job.program))
    options = Options(None, 1, 0, 0.0, True, None, None, False)
    run_method(lambda *given: run_backend(backend, *given, None), model, options)
    (program,) = programs
    assert list(program.each_column()) == [(0, 1, True)] * 10
    count, _ = program.each_row()
    assert count == (list(range(10)), [1] * 10, chosen, chosen)
    assert sum(i != j for i, j, _ in program.products) == 45


@each_rival
@pytest.mark.parametrize("past", ["binaries", "rows"])
def test_a_model_past_the_cap_is_refused(method, past):
    rows = Constraint(np.random.default_rng(0).integers(1, 99, (1100, 6)), 60, 200)
    model = generate("dense", 50) if past == "binaries" else Model([0, 1] * 3, constraints=rows)
    with pytest.raises(InputError, match=r"^model: .* free licence takes .*; this needs"):
        solve(model, method, threads=1)


@pytest.mark.parametrize(("method", "package"), [("gurobi", "gurobipy"), ("cplex", "cplex")])
def test_a_missing_package_is_named(method, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delitem(sys.modules, "permopt_models" + METHODS[method], raising=False)
    with pytest.raises(InputError, match=f"pip install {package}"):
        solve(Model([1, 2]), method)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        solver_for(method)


@if_installed("gurobi")
def test_gurobi_takes_no_licence_or_settings_from_the_user(tmp_path, monkeypatch):
    licence = tmp_path / "other.lic"
    licence.write_text("not a licence\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(licence))
    monkeypatch.chdir(tmp_path)
    assert solve(Model([1, 2]), "gurobi").status == Status.OPTIMAL
    assert os.environ["GRB_LICENSE_FILE"] == str(licence)
    (tmp_path / "gurobi.env").write_text("MIPGap 0.5\n")
    with pytest.raises(InputError, match=r"gurobi\.env"):
        solve(Model([1, 2]), "gurobi")


@if_installed("cplex")
def test_cplex_does_not_start_with_a_key_to_check(monkeypatch):
    monkeypatch.setattr("permopt_models.milp.cplex.run_backend", pytest.fail)
    monkeypatch.setenv("CPLEX_STUDIO_KEY", "a key")
    with pytest.raises(InputError, match="unset CPLEX_STUDIO_KEY"):
        solve(Model([1, 2]), "cplex")


@each_rival
def test_a_new_process_prints_no_banner(method):
    code = (
        "from permopt_models import Model, solve;"
        f"print(solve(Model([0, 1, 1], [[0, 3, 1], [0, 0, 2], [0, 0, 0]]), {method!r}).objective)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (json.loads(done.stdout), done.stderr) == (1, "")
