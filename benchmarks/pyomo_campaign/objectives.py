"""Objectives in every documented style. Each returns a quantity to minimize."""

import itertools

import pyomo.environ as pyo

from . import helpers


def quadratic(s):
    return sum(s.signed() * s.x[i] * s.x[j] for i, j in [*s.pairs(), (0, 0)])


def squares(s):
    return (s.total() - s.price()) ** 2


def distances(s):
    return sum(s.price() * helpers.absolute(s, s.x[i] - s.x[j]) for i, j in s.pairs())


def inversions(s):
    margin = s.boundary(s.x[0] - s.x[1])
    return sum(s.price() * helpers.exceeds(s, s.x[i] - s.x[j] - margin) for i, j in s.pairs())


def minimax(s):
    return s.price() * helpers.largest(s, [s.total() + s.signed() for _ in range(s.pick(2, 3))])


def bandwidth(s):
    return helpers.largest(s, [sign * (s.x[i] - s.x[j]) for i, j in s.pairs() for sign in (1, -1)])


def max_min(s):
    return -helpers.least(s, [s.total() for _ in range(2)])


def spread(s):
    totals = [s.total() for _ in range(s.pick(2, 3))]
    return helpers.largest(s, totals) - helpers.least(s, totals)


def deviations(s):
    totals = [s.total() for _ in range(s.pick(1, 2))]
    return sum(helpers.absolute(s, total - s.boundary(total) + s.signed()) for total in totals)


def finish_times(s):
    ends = [helpers.largest(s, [s.x[0]])]
    for x in s.x[1:]:
        ends.append(helpers.largest(s, [ends[-1] + x]))
    return sum(ends)


def flow_and_distance(s):
    sites = list(itertools.product(range(len(s.values)), repeat=2))
    distance = {pair: s.rng.randrange(4) for pair in sites}
    flows = {pair: s.price() for pair in s.pairs()}
    return sum(
        f * distance[k, h] * s.y[i][k] * s.y[j][h] for (i, j), f in flows.items() for k, h in sites
    )


def together(s):
    return sum(
        s.signed() * sum(a * b for a, b in zip(s.y[i], s.y[j], strict=True)) for i, j in s.pairs()
    )


def any_products(s):
    return sum(s.signed() * s.pick(*s.y[i]) * s.pick(*s.y[j]) for i, j in s.pairs() * 2)


def linearized(s):
    domain, total = s.pick(pyo.Binary, pyo.UnitInterval, pyo.NonNegativeReals), 0
    for (i, j), weight in ((pair, s.signed()) for pair in s.pairs()[:3]):
        for a, b in list(zip(s.y[i], s.y[j], strict=True))[len(s.values) == 2 :]:
            total = total + weight * helpers.product(s, a, b, weight, domain)
    return total


def dispersion(s):
    big = s.pick(9, 1000)
    return -helpers.least(
        s, [s.price() + big * (2 - s.y[i][-1] - s.y[j][-1]) for i, j in s.pairs()]
    )


ON_X = quadratic, quadratic, quadratic, squares, distances, distances, inversions
IN_ROUNDS = minimax, bandwidth, max_min, spread, deviations, finish_times
ON_Y = (
    flow_and_distance,
    flow_and_distance,
    together,
    together,
    any_products,
    linearized,
    linearized,
)


def write_objective(s):
    """Returns the sign that turns the model's objective into `s.cost`."""
    cost = sum(s.signed() * x for x in s.x)  # so that every binary is in use
    if s.chance(0.1):
        cost = s.style(*IN_ROUNDS, *[dispersion] * bool(s.y))(s) + s.pick(0, 0, 1) * cost
        cost = cost + quadratic(s) if s.chance(0.15) else cost
    elif s.chance(0.7):
        cost = s.style(*ON_X, *ON_Y * bool(s.y))(s) + cost
    s.cost = cost = cost + s.pick(0, s.fee())
    spelling, sign = s.rng.randrange(10), s.pick(1, -1)
    if spelling == 0:
        cost = s.named(cost)
    elif spelling == 1:
        cost = helpers.defined(s, cost)
    elif spelling == 2:
        s.at_most(cost, above := s.variable("top", cost.exact))
        cost = above
    s.model.goal = pyo.Objective(expr=(cost if sign > 0 else -cost).expr, sense=sign)
    return sign
