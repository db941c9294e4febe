"""Pyomo models whose checkpoints and certificates, by release 0.2.0, are in fixtures/pyomo-0.2.0.

The files name these models by a hash, so they must not change.
"""

import itertools

import pyomo.environ as pyo

from permopt_models.plugin import Permutation


def whole_numbers():
    m = pyo.ConcreteModel()
    m.x = x = pyo.Var(range(5))
    m.order = Permutation(x, [1, 2, 4, 7, 9])
    m.budget = pyo.Constraint(expr=3 * x[0] + 2 * x[1] + x[2] >= 31)
    m.goal = pyo.Objective(expr=x[0] * x[1] + 2 * x[1] * x[2] - x[3] * x[4] + 3 * x[0])
    return m


def decimal_limit():
    """Its limit was the rounded difference, and is now 3.05."""
    m = whole_numbers()
    m.fee = pyo.Constraint(expr=0.7 * m.x[3] + 0.15 * m.x[4] + 120.26 <= 123.31)
    return m


def cancelled_cost():
    m = whole_numbers()
    m.net = pyo.Expression(expr=10.3 * m.x[2] + m.x[3])
    m.goal.expr += m.net - 10.1 * m.x[2]
    return m


def binaries_in_one_var():
    """Its last entry stands for a product, and is now left out of the items that are solved for."""
    m = pyo.ConcreteModel()
    m.b = b = pyo.Var(range(3), domain=pyo.Binary)
    m.link = pyo.ConstraintList()
    for row in (b[2] >= b[0] + b[1] - 1, b[2] <= b[0], b[2] <= b[1]):
        m.link.add(row)
    m.goal = pyo.Objective(expr=-3 * b[0] - 2 * b[1] + 4 * b[2])
    return m


def row_over_products():
    m, pairs = pyo.ConcreteModel(), list(itertools.pairwise(range(4)))
    m.take, m.both = pyo.Var(range(4), domain=pyo.Binary), pyo.Var(pairs, domain=pyo.Binary)
    m.link = pyo.ConstraintList()
    for (a, b), z in m.both.items():
        for row in (z >= m.take[a] + m.take[b] - 1, z <= m.take[a], z <= m.take[b]):
            m.link.add(row)
    m.some = pyo.Constraint(expr=sum(m.both.values()) >= 2)
    m.goal = pyo.Objective(expr=sum((i + 2) * m.take[i] for i in range(4)))
    return m


def misread():
    """The values 1 and 2 meet `fee` exactly, but its rounded limit made the model infeasible."""
    m = whole_numbers()
    m.fee = pyo.Constraint(expr=0.1 * m.x[3] + 0.1 * m.x[4] + 100000000.2 <= 100000000.5)
    return m


OPENED = [whole_numbers, decimal_limit, cancelled_cost, binaries_in_one_var, row_over_products]
