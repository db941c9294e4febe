"""The Pyomo plugin. Importing it registers our solvers with both factories.

Every `pyomo` command imports this package, whichever solver it is after. So nothing here may load
Numba or a MIP solver, and no fault may escape: it is reported once one of ours is asked for.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .unavailable import register_as_unavailable

if TYPE_CHECKING:
    from .permutation import Permutation

__all__ = ["Permutation"]

SOLVERS = ("transposition", "permopt")

try:
    from .solver.registration import register

    register()
except Exception as fault:  # `pyomo.contrib.solver` may change without notice
    register_as_unavailable(SOLVERS, fault)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(".permutation", __name__).Permutation
