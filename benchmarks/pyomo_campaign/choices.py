"""The documented ways to state the choice. Each sets the sketch's choices, values, x and y."""

import itertools
from decimal import Decimal

import pyomo.environ as pyo

from permopt_models.plugin import Permutation

from .sketch import Quantity, typed


def _values(s, count, distinct=False):
    unit, offset = s.pick(1, 1, Decimal("0.1"), Decimal("0.35")), s.pick(0, 0, 0, -3, 1000)
    steps = s.rng.sample(range(9), count) if distinct else s.rng.choices(range(7), k=count)
    return [Decimal(offset) + unit * step for step in steps]


def _value_of(s, item):
    return s.at_each(lambda choice: s.values[choice[item]])


def _is_at(s, item, site):
    return s.at_each(lambda choice: choice[item] == site)


def permutation(s):
    given = _values(s, s.pick(3, 4, 4))
    s.values, items = list(dict.fromkeys(given)), range(len(given))
    s.list_choices(sorted(set(itertools.permutations(map(s.values.index, given)))))
    s.x = [s.variable("x", _value_of(s, i)) for i in items]
    s.model.order = Permutation([x.expr for x in s.x], list(map(typed, given)))
    s.y = [
        [
            Quantity(s.model.order.y[i, given.index(v)], _is_at(s, i, k))
            for k, v in enumerate(s.values)
        ]
        for i in items
    ]


def all_different(s):
    n, size = s.pick((3, 3), (3, 4), (4, 4))
    if s.chance(0.5):
        s.values, domain = list(map(Decimal, range(1, size + 1))), pyo.RangeSet(size)
    else:
        s.values = _values(s, size, distinct=True)
        domain = pyo.Set(initialize=list(map(typed, s.values)))
    s.model.levels = domain
    s.list_choices(list(itertools.permutations(range(size), n)))
    s.x = [s.variable("x", _value_of(s, i), domain) for i in range(n)]
    s.model.distinct = pyo.LogicalConstraint(expr=pyo.all_different([x.expr for x in s.x]))


def _matrix(s, n, sites, is_optional=False):
    """The binaries are declared by rows, by columns or in no order."""
    s.values = _values(s, sites)
    cells = list(itertools.product(range(n), range(sites)))
    cells = s.pick(
        cells, sorted(cells, key=lambda cell: cell[::-1]), s.rng.sample(cells, len(cells))
    )
    y = {cell: s.variable("y", _is_at(s, *cell), pyo.Binary) for cell in cells}
    s.y = [[y[i, k] for k in range(sites)] for i in range(n)]
    s.x, spelling = [], s.pick("variable", "named", "inline")
    for row in s.y:
        (s.at_most if is_optional else s.equal)(sum(row), 1)
        x = sum(v * cell for v, cell in zip(s.values, row, strict=True))
        if spelling == "variable" or not any(s.values):
            s.equal(variable := s.variable("x", x.exact), x)
            x = variable
        s.x.append(s.named(x) if spelling == "named" else x)


def assignment(s):
    n, sites = s.pick((3, 3), (3, 3), (3, 4), (4, 4))
    s.list_choices(list(itertools.permutations(range(sites), n)))
    _matrix(s, n, sites)
    for column in zip(*s.y, strict=True):
        (s.equal if n == sites and s.chance(0.8) else s.at_most)(sum(column), 1)


def groups(s):
    (n, sites), is_optional = s.pick((3, 2), (4, 2), (3, 3), (4, 3)), s.chance(0.2)
    s.list_choices(list(itertools.product(range(sites + is_optional), repeat=n)))
    _matrix(s, n, sites, is_optional)
    for column in zip(*s.y, strict=True) if s.chance(0.7) else ():
        if s.chance(0.8):
            s.limit(sum(column))


def vector(s):
    n, s.values = s.rng.randint(3, 5), [Decimal(0), Decimal(1)]
    s.list_choices(list(itertools.product((0, 1), repeat=n)))
    s.x = [s.variable("x", _value_of(s, i), pyo.Binary) for i in range(n)]
    s.y = [[1 - x, x] for x in s.x]
    if s.chance(0.5):
        s.limit(sum(s.x))


CHOICES = (
    permutation,
    permutation,
    all_different,
    assignment,
    assignment,
    groups,
    groups,
    vector,
    vector,
)
