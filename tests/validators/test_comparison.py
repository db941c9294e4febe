"""The rules of the verdict, on made-up answers."""

from dataclasses import replace
from fractions import Fraction

import pytest

from permopt_validators import Comparison
from permopt_validators.instance import Instance, Reference
from permopt_validators.runner.job import Run


def compared(answers, sense="min", tolerance=0.0, reference=None):
    """Each answer is (status, objective, bound), and is negated for "max"."""
    sign, runs = 1 if sense == "min" else -1, []
    for index, (status, *numbers) in enumerate(answers):
        objective, bound = (None if number is None else sign * number for number in numbers)
        exact = None if objective is None else Fraction(objective)
        runs.append(
            Run(f"m{index}", 0, status, objective=objective, bound=bound, exact_objective=exact)
        )
    listed = reference and Reference(sign * reference[0], *reference[1:])
    return Comparison(Instance("i", "g", 3, sense, tolerance, "", listed), tuple(runs))


OPTIMAL, INFEASIBLE = ("optimal", 10, 10), ("infeasible", None, None)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("answers", "verdict"),
    [
        ([OPTIMAL, OPTIMAL], "agree"),
        ([INFEASIBLE, INFEASIBLE, ("unknown", None, 3)], "agree"),
        ([OPTIMAL, ("feasible", 12, 10)], "consistent"),
        ([OPTIMAL, ("crashed", None, None)], "consistent"),
        ([OPTIMAL, OPTIMAL, ("feasible", 9, 0)], "disagree"),
        ([OPTIMAL, ("optimal", 11, 11)], "disagree"),
        ([("feasible", 10, 0), ("unknown", None, 11)], "disagree"),
        ([("feasible", 10, 11)], "disagree"),
        ([("optimal", 10, 11)], "disagree"),
        ([("feasible", 10, 0), INFEASIBLE], "disagree"),
        ([("optimal", 10**18, 10**18), ("optimal", 10**18 + 1, 10**18 + 1)], "disagree"),
    ],
)
def test_verdicts(answers, verdict, sense):
    assert compared(answers, sense).verdict == verdict


def test_a_proof_is_held_to_the_tolerance_at_its_point():
    wide = compared([("optimal", 1.0, 1.0), ("optimal", 1.5, 1.5)], tolerance=10.0)
    runs = tuple(replace(run, tolerance=1e-4) for run in wide.runs)
    assert (wide.verdict, replace(wide, runs=runs).verdict) == ("agree", "disagree")


def test_float_proofs_may_differ_by_the_tolerance_only():
    answers = [("optimal", 1.0, 1.0), ("optimal", 1.0 + 1e-9, 1.0 + 1e-9)]
    assert compared(answers, tolerance=2e-9).verdict == "agree"
    assert compared(answers, tolerance=0.7e-9).verdict == "disagree"


def test_one_method_on_two_seeds_is_no_second_proof():
    runs = tuple(Run("same", seed, "infeasible") for seed in (0, 1))
    assert Comparison(Instance("i", "g", 3, "min", 0, ""), runs).verdict == "consistent"


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_worse_unproven_answer_is_a_miss_with_its_gap(sense):
    comparison = compared([OPTIMAL, ("feasible", 12, 0), ("feasible", 10, 0)], sense)
    assert [run.method for run in comparison.misses] == ["m1"]
    assert [record["gap_to_best"] for record in comparison.records()] == [0, 0.2, 0]


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("answer", "reference", "verdict"),
    [
        (OPTIMAL, (10, True, 0), "consistent"),
        (OPTIMAL, (11, False, 0), "consistent"),  # a new record
        (OPTIMAL, (11, True, 0), "disagree"),
        (OPTIMAL, (9, False, 0), "disagree"),
        (OPTIMAL, (9.999999, True, 1e-5), "consistent"),
        (("unknown", None, 10), (9, False, 0), "disagree"),
        (INFEASIBLE, (9, False, 0), "disagree"),
    ],
)
def test_a_reference_can_contradict_but_is_no_second_proof(answer, reference, verdict, sense):
    assert compared([answer], sense, reference=reference).verdict == verdict


def test_auto_is_no_second_opinion():
    both = compared([OPTIMAL, OPTIMAL])
    runs = both.runs[0], replace(both.runs[1], method="auto")
    assert (both.verdict, replace(both, runs=runs).verdict) == ("agree", "consistent")
