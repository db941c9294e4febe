"""Small seeded models of each structure that has a natural program."""

import numpy as np

from permopt_models import AssignmentModel, Model, Moves
from permopt_models.models.rows import Constraint


def _sense(rng):
    return str(rng.choice(["min", "max"]))


def _links(rng, n):
    return rng.integers(-4, 9, (n, n)) * (rng.random((n, n)) < 0.4)


def linear(rng):
    """Twin sites with wishes and a quota, a fixed item and a spare site."""
    group = rng.permutation(6) // 2
    quota = Constraint(np.outer(rng.integers(0, 2, 5), group == 0).ravel(), ub=1)
    cost, fixed = rng.integers(0, 9, (5, 3))[:, group], {0: int(rng.integers(6))}
    return AssignmentModel(np.eye(5), np.eye(6), cost, fixed, _sense(rng), constraints=quota)


def two_values(rng):
    values = np.where(np.arange(7) < 3, *rng.choice(9, 2, replace=False) - 3)
    g = rng.normal(size=7)
    rules = [Constraint(g, ub=g @ values), Moves(values, at_most=4)]
    options = {"constraints": rules, "forbidden": [(6, values[0])], "sense": _sense(rng)}
    return Model(values, _links(rng, 7), rng.integers(-9, 9, 7), **options)


def groups(rng):
    group = rng.permutation(7) // 3
    distance = np.where(group[:, None] == group, *rng.choice(5, 2, replace=False))
    barred = [(1, site) for site in np.flatnonzero(group == 0)]
    return AssignmentModel(_links(rng, 6), distance, sense=_sense(rng), forbidden=barred)


def traded_groups(rng):
    group = rng.permutation(6) // 2
    return AssignmentModel(group[:, None] == group, rng.integers(0, 9, (6, 6)), fixed={2: 4})


def ranking(rng):
    """Some have a cost that rises evenly with the place, and some a fixed item."""
    rank = rng.permutation(5)
    distance = np.where(rank[:, None] < rank, *rng.choice(5, 2, replace=False))
    cost, fixed = np.outer(rng.integers(-3, 4, 5), rank), {1: 2} if rng.random() < 0.4 else {}
    return AssignmentModel(rng.integers(0, 9, (5, 5)), distance, cost, fixed, _sense(rng))


def schedule(rng):
    first, second = rng.permutation(6)[:4].reshape(2, 2)
    rules = Constraint(np.eye(6)[first] - np.eye(6)[second], [-np.inf, 3], [-1, np.inf])
    return Model(3 * rng.permutation(6) + 1, c=rng.integers(-9, 9, 6), constraints=rules)


def distant_groups(rng):
    """Twin sites, with a distance for each two classes."""
    group = np.arange(6) // 2
    between = np.array([[0, 1, 5], [2, 1, 3], [4, 7, 0]])
    return AssignmentModel(_links(rng, 5) + np.eye(5, k=1), between[np.ix_(group, group)])


# With the name of the shape, and the number of classes.
STRUCTURED = {
    linear: ("LINEAR", 3),
    two_values: ("TWO_VALUES", 2),
    groups: ("GROUPS", 3),
    traded_groups: ("GROUPS", 3),
    ranking: ("RANKING", 5),
    schedule: ("RANKING", 6),
    distant_groups: ("GENERAL", 3),
}
