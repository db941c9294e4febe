"""Chooses between our two kinds of model."""

from ...models.assignment_model import AnyModel
from .assignment_form import assignment_form
from .ordering_form import ordering_form
from .problem import Problem


def fastest_form(problem: Problem) -> AnyModel:
    """In either form, a result's permutation starts with the slot of each item."""
    for all_in_x in (True, False):
        for view in problem.views:
            if model := ordering_form(problem, view, all_in_x):
                return model
    return assignment_form(problem)
