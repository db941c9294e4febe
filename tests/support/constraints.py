"""Small models with the constraints that people write: precedence, ranges, holes and moves."""

import numpy as np

from permopt_models import AssignmentModel, Model, Moves
from permopt_models.models.pairs import PairRow
from permopt_models.models.rows import Constraint
from support.models import random_matrix, random_rows, random_values


def short_rows(rng, hidden):
    """Most hold at `hidden`, some of them narrowly, and a few do not."""
    n, step, rows = len(hidden), np.diff(np.unique(hidden)).min(initial=1e9), []
    for _ in range(rng.choice([0, 1, 3, n])):
        g, terms = (
            np.zeros(n),
            [[1, -1], [1, -1], [1, -1], [1, 1], [2, -3, 1], [1]][rng.integers(6)],
        )
        g[rng.permutation(n)[: len(terms)]] = terms[:n]
        at = g @ hidden
        near_zero = np.sign(at) * step * rng.integers(2)
        limit = rng.choice(
            [at, near_zero, at - np.sign(at) * step, -near_zero], p=[0.3, 0.5, 0.15, 0.05]
        )
        sides = (limit, np.inf) if at >= 0 else (-np.inf, limit)
        rows.append(Constraint(g, *((at, at) if rng.random() < 0.1 else sides)))
    return rows


def on_pairs(rng, hidden, values, at_most=None):
    """Constraints, and forbidden pairs. `values` are those that a position may have."""
    n, constraints = len(hidden), []

    def near():
        point = np.concatenate([hidden, np.setdiff1d(values, hidden)])
        chosen = rng.permutation(len(point))[: rng.integers(5)]
        point[chosen] = point[np.roll(chosen, 1)]
        return point[:n]

    if at_most is not None or rng.random() < 0.2:
        at_most = int(rng.integers(n + 1)) if at_most is None else at_most
        constraints.append(Moves(near(), at_most=at_most, at_least=rng.choice([0, 0, at_most])))
    constraints += [
        Moves(near(), at_least=rng.integers(1, 4)) for _ in range(rng.choice([0, 1, 3]))
    ]
    if rng.random() < 0.3:
        pairs = rng.integers(n, size=2 * n), rng.choice(values, 2 * n), rng.integers(-3, 4, 2 * n)
        at = PairRow(*pairs).activity(hidden)
        constraints.append(PairRow(*pairs, at - rng.integers(2), at + rng.choice([0, np.inf])))
    holes = np.argwhere(rng.random((n, len(values))) < rng.choice([0, 0, 0.05, 0.4]))
    return constraints, [(i, values[k]) for i, k in holes if values[k] != hidden[i] or k == 0]


def constrained_model(seed, n=7, distinct=None, at_most=None):
    rng = np.random.default_rng(seed)
    values = random_values(rng, n, distinct)
    hidden = rng.permutation(values)
    constraints, forbidden = [], []
    if at_most is not None or rng.random() < 0.6:
        constraints, forbidden = on_pairs(rng, hidden, np.unique(values), at_most)
    constraints += short_rows(rng, hidden) + random_rows(rng, hidden)[: rng.choice([0, 0, 1])]
    Q, c = random_matrix(rng, n), rng.integers(-20, 21, n) * rng.integers(2)
    return Model(values, Q, c, 0, constraints, str(rng.choice(["min", "max"])), forbidden=forbidden)


def constrained_assignment(seed, sites=6, at_most=None):
    rng = np.random.default_rng(seed)
    n = sites - int(rng.choice([0, 0, 1, 2]))
    hidden = rng.permutation(sites)[:n]
    constraints, forbidden = on_pairs(rng, hidden, np.arange(sites), at_most)
    for _ in range(rng.choice([0, 1, 3])):
        g = np.outer(rng.random(n) < 0.5, rng.random(sites) < 0.5) * rng.choice([1, 2, 0.3])
        at = g[np.arange(n), hidden].sum() + rng.choice([0, 0, 0, 1])
        constraints.append(Constraint(g.ravel(), at, rng.choice([at, np.inf])))
    return AssignmentModel(
        random_matrix(rng, n),
        random_matrix(rng, sites),
        rng.integers(-20, 21, (n, sites)) * rng.integers(2),
        {0: int(hidden[0])} if rng.random() < 0.2 else None,
        str(rng.choice(["min", "max"])),
        forbidden=forbidden,
        constraints=constraints,
    )
