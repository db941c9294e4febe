"""Chooses the form and the engines from a model's structure."""

import math
from dataclasses import replace

from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.limits import MAX_ROW_ENTRIES
from ..models.model import Model
from .assignment.rank_one import as_ordering_model
from .engine import Engines, Evidence
from .ordering.engines import ordering_engines, with_walk
from .ordering.linear_form import with_linear_relaxation
from .ordering.problem import OrderingProblem, ordering_problem
from .ordering.ranges import with_ranges
from .plan import Plan
from .subset import with_subset_bounds
from .subset.with_rows import with_structure_of_rows

# The logarithm of the number of points that stage 2 usually gets through in a minute.
REACH_OF_ASSIGNMENTS = 60.0


def plan_for(
    model: AnyModel, solutions: int = 1, form: str | None = None, evidence: Evidence | None = None
) -> Plan:
    """`form` is that of a proof to be resumed. It is kept if the model allows it.

    With `evidence`, presolve's steps are written to it, and stage 2 will write its nodes.
    """
    if isinstance(model, Model):
        problem = ordering_problem(model, solutions > 1, certifying=evidence is not None)
        plan = Plan(model, problem, engines_for_ordering(problem, evidence), solutions)
    else:
        plan = _assignment_plan(model, solutions, form, evidence)
    if evidence is None:
        return plan
    # Whatever closes the root must do so in the tree.
    return replace(
        plan, engines=plan.engines._replace(root_bound=lambda _: -math.inf, feasibility=None)
    )


def engines_for_ordering(problem: OrderingProblem, evidence: Evidence | None = None) -> Engines:
    engines = ordering_engines(problem, evidence)
    if engines.traversal is not None:
        return engines
    is_subset, rows_fit = len(problem.levels) == 2, problem.rows.entries <= MAX_ROW_ENTRIES
    if is_subset and rows_fit:  # as an array
        engines = with_subset_bounds(engines, problem)
    if engines.traversal is None and rows_fit:
        engines = with_ranges(with_walk(engines, problem), problem)
    return (with_structure_of_rows if is_subset else with_linear_relaxation)(engines, problem)


def _assignment_plan(
    model: AssignmentModel, solutions: int, form: str | None, evidence: Evidence | None
) -> Plan:
    # Their kernels are of no use to other models.
    from .assignment.constraints.engines import with_constraints
    from .assignment.engines import prepare
    from .groups.engines import group_engines
    from .groups.many_rows import prepare_without_tables

    if model.rows.entries > MAX_ROW_ENTRIES:
        return Plan(model, *prepare_without_tables(model), solutions)
    problem, engines = prepare(model, solutions > 1, evidence)
    engines = engines._replace(difficulty=problem.log_points / REACH_OF_ASSIGNMENTS)
    if solutions > 1:  # groups and reductions cannot tell apart points that differ only in twins
        engines = with_constraints(model, problem, engines, every_point=True)
        return Plan(model, problem, engines, solutions)
    groups = None if model.moves else group_engines(model, problem)
    reduction = None
    if form == "ordering" or (form is None and groups is None):
        reduction = as_ordering_model(model)
    if groups is not None and form != "assignment":
        reduction = reduction or groups.better_reduction()
    if reduction is not None and evidence is not None:
        engines = engines.without("the reduction to an ordering")
    elif reduction is not None:
        reduced = ordering_problem(reduction.model)
        return Plan(model, reduced, engines_for_ordering(reduced), solutions, reduction)
    if groups is None:
        return Plan(model, problem, with_constraints(model, problem, engines), solutions)
    engines = with_constraints(model, problem, groups.in_place_of(engines))
    if groups.has_own_tree:  # it places first what the rows concern, and spares compiling another
        engines = engines._replace(feasibility=None)
    return Plan(model, problem, engines, solutions)
