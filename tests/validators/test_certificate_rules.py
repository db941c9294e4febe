"""Each rule of the checker against enumeration, on evidence that no solver would give."""

import itertools
from fractions import Fraction

import numpy as np

from permopt_models import AssignmentModel, Model, solve
from permopt_models.models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Rule
from permopt_models.models.rows import Constraint
from permopt_validators import check, exact
from permopt_validators.certificates.assignments import Assignments
from permopt_validators.certificates.curvature import least_curvature
from permopt_validators.certificates.form import FREE, Node
from permopt_validators.certificates.images import is_symmetry
from permopt_validators.certificates.orderings import Orderings
from permopt_validators.certificates.reading import Record, Rejected
from support.certificates import any_model


def forms(count):
    for seed in range(count):
        model = any_model(seed)
        form = Orderings(model) if isinstance(model, Model) else Assignments(model)
        yield form, np.random.default_rng(seed)


def random_point(form, rng):
    return rng.permutation(np.arange(len(form.counts)).repeat(form.counts))[: form.model.n]


def node_around(form, point, rng, share_fixed=0.7):
    labels = np.where(rng.random(len(point)) < share_fixed, point, FREE)
    room = form.counts - np.bincount(labels[labels != FREE], minlength=len(form.counts))
    return Node(labels, np.flatnonzero(labels == FREE), room, form.model.allowed.copy())


def test_values_are_the_users_objective_and_lie_on_the_steps():
    for form, rng in forms(140):
        first, second = (random_point(form, rng) for _ in range(2))
        a, b = (exact.objective(form.model, form.meanings[p]) for p in (first, second))
        difference = form.value(first) - form.value(second)
        assert difference * form.unit == form.model.sign * (a - b)
        assert difference == 0 or difference % form.step == 0


def random_record(form, node, point, rng):
    m, size = len(node.free), float(form.unit * (form.step or 1)) * 10.0 ** rng.integers(-1, 3)
    prices = (rng.normal(size=len(form.rows)) * size * rng.integers(2)).tolist()
    position = int(node.free[0])
    split = (BY_POSITION, position) if rng.random() < 0.5 else (BY_LABEL, int(point[position]))
    if isinstance(form, Assignments):
        sites = (rng.normal(size=node.room.sum()) * size).tolist()
        return Record((), Rule.MATCHING, *split, [], prices + sites)
    # At the point itself a tangent is exact, so that the least excess shows.
    y = form.meanings[point[node.free]] + rng.normal(size=m) * rng.choice([0, 0, 1]) + 1e3
    if len(form.counts) > 2:
        return Record((), Rule.TANGENT, *split, [], prices + y.tolist())
    weights = np.append(rng.normal(size=m), rng.random(2)) * size
    corners = rng.integers(2 * m + 2, size=6).tolist()
    return Record((), Rule.TRIANGLES, *split, corners, prices + y.tolist() + weights.tolist())


def test_no_evidence_rules_out_a_feasible_point_at_the_limit():
    tried = ruled_out = 0
    for form, rng in forms(210):
        for _ in range(12):
            point = random_point(form, rng)
            node = node_around(form, point, rng, share_fixed=0.4)
            if len(set(point[node.free])) < 2 or not check(form.model, form.meanings[point]):
                continue
            record, limit = random_record(form, node, point, rng), form.value(point)
            assert form.may_meet_rows(point) and not form.narrow(node)
            assert not form.rule_out(node, record, limit) and not form.rule_out(node, record, None)
            assert node.allowed[node.free, point[node.free]].all()
            tried += 1
            ruled_out += form.rule_out(node, record, limit - 1) or not node.allowed.all()
    assert tried > 500 and ruled_out > 100


def random_steps(form, node, point, rng):
    """Records of the rules that are new in version 2."""
    m, rows, labels = len(node.free), len(form.rows), np.count_nonzero(node.room)
    yield Rule.PROPAGATION, [], []
    yield Rule.COUNTING, [], rng.integers(-1, 2, labels) * 1.0
    if isinstance(form, Assignments):
        yield Rule.CLASH, [], rng.normal(size=rows + labels)
        return
    yield Rule.SORT, range(2 * rows), []
    yield Rule.EQUATIONS, [*range(2 * rows), *rng.permutation(2 * rows)], []
    size, sides = float(form.unit * (form.step or 1)), rng.integers(2 * (rows + len(point)), size=4)
    y = form.meanings[point[node.free]] + rng.normal(size=m) * rng.choice([0, 0, 1])
    others = rng.normal(size=m + 1 + 10 + labels) * size * 10.0 ** rng.integers(-9, 2)
    yield Rule.DIAGONAL, [4, *sides], [*np.zeros(rows), *y, *rng.normal(size=4), *others]


