"""Times the reading of Pyomo models, from the finished model to one of ours.

python benchmarks/pyomo_extraction.py [NAME ...]
"""

import argparse
import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from permopt_models.formats import families
from permopt_models.models import arrays
from permopt_models.plugin import Permutation
from permopt_models.plugin.bridge import extracted_model


def permutation(m: Any, n: range) -> None:
    m.x = pyo.Var(n)
    m.order = Permutation(m.x, [k + 1 for k in n])


def all_different(m: Any, n: range) -> None:
    m.x = pyo.Var(n, domain=pyo.Integers, bounds=(1, len(n)))
    m.distinct = pyo.LogicalConstraint(expr=pyo.all_different(*m.x.values()))


def matrix(m: Any, n: range) -> None:
    m.y = pyo.Var(n, n, domain=pyo.Binary)
    m.rows = pyo.Constraint(n, rule=lambda m, i: sum(m.y[i, k] for k in n) == 1)
    m.columns = pyo.Constraint(n, rule=lambda m, k: sum(m.y[i, k] for i in n) == 1)


def matrix_with_expressions(m: Any, n: range) -> None:
    matrix(m, n)
    m.x = pyo.Expression(n, rule=lambda m, i: sum((k + 1) * m.y[i, k] for k in n))


def dense(style: Callable[[Any, range], None], m: Any, n: range) -> None:
    Q = arrays.dense(families.generate("dense", len(n)).Q).tolist()
    style(m, n)
    m.cost = pyo.Objective(expr=sum(Q[i][j] * m.x[i] * m.x[j] for i in n for j in n))


def products(m: Any, factors: dict[Any, tuple[Any, Any]]) -> None:
    """A binary z for each product, with all three of McCormick's rows."""
    m.z = pyo.Var(list(factors), domain=pyo.Binary)
    m.mccormick = pyo.ConstraintList()
    for key, (a, b) in factors.items():
        for row in (m.z[key] <= a, m.z[key] <= b, m.z[key] >= a + b - 1):
            m.mccormick.add(row)


def linearized_qap(m: Any, n: range) -> None:
    f, d = np.random.default_rng(0).integers(1, 99, (2, len(n), len(n))).tolist()
    matrix(m, n)
    keys = list(itertools.product(n, repeat=4))
    products(m, {(i, j, k, h): (m.y[i, k], m.y[j, h]) for i, j, k, h in keys})
    m.cost = pyo.Objective(expr=sum(f[i][j] * d[k][h] * m.z[i, j, k, h] for i, j, k, h in keys))


def diversity(m: Any, n: range, linearized: bool) -> None:
    d, pairs = np.random.default_rng(0).random((len(n), len(n))), list(itertools.combinations(n, 2))
    m.x = pyo.Var(n, domain=pyo.Binary)
    m.size = pyo.Constraint(expr=sum(m.x.values()) == 10)
    if linearized:
        products(m, {(i, j): (m.x[i], m.x[j]) for i, j in pairs})
    terms = (d[i, j] * (m.z[i, j] if linearized else m.x[i] * m.x[j]) for i, j in pairs)
    m.cost = pyo.Objective(expr=sum(terms), sense=pyo.maximize)


def arrangement(m: Any, n: range) -> None:
    permutation(m, n)
    edges = np.random.default_rng(0).integers(0, len(n), (4 * len(n), 2)).tolist()
    m.cost = pyo.Objective(expr=sum(abs(m.x[i] - m.x[j]) for i, j in edges))


MODELS: dict[str, tuple[Callable[[Any, range], None], int]] = {
    "permutation": (partial(dense, permutation), 200),
    "all_different": (partial(dense, all_different), 200),
    "matrix_with_expressions": (partial(dense, matrix_with_expressions), 200),
    "linearized_qap": (linearized_qap, 12),
    "diversity": (partial(diversity, linearized=False), 100),
    "linearized_diversity": (partial(diversity, linearized=True), 100),
    "arrangement": (arrangement, 100),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(MODELS))
    parser.add_argument("--n", type=int, help="the number of items, instead of each model's own")
    arguments = parser.parse_args()
    for name in arguments.names or MODELS:
        build, size = MODELS[name]
        build(m := pyo.ConcreteModel(), range(arguments.n or size))
        wall, cpu = time.perf_counter(), time.process_time()
        extracted = extracted_model(m)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"{name:24} {wall:5.2f} s wall {cpu:5.2f} s CPU  {extracted!r}")


if __name__ == "__main__":
    main()
