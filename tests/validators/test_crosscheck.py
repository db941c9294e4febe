"""`cross_check` and `permopt crosscheck`, as users call them."""

import csv
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest

from permopt_models import InputError, write
from permopt_models.algebraic.translate import domains
from permopt_models.formats.families import generate
from permopt_models.plugin import Permutation
from permopt_validators import cross_check
from permopt_validators.crosscheck import default_methods


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (tmp_path / "script.py").write_text(
        "from permopt_models import Model\n"
        "from permopt_validators import cross_check\n"
        "print('top')\n"
        "print(cross_check(Model([1, 2, 3], c=[3, 1, 2]), ['enumerate', 'planted:miss']))\n"
    )
    output = subprocess.check_output([sys.executable, "script.py"], text=True)
    assert output.count("top") == 1
    assert "consistent" in output
    assert "40%" in output.splitlines()[-1]  # 14 against 10
    assert output.endswith("miss\n")


def test_a_pyomo_model_is_checked_and_left_unchanged():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3))
    model.order = Permutation(model.x, [1, 2, 5])
    model.cost = pyo.Objective(expr=model.x[0] * model.x[1], sense=pyo.maximize)
    comparison = cross_check(model, ["enumerate", "planted:honest"], threads=1)
    assert comparison.verdict == "agree"
    assert [run.objective for run in comparison.runs] == [10, 10]
    assert model.x[0].value is None
    assert "only permopt's translation" in repr(comparison)


@pytest.mark.parametrize(
    "bad",
    [{"methods": ["hihgs"]}, {"methods": []}, {"methods": [min]}, {"time_limit": None},
     {"threads": 0}, {"seed": -1}, {"client": "address"}, {"model": "model.json"}],
)  # fmt: skip
def test_bad_arguments_are_named(model, bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))}:"):
        cross_check(**{"model": model} | bad)


def test_enumeration_is_a_default_only_where_it_can_finish():
    assert "enumerate" in default_methods(generate("selection", 20))
    assert default_methods(generate("dense", 20)) == ("transposition", "highs", "cpsat")


def test_a_disagreement_exits_with_1_and_can_be_replayed(model, permopt):
    write(model, "=sum.json")
    code, out, err = permopt(
        "crosscheck =sum.json --methods enumerate,planted:false_proof --csv a.csv"
    )
    assert code == 1
    assert "1 instance: 0 agree, 0 consistent, 1 disagree" in out
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [(row["instance"], row["verdict"]) for row in rows] == [("'=sum", "disagree")] * 2

    Path("=sum.json").unlink()
    replay = shlex.split(err.partition("replay it with: permopt ")[2])
    code, out, _ = permopt(" ".join([*replay, "--json"]))
    assert code == 1
    assert json.loads(out)["instances"][0]["conflicts"] == [rows[0]["conflicts"]]


def test_families_sizes_and_seeds_multiply(permopt):
    line = "crosscheck --family dense,tight:3,5 --sizes 3-4 --seeds 1,7 --json --quiet --methods"
    code, out, err = permopt(f"{line} enumerate planted:honest")
    names = [instance["instance"] for instance in json.loads(out)["instances"]]
    assert names == [
        f"{f}-{s}" for f in ("dense-3", "dense-4", "tight-3", "tight-5") for s in (1, 7)
    ]
    assert (code, err, json.loads(out)["verdicts"]["agree"]) == (0, "", 8)


def test_no_answer_at_all_is_no_success(permopt):
    code, out, _ = permopt("crosscheck --family dense:3 --methods absent:solve")
    assert code == 4
    assert "1 job not installed" in out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "expected model files"),
        ("--family dense", "--sizes"),
        ("--family dense --sizes 8-4", "--sizes"),
        ("--family dense:4 --seeds 0-999999999999", "--seeds"),
        ("--family dens:4", "--family"),
        ("model.json --sizes 4", "--sizes"),
        ("model.json --time-limit inf", "--time-limit"),
        ("model.json --csv model.json", "would overwrite"),
        ("missing.json", "missing.json"),
    ],
)
def test_bad_input_is_one_line_before_any_work(model, permopt, words, cause):
    write(model, "model.json")
    code, out, err = permopt(f"crosscheck {words}")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_registering_the_commands_loads_no_solver():
    script = "import sys, permopt_validators.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numba", "pyomo", "scipy.optimize", "permopt_validators.runner"} & set(loaded)


def knapsack():
    m = pyo.ConcreteModel()
    m.take, m.spent = pyo.Var(range(6), domain=pyo.Binary), pyo.Var(bounds=(0, 121.31))
    m.budget = pyo.Constraint(expr=m.spent == 120.26 + 0.35 * sum(m.take.values()))
    m.goal = pyo.Objective(expr=sum((i + 1) * m.take[i] for i in range(6)), sense=pyo.maximize)
    return m


def test_highs_on_the_model_as_written_shows_up_a_misreading(monkeypatch):
    monkeypatch.setattr(domains, "bounds_of", lambda v: (0, 1 if v.is_integer() else 121.3))
    comparison = cross_check(knapsack(), ["enumerate"], threads=1)
    assert comparison.conflicts == (
        "enumerate: claims that 11 is optimal, but highs-as-written found a solution of 15",
    )


def test_a_linear_file_goes_to_highs_as_written_too(permopt):
    knapsack().write("bag.lp")
    code, out, _ = permopt("crosscheck bag.lp --methods enumerate --json")
    (instance,) = json.loads(out)["instances"]
    assert [(run["method"], run["objective"]) for run in instance["runs"]] == [
        ("enumerate", 15), ("highs-as-written", 15)
    ]  # fmt: skip
    assert (code, instance["verdict"], instance["only_translated"]) == (0, "agree", False)


def test_a_model_in_rounds_is_checked_too():
    m = knapsack()
    m.off = pyo.Var()
    excess = sum((i + 0.5) * take for i, take in m.take.items()) - 7.2
    m.sides = pyo.Constraint([1, -1], rule=lambda m, sign: m.off >= sign * excess)
    m.goal.set_value(-m.off)
    assert cross_check(m, ["enumerate"], threads=1).verdict == "agree"
