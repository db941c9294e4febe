"""Models that were once proven wrongly, and the last check that stands behind the translation."""

import itertools
import subprocess
import sys
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from pyomo.contrib.piecewise import PiecewiseLinearFunction
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory

from permopt_models import InputError, solve
from permopt_models.algebraic.translate import translation
from permopt_models.algebraic.translate.tabulate.extremes import Terms
from permopt_models.errors import InternalError
from permopt_models.plugin.solver import interface
from support.pyomo_models import small


def best(m, **options):
    return solve(m, "enumerate", **options).objective


def four(goal, values=(1, 2, 3, 4), **components):
    m = small(values, [[0]])
    for name, component in components.items():
        m.add_component(name, component)
    m.cost.set_value(goal(m))
    return m


@pytest.mark.parametrize(
    "budget",
    [
        lambda total: 120.26 + 0.35 * total <= 121.31,
        lambda total: 1000000000.26 + 0.35 * total <= 1000000001.31,
        lambda total: 1021.1 + total <= 1024.1,
        lambda total: 1025.4 * total - 1021.4 * total + 0.1 <= 12.1,
        lambda total: 10**10 * total <= 4 * 10**10 - 1,
    ],
)
def test_a_count_with_a_fee(budget):
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(6), domain=pyo.Binary)
    m.budget = pyo.Constraint(expr=budget(sum(m.take.values())))
    m.goal = pyo.Objective(expr=sum((i + 1) * m.take[i] for i in range(6)), sense=pyo.maximize)
    assert best(m) == 15


def test_a_coefficient_that_cancels_is_no_coefficient():
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(3), domain=pyo.Binary)
    shares = sum(w * m.take[i] for i, w in enumerate([0.3, 0.3, 0.2]))
    m.quota = pyo.Constraint(expr=shares >= 3 * sum(0.1 * take for take in m.take.values()))
    m.goal = pyo.Objective(expr=-sum(m.take.values()))
    assert best(m) == -2


def test_an_integer_link_with_decimals():
    m = four(lambda m: m.steps, steps=pyo.Var(domain=pyo.Integers))
    m.level = pyo.Constraint(expr=1021.1 + m.steps == 1024.1 + m.x[0])
    assert best(m) == 4


def test_an_integer_helper_with_decimals():
    m = four(lambda m: m.extra, extra=pyo.Var(domain=pyo.NonNegativeIntegers))
    m.covers = pyo.Constraint([0, 1], rule=lambda m, i: 1021.4 + m.extra >= 1025.4 + m.x[i])
    assert best(m) == 6


def test_a_domain_of_decimals():
    m = four(lambda m: m.level, level=pyo.Var(domain=pyo.Set(initialize=[0.3, 0.4])))
    m.scaled = pyo.Constraint(expr=m.level == 0.1 * m.x[0])
    assert (best(m), m.level.value) == (pytest.approx(0.3), 0.3)


def test_an_integer_behind_two_equalities():
    m = four(lambda m: m.x[0], less=pyo.Var(domain=pyo.Integers), more=pyo.Var())
    m.ratio = pyo.Constraint(expr=2 * m.less == m.more)
    m.split = pyo.Constraint(expr=m.less + m.more == m.x[0])
    assert (best(m), m.less.value) == (3, 1)


def test_a_helper_may_rise_to_keep_another_whole():
    m = four(lambda m: m.half, gap=pyo.Var(), half=pyo.Var(domain=pyo.Integers))
    m.above = pyo.Constraint([1, -1], rule=lambda m, sign: m.gap >= sign * (m.x[0] - m.x[1]))
    m.halved = pyo.Constraint(expr=2 * m.half == m.gap)
    m.beside = pyo.Constraint(expr=m.x[0] - m.x[1] == 1)
    with pytest.raises(InputError, match="half: is an integer"):
        best(m)


def test_the_k_best_tell_sites_of_equal_value_apart():
    m, n, height = pyo.ConcreteModel(), range(4), [1, 1, 2, 3]
    m.at, m.x = pyo.Var(n, n, domain=pyo.Binary), pyo.Var(n)
    m.item = pyo.Constraint(n, rule=lambda m, i: sum(m.at[i, :]) == 1)
    m.site = pyo.Constraint(n, rule=lambda m, k: sum(m.at[:, k]) == 1)
    m.link = pyo.Constraint(n, rule=lambda m, i: m.x[i] == sum(height[k] * m.at[i, k] for k in n))

    def cost(x):
        return 2 * x[0] * x[1] + 3 * x[1] * x[2] + x[2] * x[3] + 5 * x[0] * x[3]

    m.goal = pyo.Objective(expr=cost(m.x))
    found = solve(m, "enumerate", solutions=4).solutions
    right = sorted(map(cost, itertools.permutations(height)))[:4]
    assert [each.objective for each in found] == right
    assert len({tuple(each.permutation) for each in found}) == 4


