"""With a fault put into a job's model, the job raises and reports nothing."""

from dataclasses import replace

import numpy as np
import pytest

from permopt_models import quadratic_assignment
from permopt_models.applications import balance, group, scipy_style, select, seriate
from permopt_models.applications.balancing import formulation
from permopt_models.applications.grouping import search as grouping
from permopt_models.applications.selection import totals as selection
from permopt_models.applications.selection.budget import Budget
from permopt_models.applications.seriation import links
from permopt_models.errors import InternalError

TABLE = np.array([[0, 9, 1, 2], [9, 0, 3, 1], [1, 3, 0, 7], [2, 1, 7, 0]])
PAIRS = {"data": TABLE, "layout": "matrix", "values": "similarities", "method": "enumerate"}
MASSES = {"data": [5, 6, 9, 8], "method": "enumerate"}
BUDGET = {"k": 2, "costs": [5, 5, 1, 1], "budget": 3}
SCORES = {"data": {"score": [3, 9, 4, 7]}, "groups": 2, "method": "enumerate"}


def changing(position, change):
    def fault(function):
        def faulty(*arguments, **keywords):
            arguments = list(arguments)
            arguments[position] = change(arguments[position])
            return function(*arguments, **keywords)

        return faulty

    return fault


def doubled(value):
    return 2 * value


def raised(budget):
    return budget + 99


def dropped(_):
    return None


def emptied(_):
    return []


def counted_twice(terms):
    return replace(terms, weights=2 * terms.weights)


FAULTS = [
    (formulation, "centred_square", changing(1, doubled), balance, MASSES, "squared residual"),
    (formulation, "squared_residual_model", changing(3, lambda _: []), balance,
     MASSES | {"max_moves": 0}, "few enough blades"),
    (links, "two_sum", changing(0, doubled), seriate, PAIRS, "cost came out"),
    (selection, "subset_model", changing(0, doubled), select, PAIRS | {"k": 2}, "total came out"),
    (selection, "subset_model", changing(4, raised), select, PAIRS | BUDGET, "budget is kept"),
    (Budget, "__init__", changing(2, lambda _: 0), select, PAIRS | BUDGET, "cheapest"),
    (selection, "subset_model", changing(6, dropped), select,
     PAIRS | {"k": 2, "exclude": [0]}, "excluded"),
    (Budget, "__init__", changing(2, raised), select,
     PAIRS | BUDGET | {"goal": "spread"}, "budget is kept"),
    (grouping, "posed", changing(1, emptied), group,
     PAIRS | {"groups": 2, "apart": [[0, 1]]}, "apart"),
    (grouping, "posed", changing(1, emptied), group,
     PAIRS | {"groups": 2, "earlier": [[0, 1]]}, "shared a group earlier"),
    (grouping, "posed", changing(1, emptied), group,
     SCORES | {"data": {"score": [3, 4, 9, 7], "kind": [*"aabb"]}, "not_alone": "kind"}, "alone"),
    (selection, "subset_model", changing(7, emptied), select,
     PAIRS | {"k": 2, "classes": {"kind": [*"aabb"]}, "quota": "kind"}, "quota 1, on kind=a"),
    (grouping, "posed", changing(0, counted_twice), group, SCORES, "imbalance came out"),
    (scipy_style, "_padded", changing(0, doubled), quadratic_assignment,
     {"A": TABLE, "B": TABLE}, "total came out"),
]  # fmt: skip


@pytest.mark.parametrize(("home", "name", "fault", "job", "arguments", "words"), FAULTS)
def test_a_faulty_model_is_an_error(monkeypatch, home, name, fault, job, arguments, words):
    assert job(**arguments).status == "optimal"
    monkeypatch.setattr(home, name, fault(getattr(home, name)))
    with pytest.raises(InternalError, match=words):
        job(**arguments)
