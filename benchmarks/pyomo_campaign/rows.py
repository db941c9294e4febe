"""Constraints, bounds and domains, each with decimals that some good choice meets exactly."""

from decimal import Decimal

import numpy as np
import pyomo.environ as pyo

from . import helpers
from .sketch import typed


def budget(s):
    s.limit(s.fee() + s.total())


def count_with_a_fee(s):
    site = s.rng.randrange(len(s.values))
    s.limit(s.fee() + s.signed() * sum([row[site] for row in s.y] if s.y else s.x))


def quota(s):
    """Some of its coefficients cancel."""
    share, scale = s.price(), s.pick(3, 7, Decimal("0.1"))
    weights = [s.pick(share * scale, s.price()) for _ in s.x]
    weighted = sum(weight * x for weight, x in zip(weights, s.x, strict=True))
    s.limit(weighted - scale * sum(share * x for x in s.x))


def one_item(s):
    s.limit(s.signed() * s.pick(*s.x) + s.fee())


def two_items(s):
    a, b = (s.x[item] for item in s.two_items())
    s.limit(s.pick(a - b, abs(a - b), a * b, (a - b) ** 2, abs(a - s.price() * b) + s.price()))


def functions_of_single_items(s):
    s.limit(sum(s.price() * x**2 for x in s.x))


def bounded_total(s):
    s.bound(helpers.defined(s, s.pick(s.total(), s.pick(*s.x)) + s.pick(0, s.fee())))


def fixed_binary(s):
    cell = s.pick(*s.pick(*s.y)) if s.y else None
    if cell and cell.expr.is_variable_type() and not cell.expr.fixed:
        cell.expr.fix(int(value := s.boundary(cell)))
        s.feasible &= cell.exact == value


def set_domain(s):
    level = s.price() * s.pick(*s.x) + s.signed()
    members = {s.boundary(level), *s.rng.choices(level.exact, k=2), Decimal("0.123")}
    domain = pyo.Set(initialize=sorted(map(typed, members)))
    s.model.add_component(f"members{len(s.model.rows)}", domain)
    helpers.defined(s, level, domain)
    s.feasible &= np.array([value in members for value in level.exact])


def _whole_part(s, term, unit):
    """An integer k and an offset such that `unit * k + offset == term` at some good choice."""
    offset = s.boundary(term) - unit * s.rng.randint(-3, 3)
    exact = (term.exact - offset) / unit
    s.feasible &= exact % 1 == 0
    return s.variable("steps", exact, pyo.Integers), offset


def integer_link(s):
    i, j = s.two_items()
    term = s.pick(s.x[i], s.x[i] + s.x[j]) + s.fee()
    steps, offset = _whole_part(s, term, unit := s.pick(1, 1, 2, Decimal("0.1"), Decimal("0.7")))
    s.equal(offset + unit * steps, term)


def integer_behind_two_equalities(s):
    term, ratio = s.pick(*s.x), s.pick(1, 3, Decimal("0.25"))
    small, offset = _whole_part(s, term, 1 + ratio)
    s.equal(large := s.variable("large", ratio * small.exact), ratio * small)
    s.equal(small + large + offset, term)


def bounded_helper(s):
    i, j = s.two_items()
    s.bound(helpers.largest(s, [s.x[item] + s.signed() for item in (i, j)]), sides=[1])


def either_or(s):
    s.has_binary_helpers, (i, j) = True, s.two_items()
    gap = s.x[i] - s.x[j]
    margin = abs(s.boundary(gap)) + s.pick(0, 0, Decimal("0.001"))
    switch = s.variable("switch", np.where(gap.exact >= 0, Decimal(1), Decimal(0)), pyo.Binary)
    big = helpers.big_m(s, gap) + margin
    s.at_most(margin, gap + big * (1 - switch))
    s.at_most(margin, big * switch - gap)


def over_products(s):
    if not s.y or s.chance(0.3):
        s.limit(sum(s.signed() * s.x[i] * s.x[j] for i, j in s.pairs()))
        return
    side, domain = s.pick(1, -1, 0), s.pick(pyo.Binary, pyo.UnitInterval)
    both = [helpers.product(s, s.y[i][-1], s.y[j][-1], side, domain) for i, j in s.pairs()]
    s.limit(sum(s.pick(1, s.price()) * z for z in both), sides=[side])


def limited_deviation(s):
    total = s.total()
    s.limit(helpers.absolute(s, total - s.boundary(total) + s.signed()), sides=[1])


ROWS = (
    *(budget, count_with_a_fee, one_item, two_items, bounded_total, integer_link) * 2,
    quota, functions_of_single_items, fixed_binary, set_domain, integer_behind_two_equalities,
    bounded_helper, either_or, over_products, limited_deviation,
)  # fmt: skip
