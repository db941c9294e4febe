"""Our result as the `Results` of Pyomo's new interface."""

from typing import Any

from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition

from ...algebraic.algebra import Algebra
from ...algebraic.translate.extraction import Extraction
from ...algebraic.variables import is_binary
from ...result import Result, Status, StopReason
from .loader import Loader

SOLUTION_STATUS = {
    Status.OPTIMAL: SolutionStatus.optimal,
    Status.FEASIBLE: SolutionStatus.feasible,
}
# Pyomo reads convergenceCriteriaSatisfied as "optimal", so only a proof may have it.
CONDITION_OF_PROOF = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
}
CONDITION_WITHOUT_PROOF = {
    StopReason.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    StopReason.GAP_REACHED: TerminationCondition.objectiveLimit,
    StopReason.CALLBACK: TerminationCondition.objectiveLimit,  # ours stops at abs_gap
    StopReason.FINISHED: TerminationCondition.iterationLimit,
    StopReason.INTERRUPTED: TerminationCondition.interrupted,
}


def pyomo_results(model: Any, extraction: Extraction, result: Result, solutions: list[Any]) -> Any:
    results = Results()
    results.solution_status = SOLUTION_STATUS.get(result.status, SolutionStatus.noSolution)
    results.termination_condition = CONDITION_OF_PROOF.get(
        result.status, CONDITION_WITHOUT_PROOF.get(result.stop_reason, TerminationCondition.unknown)
    )
    results.incumbent_objective, results.objective_bound = result.objective, result.bound
    results.extra_info.nodes, results.extra_info.proved_by = result.nodes, result.proved_by
    results.extra_info.objectives = [solution.objective for solution in result.solutions]
    for name, count in counts_of(extraction.algebra).items():
        setattr(results.extra_info, name, count)
    results.solution_loader = Loader(model, solutions)
    return results


def counts_of(algebra: Algebra) -> dict[str, int]:
    """Of the active constraints and the free variables in use, under Pyomo's classic names."""
    free = [variable for variable in algebra.variables.values() if not variable.fixed]
    continuous = sum(variable.is_continuous() for variable in free)
    return {
        "number_of_constraints": algebra.constraint_count,
        "number_of_variables": len(free),
        "number_of_binary_variables": sum(map(is_binary, free)),
        "number_of_integer_variables": len(free) - continuous,
        "number_of_continuous_variables": continuous,
    }
