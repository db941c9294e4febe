"""Finds every warm-up of the solver, by its name, so that no list of them can go stale.

A warm-up is a function at the top of a file, named `warm_up` or `warm_up_SOMETHING`, that takes no
arguments and calls kernels with each of the types that a solve gives them.
"""

import pkgutil
import sys
from importlib import import_module
from types import CodeType
from typing import Any

from .compile_processes import WarmUp

_SOLVER = __name__.rsplit(".", 2)[0]


def all_warm_ups() -> list[WarmUp]:
    return [
        getattr(import_module(module.name), name)
        for module in pkgutil.walk_packages(sys.modules[_SOLVER].__path__, f"{_SOLVER}.")
        for name in _warm_ups_in(module)
    ]


def _warm_ups_in(module: Any) -> list[str]:
    """Read from its bytecode. Importing every file to look would need the optional packages too."""
    code = module.module_finder.find_spec(module.name).loader.get_code(module.name)
    functions = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [f.co_name for f in functions if f.co_name.startswith("warm_up") and not f.co_argcount]
