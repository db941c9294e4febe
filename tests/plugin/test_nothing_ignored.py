"""Each part of a model either shapes the answer, or is refused by name."""

import itertools

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

from permopt_models import AssignmentModel, InputError, Model, solve
from permopt_models.plugin import Permutation
from permopt_models.plugin.bridge import extracted_model
from support.pyomo_models import Q0, quadratic, small, violated


def add(m, **components):
    for name, component in components.items():
        m.add_component(name, component)
    return m


def row(m, relation):
    m.row = pyo.Constraint(expr=relation)


def defined(m, expression, **domain):
    m.z = pyo.Var(**domain)
    row(m, m.z == expression)


def inside_and_beside_a_name(m):
    m.z = pyo.Var(bounds=(None, 1))
    m.named = pyo.Expression(expr=m.z + m.x[2])
    row(m, m.named + m.z == m.x[1])


def switched(m):
    m.on = pyo.Var(domain=pyo.Binary)
    m.on.fix(1)
    m.cost.expr *= m.on
    row(m, m.on * m.x[1] + m.on <= 5)


def nested(m, active):
    m.outer = pyo.Block([1])
    m.outer[1].inner = pyo.Block()
    row(m.outer[1].inner, m.x[1] + m.x[2] <= 6)
    if not active:
        m.outer[1].deactivate()


HONOURED = {
    "bounds": (lambda m: m.x[1].setub(4), lambda x: x[1] <= 4),
    "fixed position": (lambda m: m.x[2].fix(7), lambda x: x[2] == 7),
    "fixed off the values": (lambda m: m.x[2].fix(3), lambda x: False),
    "all fixed": (lambda m: [m.x[i].fix(v) for i, v in enumerate((7, 1, 2, 4))],
                  lambda x: x == (7, 1, 2, 4)),
    "binary fixed at 1": (lambda m: m.order.y[1, 0].fix(1), lambda x: x[1] == 1),
    "binary fixed at 0": (lambda m: [m.order.y[1, k].fix(0) for k in (1, 3)],
                          lambda x: x[1] in (1, 4)),
    "bound on a binary": (lambda m: m.order.y[0, 3].setlb(1), lambda x: x[0] == 7),
    "domain with a hole": (lambda m: setattr(m.x[1], "domain", pyo.Set(initialize=[1, 4])),
                           lambda x: x[1] in (1, 4)),
    "row over binaries": (lambda m: row(m, m.order.y[0, 1] + m.order.y[2, 2] == 2),
                          lambda x: (x[0], x[2]) == (2, 4)),
    "row against the block": (lambda m: row(m, sum(m.order.y[:, 0]) == 2), lambda x: False),
    "equality on one position": (lambda m: row(m, m.x[1] == 2), lambda x: x[1] == 2),
    "integer domain": (lambda m: defined(m, m.x[1] / 2, domain=pyo.Integers),
                       lambda x: x[1] % 2 == 0),
    "even sum": (lambda m: defined(m, (m.x[0] + m.x[1]) / 2, domain=pyo.Integers),
                 lambda x: (x[0] + x[1]) % 2 == 0),
    "defined product": (lambda m: defined(m, m.x[0] * m.x[1], bounds=(None, 9)),
                        lambda x: x[0] * x[1] <= 9),
    "squares of many": (lambda m: row(m, m.x[0] ** 2 + m.x[1] ** 2 + m.x[2] <= 25),
                        lambda x: x[0] ** 2 + x[1] ** 2 + x[2] <= 25),
    "bounded sum": (lambda m: defined(m, m.x[1] + m.x[2], bounds=(4, 6)),
                    lambda x: 4 <= x[1] + x[2] <= 6),
    "binary difference": (lambda m: defined(m, m.x[1] - m.x[2], domain=pyo.Binary),
                          lambda x: x[1] - x[2] == 1),
    "crossed bounds": (lambda m: (m.x[0].setlb(5), m.x[0].setub(3)), lambda x: False),
    "decimal constants": (lambda m: row(m, m.x[0] + m.x[1] + 1000.1 == m.x[2] + 1001.1 + 0.3 - 0.3),
                          lambda x: x[0] + x[1] == x[2] + 1),
    "rounding in a fixed row": (lambda m: (m.x[0].fix(1), m.x[1].fix(2),
                                           row(m, 0.1 * m.x[0] + 0.1 * m.x[1] <= 0.3 * m.x[0])),
                                lambda x: x[:2] == (1, 2)),
    "tiny broken fixed row": (lambda m: (m.x[0].fix(1), row(m, 1e-12 * m.x[0] >= 2e-12)),
                              lambda x: False),
    "tiny row": (lambda m: row(m, 1e-12 * m.x[1] <= 2e-12), lambda x: x[1] <= 2),
    "tiny constant sum": (lambda m: row(m, 1e-12 * sum(m.order.y[:, :]) >= 5e-12), lambda x: False),
    "rounded constant sum": (lambda m: row(m, sum(0.1 * sum(m.order.y[i, :]) for i in range(3))
                                           + 1e-3 * m.x[0] - 1e-3 * m.x[0] == 0.3), lambda x: True),
    "inside and beside a name": (inside_and_beside_a_name, lambda x: x[1] - x[2] <= 2),
    "fixed switch": (switched, lambda x: x[1] <= 4),
    "nested block": (lambda m: nested(m, True), lambda x: x[1] + x[2] <= 6),
    "deactivated block": (lambda m: nested(m, False), lambda x: True),
}  # fmt: skip


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize(("change", "holds"), HONOURED.values(), ids=HONOURED)
def test_honoured(change, holds, sense):
    m = small()
    m.cost.sense = sense
    change(m)
    costs = [quadratic(Q0, x) for x in itertools.permutations((1, 2, 4, 7)) if holds(x)]
    result = solve(m, "enumerate")
    assert result.objective == (min if sense == pyo.minimize else max)(costs, default=None)
    assert result.status == ("optimal" if costs else "infeasible")
    if costs:
        assert violated(m) == []
        assert result.x.tolist() == [x.value for x in m.x.values()]


