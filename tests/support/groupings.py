"""Small assignment models with twin sites or twin items, rich in structure and in ties."""

import numpy as np

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint
from permopt_models.transposition.assignment.problem import assignment_problem
from permopt_models.transposition.groups.engines import GroupEngines
from permopt_models.transposition.groups.recognition import grouping_of

SIZES = [(2, 2, 2), (3, 3), (2, 2, 3), (3, 4), (1, 3, 3), (2, 4), (2, 2, 2, 1), (2, 3)]


def same(classes):
    return (np.asarray(classes)[:, None] == classes).astype(int)


def tables(sizes):
    return same(np.repeat(np.arange(len(sizes)), sizes))


def engines_of(model):
    problem = assignment_problem(model)
    grouping = grouping_of(problem)
    return problem, grouping, grouping and GroupEngines(model, problem, grouping)


def flow_of(rng, n):
    def classes():
        return same(rng.integers(rng.integers(2, 4), size=n))

    x, points = rng.integers(-3, 9, n), rng.normal(size=(n, 2))
    likings = rng.integers(-3, 4, (n, n))
    flows = [
        classes(),
        np.triu(classes() + 2 * classes(), 1),
        0.3 * classes() + 0.7 * classes() - 1,
        np.outer(x, x),
        np.outer(10 * x + 1000, 10 * x + 1000),
        np.outer(x, x) / 100 + classes(),
        points @ points.T,
        -((points[:, None] - points) ** 2).sum(axis=2),
        classes() + 5 * (rng.random((n, n)) < 0.05),
        likings,
        likings * rng.random((n, n)),
        rng.random((n, n)) < 0.3,
    ]
    return flows[rng.integers(len(flows))] * rng.choice([1, 1, 1, -1])


def distance_of(rng, table, general):
    count, shared = table.max() + 1, same(table)
    if general:
        return rng.integers(-2, 4, (count, count))[np.ix_(table, table)]
    per_head = shared / shared.sum(axis=1)
    distances = [shared, shared, 1 - shared, per_head, shared * rng.integers(3, size=count)[table]]
    return distances[rng.integers(len(distances))]


def rules_of(rng, n, table):
    """Costs, pairs and rows that keep the sites of a table twins."""
    a, b = rng.permutation(n)[:2]
    at = same(table)[np.unique(table, return_index=True)[1]]  # tables by sites
    one, x = np.eye(n, dtype=int), rng.integers(5, size=n)
    site, other_site = rng.permutation(len(table))[:2]

    def in_each_table(weights):
        return np.array([np.outer(weights, seats).ravel() for seats in at])

    return [
        {},
        {},
        {"cost": rng.integers(-4, 5, (n, len(at))) @ at},
        {"cost": np.outer(x, rng.integers(-9, 9, len(at)) @ at)},
        {"fixed": {a: site}},
        {"fixed": {a: site, b: other_site}},
        {"forbidden": [(i, k) for i in (a, b) for k in np.flatnonzero(at[table[site]])]},
        {"constraints": Constraint(in_each_table(one[a] + one[b]), ub=1)},
        {"constraints": Constraint(in_each_table(one[a] - one[b]), 0, 0)},
        {"constraints": Constraint(in_each_table(one[a] + one[b])[:-1], ub=1)},
        {"constraints": Constraint(in_each_table(x / 10), ub=(x.sum() // len(at) + 1) / 10)},
        {"constraints": Constraint((rng.integers(3, size=(n, len(at))) @ at).ravel(), n, n + 1)},
    ][rng.integers(12)]


def group_model(seed, sizes=None, general=False):
    rng = np.random.default_rng(seed)
    sizes = sizes or SIZES[rng.integers(len(SIZES))]
    table = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    n, sense = len(table) - rng.choice([0, 0, 0, 1, 2]), str(rng.choice(["min", "min", "max"]))
    if rng.random() < 0.2:  # it is the items that are twins
        fixed = {0: int(rng.integers(n))} if rng.random() < 0.5 else None
        flow = distance_of(rng, table, general)[:n, :n]
        return AssignmentModel(flow, flow_of(rng, len(table)), None, fixed, sense)
    distance = distance_of(rng, table, general)
    return AssignmentModel(flow_of(rng, n), distance, sense=sense, **rules_of(rng, n, table))
