"""The bound that docs/development.md adds works as that page says."""

import json
import logging

import pytest

from permopt_models import solve
from permopt_models.formats.families import generate
from permopt_models.transposition import strategy
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.tree.best_first import BestFirst
from permopt_models.transposition.tree.warm_starts import WarmStarts
from permopt_validators import check_certificate
from support.data import ROOT
from support.models import random_model
from support.pages import python_examples
from support.stages import without_stage_1
from support.traversals import check_traversal

MODEL = generate("constrained", 6)


@pytest.fixture
def page(monkeypatch):
    """Runs the example, and puts its line into the strategy. Counts the visits."""
    names, usual = {"visits": 0}, strategy.engines_for_ordering
    exec(python_examples((ROOT / "docs" / "development.md").read_text())[0], names)
    visit = names["Intervals"].visit

    def counted(*arguments):
        names["visits"] += 1
        return visit(*arguments)

    def with_the_line(problem, evidence=None):
        return names["with_intervals"](usual(problem, evidence), problem)

    monkeypatch.setattr(names["Intervals"], "visit", counted)
    monkeypatch.setattr(strategy, "engines_for_ordering", with_the_line)
    without_stage_1(monkeypatch)
    return names


def test_it_keeps_the_promise_of_a_traversal(page):
    for seed in range(8):
        model = random_model(seed, n=4)
        problem = ordering_problem(model)
        check_traversal(BestFirst(page["Intervals"](problem), WarmStarts()), problem, model, seed)


def test_it_gets_the_race_threads_and_the_k_best(page):
    ours, expected = solve(MODEL, solutions=4, threads=2), solve(MODEL, "enumerate", solutions=4)
    assert [s.objective for s in ours.solutions] == [s.objective for s in expected.solutions]
    assert ours.status == "optimal" and page["visits"] > 10


def test_it_gets_checkpoints(page, tmp_path):
    path = tmp_path / "proof.json"
    solve(MODEL, checkpoint=path, threads=1, callback=lambda _: True)
    assert all(pairs for _, pairs in json.loads(path.read_text())["state"]["subtrees"])
    result = solve(MODEL, checkpoint=path, threads=1)
    assert (result.status, result.objective) == ("optimal", solve(MODEL, "enumerate").objective)


def test_it_is_off_in_a_certificate_and_the_solve_says_so(page, tmp_path, caplog):
    with caplog.at_level(logging.WARNING, "permopt"):
        solve(MODEL, certificate=tmp_path / "proof.cert")
    assert "may take longer: intervals." in caplog.text and not page["visits"]
    assert check_certificate(MODEL, tmp_path / "proof.cert").proven == "optimal"