def sos_by_suffix(m):
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.x[0]] = 1


REFUSED = {
    "z: is not determined": lambda m: row(add(m, z=pyo.Var()), m.z >= m.x[0]),
    "w: is not determined": lambda m: add(m, w=pyo.Var()).cost.set_value(m.w * m.x[0]),
    r"x\[2\]: is not determined": lambda m: m.order.link[2].deactivate(),
    r"order.counts\[1\]: is deactivated": lambda m: m.order.counts[1].deactivate(),
    r"order.one_value\[0\]: is deactivated": lambda m: m.order.one_value.deactivate(),
    r"order.y\[0,0\]: is no longer binary": lambda m: pyo.TransformationFactory(
        "core.relax_integer_vars").apply_to(m),
    "no permutation found": lambda m: m.order.deactivate(),
    "again: a model can have only one": lambda m: add(m, again=Permutation(m.x, [1, 2, 4, 7])),
    "cost: is not linear or quadratic": lambda m: m.cost.set_value(m.x[0] * m.x[1] * m.x[2]),
    "cost: is not linear or": lambda m: m.cost.set_value(-abs(m.x[0] - m.x[1] + m.x[2])),
    "row: is not linear": lambda m: row(m, m.x[0] * m.x[1] * m.x[2] <= 9),
    "more: is a second objective": lambda m: add(m, more=pyo.Objective(expr=m.x[0])),
    "sos: components of type SOS": lambda m: add(m, sos=pyo.SOSConstraint(var=m.x, sos=1)),
    "sosno: SOS": sos_by_suffix,
    "either: components of type Disjunction": lambda m: add(
        m, either=Disjunction(expr=[m.x[0] <= 1, m.x[1] <= 1])),
    "logic: all_different is the only": lambda m: add(
        m, logic=pyo.LogicalConstraint(expr=pyo.lor(m.x[0] <= 1, m.x[1] <= 1))),
    "z: depends on several": lambda m: defined(
        m, (m.x[0] + m.x[1] + m.x[2]) / 2, domain=pyo.Integers),
    r"x\[0\]: is fixed at 7": lambda m: (m.x[0].fix(7), m.x[0].setub(4)),
    r"x\[0\]: is fixed at None": lambda m: m.x[0].fix(),
    "cost: expected a finite number": lambda m: m.cost.set_value(float("nan") * m.x[0]),
    "^row: ": lambda m: row(add(m, p=pyo.Param(mutable=True)), m.p * m.x[0] <= 3),
    "row: has unusable bounds": lambda m: row(m, pyo.inequality(m.x[0], m.x[1], m.x[2])),
}  # fmt: skip


@pytest.mark.parametrize(("message", "change"), REFUSED.items(), ids=REFUSED)
def test_refused(message, change):
    m = small()
    change(m)
    with pytest.raises(InputError, match=message):
        extracted_model(m)


def test_without_an_objective_any_feasible_ordering_is_optimal():
    m = small()
    m.cost.deactivate()
    row(m, m.x[0] - m.x[3] == 6)
    result = solve(m, "enumerate")
    assert (result.status, result.objective, violated(m)) == ("optimal", 0, [])


def test_a_large_offset_stays_exact():
    m = small([10**9 + value for value in (1, 2, 4, 7)])
    assert solve(m, "enumerate").objective == 1999999858999999528


def test_decimals_on_the_boundary_are_feasible():
    m = small([0.1, 0.2, 0.3], [[1]])
    row(m, m.x[0] + m.x[1] <= 0.3)
    assert solve(m, "enumerate").x.tolist() == [0.1, 0.2, 0.3]


def test_a_link_stated_twice_leaves_no_rounding_behind():
    """Taken for a row of its own, the difference of 1e-17 would rule values out."""
    values = [0.1, 0.2, 0.7, 1.3]
    m = small(values)
    m.again = pyo.Constraint(
        range(4),
        rule=lambda m, i: (
            m.x[i] / 10 == sum(v / 10 * m.order.y[i, k] for k, v in enumerate(values))
        ),
    )
    assert len(extracted_model(m).rows) == 0
    assert solve(m, "enumerate").x.tolist() == solve(small(values), "enumerate").x.tolist()


def test_fixing_a_row_and_its_column_keeps_the_faster_form():
    m = small()
    for i in range(4):
        m.order.y[i, 1].fix(int(i == 2))
    assert isinstance(extracted_model(m), Model)
    costs = [quadratic(Q0, x) for x in itertools.permutations((1, 2, 4, 7)) if x[2] == 2]
    assert solve(m, "enumerate").objective == min(costs)


def test_start_and_callback_speak_of_values_in_either_form():
    m = small()
    assert isinstance(extracted_model(m), Model)
    m.cost.expr += m.order.y[1, 1]
    assert isinstance(extracted_model(m), AssignmentModel)
    seen = []
    solve(m, "enumerate", start=[7, 4, 2, 1], callback=lambda state: seen.append(state.x.tolist()))
    assert seen[0] == [7, 4, 2, 1]
    with pytest.raises(InputError, match="start"):
        solve(m, "enumerate", start=[7, 7, 2, 1])
