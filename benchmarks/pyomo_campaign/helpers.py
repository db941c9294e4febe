"""Variables that stand for something, with the rows that a user would write for each."""

import math
from decimal import Decimal

import numpy as np
import pyomo.environ as pyo


def largest(s, terms, may_be_whole=True):
    """It must be pushed down. An integer is the largest term, rounded up."""
    domain = s.pick(pyo.Reals, pyo.NonNegativeReals, *[pyo.NonNegativeIntegers] * may_be_whole)
    exact = np.maximum.reduce([term.exact for term in terms])
    if domain is not pyo.Reals:
        exact = np.maximum(exact, Decimal(0))
    if domain is pyo.NonNegativeIntegers:
        exact = np.array([Decimal(math.ceil(value)) for value in exact], dtype=object)
    variable = s.variable("high", exact, domain)
    for term in terms:
        s.at_most(term, variable)
    return variable


def least(s, terms):
    """It must be pushed up."""
    variable = s.variable("low", np.minimum.reduce([term.exact for term in terms]))
    for term in terms:
        s.at_most(variable, term)
    return variable


def absolute(s, term):
    """By `abs`, by two rows, or in two parts. It must be pushed down."""
    spelling = s.rng.randrange(3)
    if spelling == 0:
        return abs(term)
    if spelling == 1:
        return largest(s, [term, -term])
    up, down = (
        s.variable(family, np.maximum(part.exact, Decimal(0)), pyo.NonNegativeReals)
        for family, part in (("up", term), ("down", -term))
    )
    s.equal(up - down, term)
    return up + down


def product(s, a, b, push, domain):
    """With the rows that it needs if it is pushed down (1) or up (-1), or with all."""
    s.has_binary_helpers |= domain is pyo.Binary
    z, has_all = s.variable("both", a.exact * b.exact, domain), not push or s.chance(0.3)
    if push > 0 or has_all:
        s.at_most(a + b - 1, z)
    if push < 0 or has_all:
        s.at_most(z, a)
        s.at_most(z, b)
    return z


def exceeds(s, term):
    """A big-M indicator of `term > 0`. It must be pushed down."""
    s.has_binary_helpers = True
    flag = s.variable("flag", np.where(term.exact > 0, Decimal(1), Decimal(0)), pyo.Binary)
    s.at_most(term, big_m(s, term) * flag)
    return flag


def big_m(s, term):
    return max(abs(term.exact)) + s.pick(1, s.price(), 10**4, 10**7)


def defined(s, term, domain=pyo.Reals):
    variable = s.variable("total", term.exact, domain)
    s.equal(variable, term)
    return variable
