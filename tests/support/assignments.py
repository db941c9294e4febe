"""Assignment models that are rich in symmetry and ties, and QAPLIB's."""

import numpy as np

from permopt_models import AssignmentModel
from permopt_models.models.rows import Constraint

from .data import shared
from .models import random_rows


def symmetric_matrix(rng, n):
    """A ring, a grid, a star, a directed ring, blocks of twins, or zeros and ones."""
    i, j = np.indices((n, n))
    block = rng.integers(3, size=n)
    matrices = [
        np.minimum((i - j) % n, (j - i) % n),
        abs(i // 2 - j // 2) + abs(i % 2 - j % 2),
        (i == 0) | (j == 0),
        (i - j) % n,
        rng.integers(-2, 4, (3, 3))[np.ix_(block, block)],
        rng.integers(2, size=(n, n)),
    ]
    return matrices[rng.integers(len(matrices))] * rng.choice([1, 1, 1, -1, 0.1])


def symmetric_model(seed, sites=None):
    """Costs, pairs and rows may keep the matrices' symmetry, or break it in a single entry."""
    rng = np.random.default_rng(seed)
    sites = sites or int(rng.integers(3, 8))
    n = max(1, sites - int(rng.choice([0, 0, 0, 1, 2])))
    item, site = int(rng.integers(n)), int(rng.integers(sites))
    pair = np.outer(np.arange(n) == item, np.arange(sites) == site)
    on_even_sites = np.outer(np.arange(n) < 2, np.arange(sites) % 2 == 0)
    extras = [
        {},
        {},
        {"cost": pair * rng.choice([-3, 3])},
        {"cost": on_even_sites * 2},
        {"fixed": {item: site}},
        {"forbidden": [(item, site)]},
        {"constraints": Constraint(pair.ravel(), 1, 1)},
        {"constraints": Constraint(on_even_sites.ravel(), 1, 1)},
        {"constraints": random_rows(rng, np.eye(sites)[rng.permutation(sites)[:n]].ravel())},
    ]
    return AssignmentModel(
        symmetric_matrix(rng, n),
        symmetric_matrix(rng, sites),
        sense=str(rng.choice(["min", "max"])),
        **extras[rng.integers(len(extras))],
    )


def qaplib_model(name):
    numbers = np.array(shared(f"data/qaplib/{name}.dat").read_text().split(), dtype=np.int64)
    n = numbers[0]
    return AssignmentModel(*numbers[-2 * n * n :].reshape(2, n, n))
