"""Small random models with `Moves`, forbidden pairs and rows on pairs, from a seed."""

import numpy as np

from permopt_models import AssignmentModel, Model, Moves
from permopt_models.models.pairs import PairRow


def with_pair_constraints(seed, n=4):
    rng = np.random.default_rng(seed)
    labels = rng.integers(1, 7, n) * rng.choice([1, 0.1]) if seed % 2 else np.arange(n + 1)
    least = int(rng.integers(n))
    limits = [{"at_most": least + 1}, {"at_least": least}, {"at_least": least, "at_most": n - 1}]
    pairs = rng.integers(n, size=3), rng.choice(labels, 3), rng.integers(-2, 3, 3)
    constraints = [
        Moves(rng.permutation(labels)[:n], **limits[rng.integers(3)]),
        PairRow(*pairs, least=rng.choice([-np.inf, 0]), most=rng.choice([0, 1, -0.5])),
    ]
    given = {
        "constraints": constraints[: rng.integers(3)],
        "forbidden": [(rng.integers(n), rng.choice(labels)) for _ in range(rng.integers(3))],
        "sense": str(rng.choice(["min", "max"])),
    }
    Q = rng.integers(-5, 6, (n, n))
    if seed % 2:
        return Model(labels, Q, **given)
    return AssignmentModel(Q, rng.integers(0, 5, (n + 1, n + 1)), **given)
