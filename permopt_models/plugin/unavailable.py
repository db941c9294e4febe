"""Stands in for our solvers where they cannot be imported, to say why."""

from collections.abc import Iterable
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.opt import OptSolver, SolverFactory
from pyomo.version import version


def register_as_unavailable(names: Iterable[str], fault: Exception) -> None:
    message = (
        f"permopt cannot be loaded with Pyomo {version} ({type(fault).__name__}: {fault}). "
        "It was made for Pyomo 6.11: install that, or a later permopt."
    )

    class Unavailable(OptSolver):  # type: ignore[misc]
        def __init__(self, **_: Any) -> None:
            super().__init__(type="permopt")

        def available(self, exception_flag: bool = True) -> bool:
            if exception_flag:
                raise ApplicationError(message) from fault
            return False

        def solve(self, *_: Any, **__: Any) -> Any:
            self.available()

    for name in names:
        SolverFactory.register(name, doc=message)(Unavailable)
