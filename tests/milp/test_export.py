"""An exported file means the same to HiGHS, CBC and GLPK. Each reads it in its own way."""

import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest

from permopt_models import AssignmentModel, Model, Moves, read, solve
from permopt_models.cli.main import main
from permopt_models.milp.export import export
from permopt_models.models.rows import Constraint
from support.data import INSTANCES


def by_highs(path):
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    return None if status == "Infeasible" else highs.getObjectiveValue()


def by_cbc(path):
    report = report_of(path, "cbc", path, "solve", "solution")
    if "infeasible" in report.splitlines()[0].lower():
        return None
    return float(re.match(r"Optimal - objective value (\S+)", report)[1])


def by_glpk(path):
    report = report_of(path, "glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o")
    if "INTEGER EMPTY" in report:
        return None
    return float(re.search(r"INTEGER OPTIMAL\s+Objective: .* = (\S+)", report)[1])


def report_of(path, program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    report = path.with_suffix(".txt")
    subprocess.run([program, *arguments, report], check=True, capture_output=True)
    return report.read_text()


def models():
    rng = np.random.default_rng(0)
    flow, distance, cost = (rng.integers(-5, 9, shape) for shape in [(4, 4), (5, 5), (4, 5)])
    rows = [Constraint([1, -1, 0.5, 0], -1, 1.5), Constraint([1, 1, 1, 0])]
    row = Constraint(rng.integers(0, 3, 20), 4, 4)
    return [
        read(INSTANCES / "paper.json"),
        Model([0.5, 2, 2, 3.25], flow, cost[:, 0], -7.5, rows, "max"),
        Model([-9, -4, -3, -1], flow, cost[:, 1], 11),
        Model([3, 3], constant=4, sense="max"),
        Model([1, 2, 3]),
        Model([1, 2], constraints=Constraint([0, 0], lb=1)),
        AssignmentModel(flow, distance, cost, {1: 2}, "max", forbidden=[(0, 0)], constraints=row),
        AssignmentModel(flow, distance, cost, forbidden=[(0, 1), (2, 3), (3, 3)], constant=-2),
        Model(
            [0.5, 2, 2, 3], flow, constraints=Moves([2, 3, 0.5, 2], at_most=2), forbidden=[(1, 3)]
        ),
        AssignmentModel(flow, distance, constraints=Moves([4, 1, 2, 0], at_least=1, at_most=1)),
        Model([1, 2], constraints=Moves([1, 2], at_least=3)),
    ]


@pytest.mark.parametrize("solver", [by_highs, by_cbc, by_glpk])
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("formulation", ["natural", "compact", "rlt"])
def test_every_solver_finds_the_models_optimum(solver, name, formulation, tmp_path):
    for model in models():
        export(model, tmp_path / name, formulation)
        optimum = solve(model, "enumerate").objective
        if optimum is not None and name.endswith(".mps"):
            optimum *= model.sign
        assert solver(tmp_path / name) == pytest.approx(optimum), model


def test_a_maximum_keeps_its_sign_in_mps_on_request(tmp_path, capsys):
    path = tmp_path / "m.mps"
    assert main(["export", str(INSTANCES / "paper.json"), str(path), "--keep-sense"]) == 0
    assert by_highs(path) == pytest.approx(46.5)
    assert "The sign is turned" not in capsys.readouterr().err + path.read_text()


@pytest.mark.parametrize(
    ("source", "name", "turned"),
    [("paper", "m.MPS", True), ("paper", "m.lp", False), ("dense-6", "m.mps", False)],
)
def test_a_turned_sign_is_said_in_the_file_and_on_stderr(source, name, turned, tmp_path, capsys):
    assert main(["export", str(INSTANCES / f"{source}.json"), str(tmp_path / name)]) == 0
    for text in (capsys.readouterr().err, (tmp_path / name).read_text()):
        assert ("The sign is turned" in text) == turned
