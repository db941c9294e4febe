"""The solver in Pyomo's classic interface: `pyomo.environ.SolverFactory` and `pyomo solve`.

Pyomo's own wrapper keeps one call's options for the next, cannot take options as text, and leaves
`model.solutions` empty, which is where the command line looks. So `solve` is written anew.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.core.base import Objective, SymbolMap
from pyomo.core.base.label import NumericLabeler
from pyomo.opt import Solution, SolutionStatus, SolverStatus, TerminationCondition
from pyomo.opt.results.solution import SolutionSet

from ...errors import InputError
from .interface import Auto, Transposition
from .options import parsed_options

# These shape the files that other solvers exchange with Pyomo, or ask for duals. We have neither.
WITHOUT_EFFECT = ("keepfiles", "solnfile", "solver_io", "file_determinism", "suffixes")


class _RankedSolutions(SolutionSet):  # type: ignore[misc]
    """Pyomo's own set counts from 1 but `load_from` from 0, which would load the last one first."""

    def __call__(self, i: int = 0) -> Any:
        return self._list[i]


class LegacyTransposition(LegacySolverWrapper, Transposition):  # type: ignore[misc]
    def __init__(self, *, solver_io: str | None = None, **settings: Any) -> None:
        """`solver_io` is left over from the solver that a script had before, and has no effect."""
        super().__init__(**settings)

    def solve(
        self,
        model: Any,
        *,
        timelimit: float | None = None,
        options: Any = None,
        options_string: str = "",
        warmstart: bool | None = None,
        logfile: str | None = None,
        report_timing: bool = False,
        raise_exception_on_nonoptimal_result: bool = False,
        **settings: Any,
    ) -> Any:
        settings |= {"time_limit": timelimit} if timelimit is not None else {}
        settings |= {"warmstart_discrete_vars": warmstart} if warmstart is not None else {}
        settings = {k: v for k, v in settings.items() if k not in WITHOUT_EFFECT and v is not None}
        for name in (name for name in settings if name not in self.config):
            raise InputError(f"{name}: is not an argument of the {self.name} solver")
        given = parsed_options(settings.pop("solver_options", {})) | parsed_options(options or {})
        results = Transposition.solve(
            self,
            model,
            solver_options=given | parsed_options(options_string),
            raise_exception_on_nonoptimal_result=raise_exception_on_nonoptimal_result,
            **settings,
        )
        if logfile is not None:
            Path(logfile).write_text(results.solver_log, encoding="utf-8")
        if report_timing:
            print(results.timing_info.timer)
        return self._legacy_results(model, results)

    def set_options(self, options: Any) -> None:
        for name, value in parsed_options(options).items():
            self.options[name] = value

    def warm_start_capable(self) -> bool:
        return True

    def _legacy_results(self, model: Any, results: Any) -> Any:
        legacy, best = self._map_results(model, results)
        legacy.solver.name, legacy.solver.wallclock_time = self.name, results.timing_info.wall_time
        legacy.solver.termination_message = results.extra_info.termination_message
        legacy.solver.proved_by = results.extra_info.proved_by
        legacy.problem.name = model.name
        for name in (name for name in results.extra_info if name.startswith("number_of_")):
            setattr(legacy.problem, name, results.extra_info[name])
        legacy._smap_id = None
        legacy.timing_info = results.timing_info.value()
        _correct_statuses(legacy.solver, best, results.incumbent_objective is not None)

        symbols = SymbolMap(NumericLabeler("x"))
        solutions = list(_solutions(model, results, best.status, symbols))
        if not results.solver_config.load_solutions:
            for solution in solutions:
                legacy.solution.insert(solution)
            if len(solutions) > 1:
                legacy.solution.__class__ = _RankedSolutions
            if solutions:
                legacy._smap, legacy._smap_id = symbols, id(symbols)
        elif hasattr(model, "solutions"):
            model.solutions.clear(clear_symbol_maps=False)
            for solution in solutions:
                model.solutions.add_symbol_map(symbols)
                model.solutions.add_solution(solution, id(symbols))
        return legacy


class LegacyAuto(LegacyTransposition, Auto):
    pass


def _solutions(model: Any, results: Any, status: Any, symbols: Any) -> Iterator[Any]:
    """Best first. Only the first can be called optimal."""
    objectives = list(model.component_data_objects(Objective, active=True))
    for rank, objective in enumerate(results.extra_info.objectives):
        solution = Solution()
        solution.status = SolutionStatus.feasible if rank else status
        solution.gap = abs(objective - results.objective_bound)
        for component in objectives:
            solution.objective[symbols.getSymbol(component)] = {"Value": objective}
        for variable, value in results.solution_loader.solution(rank).get_vars().items():
            solution.variable[symbols.getSymbol(variable)] = {"Value": value}
        yield solution


def _correct_statuses(solver: Any, solution: Any, found: bool) -> None:
    """An answer is not an error, and a stop that the user asked for is not an abort."""
    condition = solver.termination_condition
    if condition == TerminationCondition.infeasible:
        solver.status = SolverStatus.warning
    elif found and condition == TerminationCondition.resourceInterrupt:
        solver.termination_condition = TerminationCondition.userInterrupt
        solution.status = SolutionStatus.feasible
    elif found and condition not in (
        TerminationCondition.optimal,
        TerminationCondition.maxTimeLimit,
    ):
        solver.status, solver.termination_condition = SolverStatus.ok, TerminationCondition.feasible
        solution.status = SolutionStatus.feasible
