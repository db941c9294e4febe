"""What a model is read as depends on neither the names nor the order of its variables and rows."""

import itertools
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

from permopt_models import read, solve
from permopt_models.algebraic.file_models import model_of
from permopt_models.plugin.bridge import extracted_model
from permopt_validators.instance import describe
from support.data import ROOT

sys.path.insert(0, str(ROOT))
from benchmarks.shuffled_files import shuffled

PAIRS = list(itertools.combinations(range(6), 2))
QPLIB = ROOT.parent / "shared/data/qplib"


def matrix(new, rows, sites=5, most=None):
    y = [[new("y") for _ in range(sites)] for _ in range(6)]
    rows += [sum(row) == 1 for row in y]
    rows += [sum(column) <= most for column in zip(*y, strict=True) if most]
    return y


def free_groups(new, rows):
    y = matrix(new, rows)
    return sum((i * j - 3) * a * b for i, j in PAIRS for a, b in zip(y[i], y[j], strict=True))


def cut_edges(new, rows):
    y, apart = matrix(new, rows), list(itertools.permutations(range(5), 2))
    return sum((i + j - 4) * y[i][k] * y[j][h] for i, j in PAIRS for k, h in apart)


def product(new, rows, a, b):
    z = new("z")
    rows += [z <= a, z <= b]
    return z


def linearized_groups(new, rows):
    y = matrix(new, rows, sites=3, most=2)
    pairs = ((i + j, a, b) for i, j in PAIRS for a, b in zip(y[i], y[j], strict=True))
    return -sum(w * product(new, rows, a, b) for w, a, b in pairs)


def linearized_selection(new, rows):
    x = [new("x") for _ in range(6)]
    rows.append(sum(x) == 3)
    return -sum((i + j) * product(new, rows, x[i], x[j]) for i, j in PAIRS[:9])


def written(build, seed=None):
    """With a `Var` for each kind, or with one for all, shuffled."""
    m, rows, rng = pyo.ConcreteModel(), [], np.random.default_rng(seed)
    m.x, m.y, m.z = (pyo.VarList(domain=pyo.Binary) for _ in range(3))
    m.v = pyo.Var(range(99), domain=pyo.Binary)
    unused = iter(rng.permutation(99).tolist())
    goal = build(lambda kind: m.component(kind).add() if seed is None else m.v[next(unused)], rows)
    order = range(len(rows)) if seed is None else rng.permutation(len(rows)).tolist()
    m.rows = pyo.Constraint(range(len(rows)), rule=lambda m, k: rows[order[k]])
    m.goal = pyo.Objective(expr=goal)
    return m


@pytest.mark.parametrize(
    ("build", "reading"),
    [
        (free_groups, "6 items on 30 sites, 0 rows"),
        (cut_edges, "6 items on 30 sites, 0 rows"),
        (linearized_groups, "6 items on 6 sites, 0 rows"),
        (linearized_selection, "6 positions, 0 rows"),
    ],
)
def test_a_pyomo_model_and_its_file(build, reading, tmp_path):
    digests = set()
    for seed in (None, 0, 1):
        written(build, seed).write(str(tmp_path / "model.lp"))
        model = read(tmp_path / "model.lp")
        assert reading in repr(extracted_model(written(build, seed))) == repr(model)
        digests.add(describe(model, "").digest)
    assert len(digests) == 1


@pytest.mark.skipif(not QPLIB.exists(), reason="the library is absent")
@pytest.mark.parametrize("name", ["2512", "3714", "3834", "3931"])
def test_library_files(name):
    model = read(QPLIB / f"QPLIB_{name}.lp")
    assert describe(model_of(shuffled(model.program, 0)), "").digest == describe(model, "").digest


@pytest.mark.skipif(not QPLIB.exists(), reason="the library is absent")
def test_the_library_s_own_format_gives_the_model_of_its_lp_file():
    own, lp = (read(QPLIB / f"QPLIB_0067.{suffix}") for suffix in ("qplib", "lp"))
    assert describe(own, "").digest == describe(lp, "").digest
    assert solve(read(QPLIB / "QPLIB_2512.lp"), threads=1).objective == 135028
