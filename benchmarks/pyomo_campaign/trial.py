"""One seed: writes a model, has it solved in one of the documented ways, and judges the answer."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.opt import WriterFactory

from permopt_models import InputError, read, solve

from .choices import CHOICES
from .objectives import write_objective
from .rows import ROWS
from .sketch import Sketch

# The data have so few decimals that two objectives differ by far more, unless they are equal.
ABSOLUTE_ERROR, RELATIVE_ERROR = 1e-7, 1e-12


class Answer(NamedTuple):
    status: str
    objectives: list  # best first
    bounds: list  # all that were reported on the way
    is_loaded: bool = True


class Outcome(NamedTuple):
    styles: list[str]
    status: str  # or "refused"
    fault: str = ""
    message: str = ""


def written(seed):
    s = Sketch(seed)
    s.style(*CHOICES)(s)
    sign = write_objective(s)
    for _ in range(s.pick(0, 1, 1, 1, 2, 2, 3)):
        s.style(*ROWS)(s)
    return s, sign


def run_trial(seed, method=None):
    s, sign = written(seed)
    count = s.pick(*[1] * 10, 2, 3)
    ways = [by_solve] * 15 + [stopped_early, by_classic_factory, by_new_factory]
    way = s.style(by_file) if s.goes_by_file else s.style(*ways)
    method = method or _quickest_method(s)
    try:
        answer = way(s, {"method": method, "threads": 1, "solutions": count})
    except InputError as refusal:
        return Outcome(s.styles, "refused", message=str(refusal))
    except Exception as error:
        return Outcome(s.styles, "crashed", f"{type(error).__name__}: {error}")
    return Outcome(s.styles, answer.status, _fault(s, sign, count, answer))


def _quickest_method(s):
    """The translation is on trial here, so most models go to whichever method starts sooner."""
    has_few_points = not s.has_binary_helpers and "groups" not in s.styles
    return "enumerate" if has_few_points and s.chance(0.9) else "transposition"


def by_solve(s, options, stop=False, model=None):
    bounds = []
    result = solve(
        s.model if model is None else model,
        callback=lambda state: bounds.append(state.bound) or stop,
        **options,
    )
    objectives = [each.objective for each in result.solutions]
    return Answer(result.status.value, objectives, [*bounds, result.bound], model is None)


def stopped_early(s, options):
    if s.chance(0.7):
        return by_solve(s, options | s.pick({"gap": 0.2}, {"time_limit": 0}, {"time_limit": 60}))
    return by_solve(s, options, stop=True)


def by_classic_factory(s, options):
    solver = pyo.SolverFactory(s.pick("transposition", "permopt"))
    results = solver.solve(s.model, threads=1, options={"solutions": options["solutions"]})
    status, problem = str(results.solver.termination_condition), results.problem
    objectives = []
    for rank in reversed(range(len(s.model.solutions))):
        s.model.solutions.select(rank)
        objectives.insert(0, pyo.value(s.model.goal))
    bound = problem.lower_bound if s.model.goal.is_minimizing() else problem.upper_bound
    return Answer(status, objectives, [bound])


def by_new_factory(s, options):
    results = SolverFactory("transposition").solve(
        s.model, threads=1, solver_options={"solutions": options["solutions"]},
        raise_exception_on_nonoptimal_result=False,
    )  # fmt: skip
    name = results.termination_condition.name
    status = {"convergenceCriteriaSatisfied": "optimal", "provenInfeasible": "infeasible"}.get(
        name, name
    )
    return Answer(status, results.extra_info.objectives, [results.objective_bound])


def by_file(s, options):
    """Through an LP file, if that format can state the model."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            with (path := Path(folder, "model.lp")).open("w") as file:
                WriterFactory("lp").write(s.model, file)
        except ValueError:
            return by_solve(s, options)
        if "set_domain" in s.styles or "all_different" in s.styles:
            return by_solve(s, options)
        return by_solve(s, options, model=read(path))


def _fault(s, sign, count, answer):
    """All costs are of the objective as it is minimized."""
    right, got = sorted(map(float, s.cost.exact[s.feasible])), [sign * v for v in answer.objectives]
    slack = ABSOLUTE_ERROR + RELATIVE_ERROR * _size(s)

    def are_equal(first, second):
        return len(first) == len(second) and all(
            abs(a - b) <= slack for a, b in zip(first, second, strict=True)
        )

    if not right:
        return (
            f"{answer.status} {got}, but nothing is feasible"
            if got or answer.status == "optimal"
            else ""
        )
    if answer.status == "infeasible":
        return f"infeasible, but the optimum is {right[0]}"
    if max(sign * bound for bound in answer.bounds) > right[0] + slack:
        return f"a bound of {answer.bounds} with sign {sign}, but the optimum is {right[0]}"
    if got and answer.is_loaded and not are_equal(_loaded_cost(s), got[:1]):
        return f"the objective is {got[0]}, but the loaded choice has {_loaded_cost(s)}"
    if answer.status != "optimal" or are_equal(got, right[:count]):
        return ""
    # Where all binaries are one vector, another value of a helper is another solution. The list
    # must still start at the optimum, and have every choice that is better than its last.
    missed = [v for v in right if v < got[-1] - slack and not any(abs(v - w) <= slack for w in got)]
    is_full = len(got) >= min(count, len(right))
    if s.has_binary_helpers and are_equal(got[:1], right[:1]) and is_full and not missed:
        return ""
    return f"optimal {got}, but the best are {right[:count]}"


def _size(s):
    """Products of values around 1000 cancel in the objective."""
    return float(max(abs(s.cost.exact)) + 100 * max(map(abs, s.values)) ** 2)


def _loaded_cost(s):
    """That of the feasible choice which the variables hold, as a list of at most one."""
    held = s.feasible.copy()
    for quantity in [cell for row in s.y for cell in row] if s.y else s.x:
        value = pyo.value(quantity.expr, exception=False)
        if value is not None:  # a binary that nothing uses has none
            held &= abs(quantity.exact.astype(float) - value) < ABSOLUTE_ERROR
    return [float(cost) for cost in s.cost.exact[held][:1]]
