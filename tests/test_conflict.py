"""A conflict is infeasible, is feasible without any one member, and is never a guess."""

import itertools
import signal
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import LinearConstraint

from permopt_models import AssignmentModel, InputError, Model, Moves, clashing, conflict, solve
from permopt_models.cli.clash import why_infeasible
from permopt_models.models.pairs import Fixed, Forbidden
from support.models import seeds


def before(first, second, n):
    return LinearConstraint(np.eye(n)[first] - np.eye(n)[second], ub=-1)


def with_only(model, constraints):
    if isinstance(model, Model):
        return Model(model.values, constraints=constraints)
    return AssignmentModel(model.flow, model.distance, constraints=constraints)


def has_a_point(model):
    labels = model.values.tolist() if isinstance(model, Model) else range(model.sites)
    return any(map(model.is_feasible, set(itertools.permutations(labels, model.n))))


def overconstrained(seed):
    rng, n = np.random.default_rng(seed), 4
    values = rng.integers(0, 5, n) / 2 if seed % 2 else np.arange(n + 1)
    G = rng.integers(-2, 3, (3, n if seed % 2 else n * (n + 1)))
    moves = Moves(rng.permutation(values)[:n], at_most=int(rng.integers(1, 5)))
    given = {
        "constraints": [LinearConstraint(G, ub=rng.integers(-1, 4, 3)), moves],
        "forbidden": [(rng.integers(n), rng.choice(values)) for _ in range(5)],
    }
    if seed % 2:
        return Model(values, **given)
    return AssignmentModel(np.eye(n), np.eye(n + 1), fixed={0: 1}, **given)


@settings(max_examples=40)
@given(seeds)
def test_it_is_infeasible_and_no_member_is_spare(seed):
    model = overconstrained(seed)
    members = conflict(model, threads=1)
    assert bool(members) != has_a_point(model)
    assert has_a_point(with_only(model, members)) == (not members)
    for spared in range(len(members)):
        assert has_a_point(with_only(model, members[:spared] + members[spared + 1 :]))


@pytest.fixture
def cycle_among_many():
    rows = [LinearConstraint(np.eye(8)[k % 8], ub=9 + k) for k in range(200)]
    rows[17], rows[90], rows[151] = before(0, 1, 8), before(1, 2, 8), before(2, 0, 8)
    return Model(range(8), constraints=rows, names=["a", "b", "c", "d", "e", "f", "g", "h"])


def test_few_solves_find_rows_that_say_where_they_came_from(cycle_among_many, monkeypatch):
    solves = []
    monkeypatch.setattr(clashing, "solve", lambda *a, **k: solves.append(1) or solve(*a, **k))
    members = conflict(cycle_among_many)
    assert [member.index for member in members] == [17, 90, 151]
    assert all(isinstance(row, LinearConstraint) and row.A.shape == (1, 8) for row in members)
    assert len(solves) < 40


def test_pairs_and_moves_are_members():
    stay = Moves([0, 1, 2], at_most=1)
    model = AssignmentModel(np.eye(3), np.eye(3), fixed={0: 1}, constraints=stay)
    assert conflict(model) == [stay, Fixed(0, 1)]
    holes = [(0, 5), (1, 5), (1, 7)]
    assert conflict(Model([5, 7], forbidden=holes)) == [Forbidden(0, 5), Forbidden(1, 5)]


def test_a_part_that_is_too_hard_is_put_off(cycle_among_many, monkeypatch):
    def stumped_by_row_150(part, **options):
        result = solve(part, **options)
        if result.x is not None and (part.rows.ub == 159).any():
            assert options["time_limit"] < 2
            return replace(solve(part, "enumerate", time_limit=0), seconds=options["time_limit"])
        return result

    monkeypatch.setattr(clashing, "solve", stumped_by_row_150)
    assert [member.index for member in conflict(cycle_among_many)] == [17, 90, 151]


def test_no_time_and_ctrl_c_give_no_list(cycle_among_many, monkeypatch):
    def interrupted(part, **options):
        press = {"callback": lambda _: signal.raise_signal(signal.SIGINT), "start": part.values}
        return solve(Model(part.values, np.tri(8)), "enumerate", **options | press)

    monkeypatch.setattr(clashing, "solve", lambda part, **k: solve(part, "enumerate", **k))
    with pytest.raises(TimeoutError):
        conflict(cycle_among_many, time_limit=0)
    monkeypatch.setattr(clashing, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        conflict(cycle_among_many)


@pytest.mark.parametrize("argument", [{"time_limit": -1}, {"threads": 0}, {"model": "m.json"}])
def test_a_bad_argument_is_named(argument):
    with pytest.raises(InputError, match=f"^{next(iter(argument))}:"):
        conflict(**{"model": Model([1, 2])} | argument)


def test_the_sentence_uses_the_models_names(cycle_among_many):
    assert why_infeasible(cycle_among_many, 60, 1) == (
        "These 3 constraints clash, and none is spare: "
        "row 17 (a - b <= -1); row 90 (b - c <= -1); row 151 (- a + c <= -1)."
    )
    names = {"names": ["saw"], "site_names": ["A", "B"]}
    model = AssignmentModel([[0]], np.eye(2), fixed={0: 1}, forbidden=[(0, 1)], **names)
    assert "saw is fixed to B; saw may not be at B" in why_infeasible(model, 60, 1)
