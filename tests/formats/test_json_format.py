"""The JSON format loses nothing, opens old files, and never passes over a slip of the pen."""

import itertools
import json
import re

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from permopt_models import AssignmentModel, InputError, Model, read, solve, write
from permopt_models.formats.json_reader import model_from_json
from permopt_models.formats.json_writer import model_to_json
from permopt_models.models.rows import Constraint
from support.data import INSTANCES, ROOT
from support.models import random_assignment_model, random_model, seeds
from support.pair_models import with_pair_constraints

ARRAYS = {Model: ("values", "Q", "c"), AssignmentModel: ("flow", "distance", "cost")}
PLAIN = ("constant", "sense", "names", "site_names", "fixed", "forbidden")


def assert_round_trip(model):
    text = model_to_json(model)
    json.loads(text, parse_constant=pytest.fail)
    copy = model_from_json(text)
    assert type(copy) is type(model)
    for name in ARRAYS[type(model)]:
        ours, theirs = getattr(model, name), getattr(copy, name)
        assert (type(ours), ours.dtype, ours.shape) == (type(theirs), theirs.dtype, theirs.shape)
        assert (ours != theirs).sum() == 0
    for name in PLAIN:
        assert getattr(model, name, None) == getattr(copy, name, None)
    for name in ("G", "lb", "ub", "lower", "upper"):
        assert np.array_equal(getattr(model.rows, name), getattr(copy.rows, name))
    np.testing.assert_equal(list(map(vars, model.moves)), list(map(vars, copy.moves)))
    for ours, theirs in zip(model.pair_rows, copy.pair_rows, strict=True):
        for p in itertools.permutations(range(getattr(model, "sites", model.n)), model.n):
            x = model.point(np.array(p))
            assert (ours.activity(x), ours.holds(x)) == (theirs.activity(x), theirs.holds(x))
    is_new = bool(model.pair_rows or (model.forbidden and isinstance(model, Model)))
    assert json.loads(text)["version"] == 1 + is_new


@given(seeds)
def test_random_models_come_back_exactly(seed):
    assert_round_trip(random_model(seed))
    assert_round_trip(random_assignment_model(seed))
    assert_round_trip(with_pair_constraints(seed))


@pytest.mark.parametrize(
    "model",
    [
        Model([5]),
        Model([1e20, 2**53, 0.1], c=[2**53, 1, -(2**53)], constant=10**30 + 1),
        Model(range(30), sparse.eye_array(30, k=1) / 3, np.eye(30)[4], names=range(30)),
        Model(range(30), constraints=[Constraint(np.zeros(30)), Constraint(np.eye(30), 0, 1e30)]),
        Model([1, 2], constraints=Constraint([1e-95, 1], ub=2), names=['"é\n\x1b', "=1"]),
        Model([1, 2], constraints=Constraint([[1e-80, 0], [1e60, 1]], ub=2)),
        AssignmentModel(np.eye(5), np.eye(6), np.eye(5, 6), names=list("abcde"),
                        site_names=range(6), constant=0.5, constraints=Constraint(np.eye(30), 0)),
    ],
)  # fmt: skip
def test_unusual_models_come_back_exactly(model):
    assert_round_trip(model)


def test_any_name_survives_the_file(tmp_path):
    names = ("日本", "\ud800", "a\rb\u2028")
    write(Model([1, 2, 3], names=names), tmp_path / "m.json")
    assert read(tmp_path / "m.json").names == names


@pytest.mark.parametrize(
    ("name", "objective", "x"),
    [
        ("model-v1.json", 319.75, [7.5, 1, 2, 2]),
        ("model-v1-sparse.json", -2, [1, 1, 0, 0]),
        ("model-v1-assignment.json", 146, [1, 0, 3]),
        ("model-v2.json", 62.5, [7.5, 2, 2, 1, 9]),
    ],
)
def test_stored_files_keep_their_meaning(name, objective, x):
    result = solve(read(ROOT / "tests" / "fixtures" / name), "enumerate")
    assert (result.objective, result.x.tolist()) == (objective, x)


def test_the_papers_example_is_its_printed_formula():
    model = read(INSTANCES / "paper.json")
    for x in np.random.default_rng(0).permuted(np.tile([1, 2, 3, 4], (50, 1)), axis=1):
        a, b, c, d = x
        printed = (2 * a - b - c + d) ** 2 / 2 + (b + c) ** 2 - (c - b + 2 * d) ** 2 / 2 + 2 * d**2
        assert model.objective(x) == printed
    result = solve(model, "enumerate")
    assert (result.objective, result.x.tolist()) == (46.5, [4, 2, 1, 3])


