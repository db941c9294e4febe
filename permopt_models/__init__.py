"""Quadratic optimization over permutations."""

import sys
from importlib import import_module
from types import ModuleType

from ._released_paths import ReleasedPaths

TYPE_CHECKING = False  # importing `typing` would take longer than all else here
if TYPE_CHECKING:
    from .applications.scipy_style import quadratic_assignment
    from .conflict import conflict
    from .errors import InputError
    from .formats import read, write
    from .milp.reformulation import to_pyomo
    from .models.assignment_model import AssignmentModel
    from .models.model import Model
    from .models.pairs import Moves
    from .result import Result, Status, StopReason
    from .solve import solve

__all__ = [
    "AssignmentModel",
    "InputError",
    "Model",
    "Moves",
    "Result",
    "Status",
    "StopReason",
    "conflict",
    "quadratic_assignment",
    "read",
    "solve",
    "to_pyomo",
    "write",
]

# Each is loaded on first use, so that the command is ready for Ctrl-C before anything slow.
_HOME_OF = {
    "AssignmentModel": ".models.assignment_model",
    "InputError": ".errors",
    "Model": ".models.model",
    "Moves": ".models.pairs",
    "Result": ".result",
    "Status": ".result",
    "StopReason": ".result",
    "conflict": ".conflict",
    "quadratic_assignment": ".applications.scipy_style",
    "read": ".formats",
    "solve": ".solve",
    "to_pyomo": ".milp.reformulation",
    "write": ".formats",
}


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = vars(self)[name] = getattr(import_module(_HOME_OF[name], __name__), name)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        # Python stores each submodule on its package: the file `solve` would hide the function.
        if not (name in _HOME_OF and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *__all__})


sys.modules[__name__].__class__ = _LazyPackage
sys.meta_path.insert(0, ReleasedPaths())