def test_no_step_of_presolve_and_no_shifted_tangent_rules_out_a_feasible_point():
    tried, narrowed = 0, dict.fromkeys(Rule, 0)
    for form, rng in forms(140):
        model = form.model
        if isinstance(model, Model):
            rows = len(model.rows) + len(model.pair_rows) * (len(form.counts) == 2)
            form.restate_rows(rng.choice([0, model.n, model.n], rows).tolist())
        for found in solve(model, "enumerate", solutions=3).solutions:
            point = np.searchsorted(form.meanings, found.x)
            node = node_around(form, point, rng, share_fixed=0.3)
            for rule, words, numbers in random_steps(form, node, point, rng):
                if len(set(point[node.free])) > 1:
                    record = Record((), rule, LEAF, 0, [*map(int, words)], [*map(float, numbers)])
                    tried, before = tried + 1, node.options().sum()
                    assert not form.closes(node, record, form.value(point))
                    assert node.allowed[node.free, point[node.free]].all()
                    narrowed[rule] += node.options().sum() < before
    assert tried > 1000 and narrowed[Rule.PROPAGATION] > 20 and narrowed[Rule.DIAGONAL] > 20


def test_no_swap_rules_out_a_best_point():
    used = refused = 0
    for form, rng in forms(210):
        model = form.model
        if not isinstance(model, Model) or (best := solve(model, "enumerate").x) is None:
            continue
        point = np.searchsorted(form.meanings, best)
        for _ in range(20 * model.integral):
            node = node_around(form, point, rng)
            pair, weight = rng.integers(model.n, size=2).tolist(), rng.choice([1e9, 1e9, -1e9])
            record = Record((), Rule.CLASH, LEAF, 0, pair, [0.0] * len(form.rows) + [float(weight)])
            try:
                assert len(node.free) == 0 or not form.rule_out(node, record, None)
                used += 1
            except Rejected:
                refused += 1
    assert min(used, refused) > 100


def test_what_passes_for_a_symmetry_keeps_value_and_feasibility():
    accepted = 0
    for form, rng in forms(140):
        n, labels = form.model.n, np.arange(len(form.counts))
        moves = np.arange(n), np.arange(n)[::-1], np.roll(np.arange(n), 1)
        for positions, image in list(itertools.product(moves, (labels, labels[::-1])))[1:]:
            if is_symmetry(form, (*positions, *image)):
                accepted += 1
                for point in (random_point(form, rng) for _ in range(3)):
                    both = (point, image[point[positions]])
                    a, b = (check(form.model, form.meanings[p]) for p in both)
                    assert (a.objective, a.feasible) == (b.objective, b.feasible)
    assert accepted > 50


def test_a_price_on_a_row_of_decimals_keeps_its_digits_beside_a_whole_objective():
    row = Constraint(np.arange(9) * 0.1, ub=1.0)
    form = Assignments(AssignmentModel(np.tri(3), np.tri(3), constraints=row))
    [(price, _, _)] = form.priced([1 / 3], 1)
    assert float(price * form.unit / form.rows[0].unit) == 1 / 3


def test_the_curvature_is_tight_and_never_too_high_whatever_the_floats_say(monkeypatch):
    """A ring's least eigenvalue is that of alternating signs."""
    ring = np.roll(np.eye(8, dtype=int), 1, axis=0)
    matrix = (ring + ring.T + 7).astype(object) * 3**90
    assert -2 - Fraction(1, 10**12) < Fraction(least_curvature(matrix), 3**90) <= -2
    rng = np.random.default_rng(0)
    for size in (1e-3, 1, 1e30):
        wrong = np.sort(rng.random(8)), size * rng.normal(size=(8, 8))
        monkeypatch.setattr(np.linalg, "eigh", lambda _, wrong=wrong: wrong)
        with np.errstate(invalid="ignore"):
            assert least_curvature(matrix) <= -2 * 3**90
