"""Our small models, written out in Pyomo in the styles and arrangements that users choose."""

import itertools
from collections import Counter

import numpy as np
import pyomo.environ as pyo

from permopt_models.models import arrays
from permopt_models.plugin import Permutation

Q0 = [[7, 3, 0, -4], [-4, -9, -8, -9], [-6, 6, 3, 8], [0, 2, 9, 4]]


def quadratic(Q, x):
    return sum(Q[i][j] * x[i] * x[j] for i in range(len(Q)) for j in range(len(Q)))


def small(values=(1, 2, 4, 7), Q=Q0, **domain):
    """With the defaults, the minimum is -546 and the maximum 576."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(values)), **domain)
    m.order = Permutation(m.x, values)
    m.cost = pyo.Objective(expr=quadratic(Q, m.x))
    return m


def rearranged(rng, terms, total):
    """`sum(terms) == total`, in one of several spellings."""
    scale = [1, -1, 3, 0.1][rng.integers(4)]
    terms = [terms[index] for index in rng.permutation(len(terms))]
    return [
        sum(scale * term for term in terms) == scale * total,
        total - sum(terms) == 0,
        terms[0] + 2 == total + 2 - sum(terms[1:]),
        pyo.inequality(total, sum(terms), total),
    ][rng.integers(4)]


def with_permutation(m, values, rng):
    m.x = pyo.Var([f"p{i}" for i in range(len(values))])
    m.order = Permutation(m.x if rng.integers(2) else list(m.x.values()), values)
    return list(m.x.values())


def with_all_different(m, values, rng):
    m.levels = pyo.Set(initialize=values)
    whole_range = sorted(values) == list(range(int(min(values)), int(max(values)) + 1))
    domain = pyo.Integers if whole_range else m.levels
    m.x = pyo.Var(range(len(values)), domain=domain, bounds=(min(values), max(values)))
    m.distinct = pyo.LogicalConstraint(expr=pyo.all_different(*m.x.values()))
    return list(m.x.values())


def with_matrix(m, values, rng):
    """The binaries by rows or by columns, the sums in any order, x as Var or Expression."""
    counts, items = Counter(values), range(len(values))
    pairs = list(itertools.product(items, range(len(counts))))
    m.flat = pyo.Var(range(len(pairs)), domain=pyo.Binary)
    if rng.integers(2):
        pairs.sort(key=lambda pair: pair[::-1])
    y = dict(zip(pairs, m.flat.values(), strict=True))
    families = [
        [rearranged(rng, [y[i, k] for k in range(len(counts))], 1) for i in items],
        [rearranged(rng, [y[i, k] for i in items], c) for k, c in enumerate(counts.values())],
    ]
    m.sums = pyo.ConstraintList()
    for relation in itertools.chain(*families[:: rng.choice([1, -1])]):
        m.sums.add(relation)
    chosen = [sum(v * y[i, k] for k, v in enumerate(counts)) for i in items]
    if rng.integers(2):
        m.x = pyo.Expression(items, rule=lambda m, i: chosen[i])
    else:
        m.x, scale = pyo.Var(items), int(rng.choice([1, -1, 2]))
        m.link = pyo.Constraint(items, rule=lambda m, i: scale * (chosen[i] - m.x[i]) == 0)
    return list(m.x.values())


def ordering_in_pyomo(model, style, rng):
    """The Pyomo model, and its x."""
    m = pyo.ConcreteModel()
    x = style(m, model.values.tolist(), rng)
    linear = sum(c * variable for c, variable in zip(model.c.tolist(), x, strict=True))
    _finish(m, model, quadratic(arrays.dense(model.Q).tolist(), x) + linear, x)
    return m, x


def textbook_qap(model, rng, absent=()):
    """Pairs in `absent` get no variable."""
    m = pyo.ConcreteModel()
    items, sites = range(model.n), range(model.sites)
    pairs = [pair for pair in itertools.product(items, sites) if pair not in absent]
    m.y = pyo.Var(pairs, domain=pyo.Binary)
    m.placed = pyo.Constraint(items, rule=lambda m, i: rearranged(rng, list(m.y[i, :]), 1))
    m.used = pyo.Constraint(sites, rule=lambda m, k: sum(m.y[:, k]) <= 1)
    m.pins = pyo.ConstraintList()
    for pair in set(model.forbidden) - set(absent):
        [m.y[pair].fix, m.y[pair].setub, lambda _, y=m.y[pair]: m.pins.add(y == 0)][
            rng.integers(3)
        ](0)
    for pair in model.fixed.items():
        if rng.integers(2) and pair not in model.forbidden:
            m.y[pair].fix(1)
        else:
            m.pins.add(m.y[pair] >= 1)
    f, d, cost = model.flow.tolist(), model.distance.tolist(), model.cost.tolist()
    if rng.integers(2):
        total = sum(f[i][j] * d[k][h] * m.y[i, k] * m.y[j, h] for i, k in pairs for j, h in pairs)
    else:
        total = sum(
            m.y[i, k] * sum(f[i][j] * d[k][h] * m.y[j, h] for j, h in pairs) for i, k in pairs
        )
    total += sum(cost[i][k] * m.y[i, k] for i, k in pairs)
    y = dict(m.y.items())
    columns = [y.get(pair, 0) for pair in itertools.product(items, sites)]
    _finish(m, model, total, columns)
    return m


def _finish(m, model, objective, columns):
    sense = pyo.minimize if model.sense == "min" else pyo.maximize
    m.cost = pyo.Objective(expr=objective + model.constant, sense=sense)
    m.side = pyo.Block()
    m.side.zero = pyo.Param(initialize=0, mutable=True)
    m.side.rows = pyo.ConstraintList()
    rows = model.rows
    for g, lb, ub in zip(rows.G.tolist(), rows.lb.tolist(), rows.ub.tolist(), strict=True):
        m.side.rows.add(
            (lb, sum((a * z for a, z in zip(g, columns, strict=True)), m.side.zero), ub)
        )


def violated(m):
    """The names of the constraints, bounds and domains that the loaded values break."""
    names = [c.name for c in m.component_data_objects(pyo.LogicalConstraint) if not pyo.value(c)]
    for c in m.component_data_objects(pyo.Constraint, active=True):
        if min(c.lslack(), c.uslack()) < -1e-9 * max(1, abs(pyo.value(c.body))):
            names.append(c.name)
    for v in m.component_data_objects(pyo.Var):
        lb, ub = (-np.inf if v.lb is None else v.lb), (np.inf if v.ub is None else v.ub)
        if v.value not in v.domain or not lb <= v.value <= ub:
            names.append(v.name)
    return names