def test_the_models_in_the_manual_are_valid():
    page = (ROOT / "docs/reference/formats.md").read_text("utf-8")
    blocks = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    assert [solve(model_from_json(block), "enumerate").status for block in blocks] == [
        "optimal"
    ] * len(blocks)
    assert len(blocks) >= 3


def ordering(members):
    return '{"version": 1, "values": [1, 2], ' + members + "}"


def assignment(members):
    return '{"version": 1, "flow": [[0]], "distance": [[0, 1], [1, 0]], ' + members + "}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ordering('"constriants": []'), 'unknown key "constriants"; did you mean "constraints"'),
        (ordering('"q": []'), 'did you mean "Q"'),
        (ordering('"flow": [[1]]'), 'unknown key "flow"'),
        (ordering('"c": [1, 2], "c": [2, 1]'), '"c" appears twice'),
        (ordering('"c": [1, true]'), "c[1]: expected a number, got true"),
        (ordering('"c": [1, "2"]'), 'c[1]: expected a number, got "2"'),
        (ordering('"c": [1, NaN]'), "c: holds NaN"),
        (ordering('"c": [1, 9007199254740993]'), "precision limit"),
        (ordering('"c": [0.5, 9007199254740993]'), "precision limit"),
        (ordering('"c": {"entries": [[0, 9007199254740993], [1, 0.5]]}'), "precision limit"),
        (ordering('"Q": [[1, 2], [3]]'), "Q[1]: expected 2 entries, got 1"),
        (ordering('"Q": {"entries": [[1, 2, 5]]}'), "Q.entries[0]: expected an index from 0 to 1"),
        (ordering('"Q": {"entries": [[0.5, 0, 5]]}'), "expected an index"),
        (ordering('"Q": {"entries": [[0, 1, 5], [0, 1, 6]]}'), "entries[1]: repeats"),
        (ordering('"sense": "maximum"'), "sense: expected"),
        (ordering('"names": ["a", null]'), "names[1]"),
        (ordering('"constraints": [{"coefficients": [1, 1]}]'), 'constraints[0]: expected "lb"'),
        (ordering('"constraints": [{"coefficients": [1, 1], "eq": 1, "ub": 2}]'), 'or else "eq"'),
        (ordering('"constraints": [{"coefficients": [1, 1], "up": 2}]'), 'unknown key "up"'),
        (ordering('"constraints": [{"coefficients": [1, 1], "lb": 3, "ub": 2}]'), "lb <= ub"),
        (ordering('\n"c": [1, 2,]'), "line 2, column 1"),
        (ordering('"c": [1, 2] // cost'), "comments are not allowed"),
        (ordering('"c": [1, 2],'), "comma"),
        (ordering('"constraints": [{"current": [1, 2]}]'), "[0]: Moves: expected at_most"),
        (ordering('"constraints": [{"at_most": 2}]'), '"current" is missing'),
        (ordering('"constraints": [{"current": [1, 3], "at_most": 2}]'), "[0].current: is not"),
        (ordering('"constraints": [{"current": [1, 2], "at_most": 0.5}]'), "a whole number"),
        (ordering('"constraints": [{"current": [1, 2], "atmost": 2}]'), 'mean "at_most"'),
        (ordering('"constraints": [{"pairs": [[2, 1, 1]], "ub": 0}]'), "does not have"),
        (ordering('"forbidden": [[0, 3]]'), "value 3 is not one of"),
        (ordering('"forbidden": [0, 1]'), "forbidden[0]: expected [position, value]"),
        (assignment('"fixed": [[0, 0], [0, 1]]'), "fixed to two sites"),
        (assignment('"fixed": {"0": 1}'), "fixed: expected a list"),
        (assignment('"forbidden": [[0, 2]]'), "site 2 is not one of"),
        ('{"version": 3, "novelty": 1}', "upgrade permopt"),
        ('{"version": true, "values": [1]}', "version: expected 1"),
        ('{"values": [1]}', '"version" is missing'),
        ('{"version": 1, "values": [1, 2', "cut short"),
        ('{"status": "optimal", "x": [1]}', "result of a solve"),
        ("[1, 2]", "expected a model"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("\n", "is empty"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, text, message):
    (tmp_path / "m.json").write_text(text)
    with pytest.raises(InputError, match=f"m.json: .*{re.escape(message)}"):
        read(tmp_path / "m.json")


def test_whole_numbers_may_have_a_point():
    text = assignment('"fixed": [[0.0, 1.0]]').replace('"version": 1', '"version": 1.0')
    assert model_from_json(text).fixed == {0: 1}


def test_write_does_not_put_json_under_another_formats_name(tmp_path):
    with pytest.raises(InputError, match="written as JSON"):
        write(Model([1]), tmp_path / "m.lp")
    assert not list(tmp_path.iterdir())