def test_two_piecewise_functions_do_not_share_a_table():
    f, g = (
        PiecewiseLinearFunction(points=[1, 2, 3, 4], function=function)
        for function in (lambda v: v * v, lambda v: -5 * v)
    )
    m = four(lambda m: m.f(m.x[0]) + m.g(m.x[1]), f=f, g=g)
    m.f.deactivate()
    m.g.deactivate()
    assert best(m) == pytest.approx(-19)


@pytest.mark.parametrize(("margin", "big"), [(1e-3, 1e6), (1e-3, 1e12), (1e-6, 1e9), (1e-6, 1e12)])
def test_a_big_m_never_swallows_a_margin(margin, big):
    m = four(lambda m: -10 * m.flag - 3 * m.x[2], (1, 1, 1, 2), flag=pyo.Var(domain=pyo.Binary))
    m.before = pyo.Constraint(expr=m.x[0] + margin <= m.x[1] + big * (1 - m.flag))
    if big > 1e6:
        with pytest.raises(InputError, match=r"before: .*precision limit"):
            best(m)
    else:
        assert best(m) == -13


def test_a_whole_big_m_blurs_no_fine_values():
    m = four(lambda m: m.flag - m.x[0] / 2, (1, 1, 1, 1.000001), flag=pyo.Var(domain=pyo.Binary))
    m.above = pyo.Constraint(expr=m.x[0] - m.x[1] <= 1e10 * m.flag)
    assert best(m) == -0.5


SOLVES = [
    lambda m: solve(m, "enumerate"),
    lambda m: solve(m, "enumerate", solutions=24),
    lambda m: pyo.SolverFactory("transposition").solve(m, load_solutions=False),
    lambda m: NewFactory("transposition").solve(m),
]


@pytest.mark.parametrize("run", SOLVES)
@pytest.mark.parametrize(
    ("part", "fault"),
    [
        (lambda m: m.add_component("row", pyo.Constraint(expr=m.x[0] >= 2.5)), "row is 1, below"),
        (lambda m: m.x[0].setlb(2), r"x\[0\] is 1, below"),
        (lambda m: setattr(m.x[0], "domain", pyo.Set(initialize=[2, 4, 5])), r"x\[0\] is 1"),
    ],
)
def test_a_part_that_the_translation_loses_is_our_fault(monkeypatch, run, part, fault):
    monkeypatch.setattr(interface, "solve", lambda model, **k: solve(model, "enumerate"))
    monkeypatch.setattr(translation, "apply_domains", lambda *_: None)
    monkeypatch.setattr(translation.Conditions, "add", lambda *_: None)
    part(m := four(lambda m: m.x[0]))
    with pytest.raises(InternalError, match=f"{fault}.*a fault in permopt"):
        run(m)
    assert m.x[0].value is None


def test_a_fraction_in_an_integer_is_our_fault(monkeypatch):
    m = four(lambda m: m.half, half=pyo.Var(domain=pyo.Integers))
    m.halved = pyo.Constraint(expr=2 * m.half == m.x[0])
    monkeypatch.setattr(translation, "apply_domains", lambda *_: None)
    with pytest.raises(InternalError, match=r"half is 0.5, but must be an integer"):
        best(m)


def test_another_objective_is_our_fault(monkeypatch):
    def shifted(polynomial, pairs):
        return Terms(replace(polynomial, constant=1e-6), pairs)

    monkeypatch.setattr(translation, "Terms", shifted)
    with pytest.raises(InternalError, match=r"stated objective is 0.100001"):
        best(four(lambda m: 0.1 * m.x[0]))


BROKEN_PYOMO = """
import pyomo.environ
del pyomo.contrib.solver.common.config.BranchAndBoundConfig
from pyomo.scripting.pyomo_main import main
for solver in ("highs", "transposition"):
    try:
        main(["solve", "model.py", f"--solver={solver}"])
    except SystemExit:
        pass
"""


def test_other_solvers_outlive_a_plugin_that_cannot_be_imported(tmp_path):
    (tmp_path / "model.py").write_text(
        "import pyomo.environ as pyo\nmodel = pyo.ConcreteModel()\n"
        "model.x = pyo.Var(bounds=(7, 9))\nmodel.goal = pyo.Objective(expr=model.x)\n"
    )
    command = [sys.executable, "-c", BROKEN_PYOMO]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "optimal" in (tmp_path / "results.yml").read_text()
    assert "permopt cannot be loaded with Pyomo" in run.stdout + run.stderr
