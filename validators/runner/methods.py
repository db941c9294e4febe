"""The methods that a job can name: those of `solve`, SciPy's baseline, and anyone's function."""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module

from permopt_models import InputError, Result, solve
from permopt_models.methods import METHODS

CERTIFIED = "certificate"  # the solver with a certificate, which the runner then checks
AS_WRITTEN = "highs-as-written"  # on a linear Pyomo model or file, without our translation
BASELINES = {"scipy": f"{__package__}.scipy_baseline:solve"}
OPTIONAL_PACKAGES = {"scip": "pyscipopt", "gurobi": "gurobipy", "cplex": "cplex"}
FUNCTION_PATH = re.compile(r"\w+(\.\w+)*:\w+")


def checked_methods(methods: str | Iterable[str]) -> tuple[str, ...]:
    """The names in order, each once."""
    names = (
        list(methods)
        if isinstance(methods, Iterable) and not isinstance(methods, str)
        else [methods]
    )
    known = [*METHODS, CERTIFIED, AS_WRITTEN, *BASELINES]
    if not names:
        raise InputError("methods: expected at least one")
    for name in names:
        if not isinstance(name, str) or not (name in known or FUNCTION_PATH.fullmatch(name)):
            expected = f"{', '.join(known)} or module:function"
            raise InputError(f"methods: expected {expected}; got {name!r}")
    return tuple(dict.fromkeys(names))


def solver_for(method: str) -> Callable[..., Result]:
    """A function of `(model, *, time_limit, threads, seed, prove, callback)`.

    Raises ImportError if the method is not installed.
    """
    if method in OPTIONAL_PACKAGES:
        # The method's own module imports the package, as CPLEX must be set up beforehand.
        try:
            import_module(METHODS[method], "permopt_models")
        except InputError as error:
            raise ImportError(str(error)) from None
    if method == CERTIFIED:
        return partial(solve, certificate=os.devnull)  # a job gives a path, and a warm-up none
    if method in METHODS:
        return partial(solve, method=method)
    module, name = BASELINES.get(method, method).split(":")
    function: Callable[..., Result] | None = getattr(import_module(module), name, None)
    if function is None:
        raise ImportError(f"module {module!r} has no function {name!r}")
    return function
