"""Writes a model twice at once: for Pyomo in floats, and for the oracle in exact decimals.

The oracle is a list of all choices, with each quantity's value at each. It imports nothing of ours.
"""

import operator
import random
from decimal import Decimal

import numpy as np
import pyomo.environ as pyo


def typed(number):
    """What Python makes of the number that a user types."""
    return int(number) if number == int(number) else float(number)


class Quantity:
    """A Pyomo expression, and its exact value at each choice."""

    def __init__(self, expr, exact):
        self.expr, self.exact = expr, exact

    def __neg__(self):
        return Quantity(-self.expr, -self.exact)

    def __abs__(self):
        return Quantity(abs(self.expr), abs(self.exact))


def _sides(operand):
    if isinstance(operand, Quantity):
        return operand.expr, operand.exact
    return typed(operand), operand


def _lifted(operation, is_reflected):
    def method(self, other):
        operands = (other, self) if is_reflected else (self, other)
        return Quantity(*map(operation, *map(_sides, operands)))

    return method


for _name in ("add", "sub", "mul", "pow"):
    setattr(Quantity, f"__{_name}__", _lifted(getattr(operator, _name), False))
    setattr(Quantity, f"__r{_name}__", _lifted(getattr(operator, _name), True))


class Sketch:
    """`choices` has the site of each item, `y[i][k]` says so, and `x[i]` is its value."""

    def __init__(self, seed):
        self.rng, self.model, self.styles = random.Random(seed), pyo.ConcreteModel(), []
        self.model.rows = pyo.ConstraintList()
        self.choices = self.feasible = self.x = self.y = self.values = self.cost = None
        self.has_binary_helpers, self.goes_by_file = False, self.chance(0.1)
        self._is_flat = self.chance(0.2)  # one Var for everything, as a program writes it

    def chance(self, probability):
        return self.rng.random() < probability

    def pick(self, *options):
        return self.rng.choice(options)

    def style(self, *writers):
        writer = self.pick(*writers)
        self.styles.append(writer.__name__)
        return writer

    def price(self):
        """A positive number with up to two decimals."""
        places = self.pick(0, 1, 2, 2)
        return Decimal(self.rng.randrange(1, 9 * 10**places)).scaleb(-places)

    def signed(self):
        return self.pick(1, -1) * self.price()

    def fee(self):
        """A constant that is large beside the prices, so that it rounds them."""
        # Pyomo's writer adds a row's constants up. Past these, its file is no longer the model.
        digits = self.pick(2, 4, 5) if self.goes_by_file else self.pick(2, 4, 5, 6, 8, 10)
        return Decimal(self.rng.randrange(10**digits)).scaleb(-2)

    def list_choices(self, choices):
        self.choices, self.feasible = list(choices), np.ones(len(choices), dtype=bool)

    def at_each(self, function):
        return np.array([Decimal(function(choice)) for choice in self.choices], dtype=object)

    def variable(self, family, exact, domain=pyo.Reals):
        """`exact` is what it is meant to be."""
        family = "v" if self._is_flat else family
        if self.model.component(family) is None:
            self.model.add_component(family, pyo.VarList())
        variable = self.model.component(family).add()
        variable.domain = domain
        return Quantity(variable, exact)

    def named(self, quantity):
        name = f"e{len(self.model.component_map())}"
        self.model.add_component(name, expression := pyo.Expression(expr=quantity.expr))
        return Quantity(expression, quantity.exact)

    def require(self, left, relation, right):
        """As it is, or scaled, with a fee on both sides, or with all on one side."""
        if self.chance(0.25):
            scale = self.price()
            left, right = scale * left, scale * right
        if self.chance(0.25):
            fee = self.fee()
            left, right = fee + left, right + fee
        if self.chance(0.15):
            left, right = 0, right - left
        expr, holds = map(relation, _sides(left), _sides(right))
        self.model.rows.add(expr)
        self.feasible &= holds

    def at_most(self, small, large):
        self.require(small, operator.le, large)

    def equal(self, left, right):
        first, second = self.pick((left, right), (right, left))
        self.require(first, operator.eq, second)

    def boundary(self, quantity):
        """Its value at some feasible choice, most often at one of the best."""
        indices = np.flatnonzero(self.feasible).tolist() or [0]
        if self.cost is not None and self.chance(0.7):
            indices = sorted(indices, key=self.cost.exact.__getitem__)[:3]
        return quantity.exact[self.rng.choice(indices)]

    def limit(self, quantity, sides=(1, -1, 0)):
        """From above (1), from below (-1) or to one value: on the boundary, or a cent inside."""
        side, limit = self.pick(*sides, *filter(None, sides)), self.boundary(quantity)
        limit -= side * self.pick(0, 0, 0, Decimal("0.01"))
        if self.chance(0.1):
            name = f"p{len(self.model.component_map())}"
            self.model.add_component(
                name, given := pyo.Param(initialize=typed(limit), mutable=True)
            )
            limit = Quantity(given, limit)
        relation = {1: operator.le, -1: operator.ge, 0: operator.eq}[side]
        self.require(quantity, relation, limit)

    def bound(self, variable, sides=(1, -1)):
        side, limit, (lb, ub) = self.pick(*sides), self.boundary(variable), variable.expr.bounds
        if side > 0:
            variable.expr.setub(typed(limit) if ub is None else min(ub, typed(limit)))
        else:
            variable.expr.setlb(typed(limit) if lb is None else max(lb, typed(limit)))
        self.feasible &= side * variable.exact <= side * limit

    def two_items(self):
        return self.rng.sample(range(len(self.x)), 2)

    def pairs(self):
        every = [(i, j) for i in range(len(self.x)) for j in range(i)]
        return self.rng.sample(every, min(len(every), self.rng.randint(2, 4)))

    def total(self):
        """A weighted sum over all items: of their values, or of those at one site."""
        site = self.rng.randrange(len(self.values))
        terms = self.pick(self.x, [row[site] for row in self.y]) if self.y else self.x
        return sum(self.price() * term for term in terms)
