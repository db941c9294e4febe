"""Names all that a kernel's machine code depends on, so that old code is never taken for new.

It goes by bytecode and values, not by files: a kernel is compiled again only if it, something that
it calls, or a constant in them has changed. That also works where only bytecode is installed.
"""

import hashlib
import sys
from enum import EnumMeta
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from . import simd

_PACKAGE = __name__.partition(".")[0]


def digest(parts: object, length: int = 16) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:length]


def code_digest(kernel: Any) -> str:
    """Of a kernel and all that it refers to, directly or not."""
    reached = {kernel: _function(kernel)}
    waiting = [kernel]
    while waiting:
        for callee in reached[waiting.pop()][1]:
            if callee not in reached:
                reached[callee] = _function(callee)
                waiting.append(callee)
    return digest([own for own, _ in reached.values()])


def variant_digest(signature: Any, processor: Any) -> str:
    """Of what may differ while the code stays the same."""
    versions = sys.implementation.cache_tag, numba.__version__
    settings = numba.config.BOUNDSCHECK, int(numba.config.OPT), numba.config.DEBUGINFO_DEFAULT
    return digest(([_numba_type(kind) for kind in signature], processor, versions, settings))


@cache
def _function(jitted: Any) -> tuple[str, list[Any]]:
    """Its own digest, and the compiled functions that it names."""
    function, callees = jitted.py_func, list[Any]()
    names = names_in(function.__code__)
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for module in [value for value in used if isinstance(value, ModuleType) and _is_ours(value)]:
        used += [vars(module)[name] for name in names if name in vars(module)]
    values = [_value(value, callees) for value in (*used, function.__defaults__)]
    options = [(name, _value(value, [])) for name, value in sorted(jitted.targetoptions.items())]
    where = function.__module__, function.__qualname__
    return digest((where, _code(function.__code__), values, options)), callees


def _value(value: Any, callees: list[Any]) -> object:
    if is_jitted(value):
        callees.append(value)
        return value.py_func.__module__, value.py_func.__qualname__
    if isinstance(value, FunctionType) and _is_ours(value):  # `simd` says what it compiles to
        return value.__qualname__, _module(value.__module__), _module(simd.__name__)
    if isinstance(value, CodeType):
        return _code(value)
    if isinstance(value, tuple):
        return _value(type(value), callees), [_value(entry, callees) for entry in value]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, EnumMeta):
        return value.__module__, repr(list(value))
    if isinstance(value, type):
        fields = getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
        return value.__module__, value.__qualname__, fields
    if isinstance(value, np.generic):  # whose repr has changed between versions
        return value.dtype.str, value.item()
    return getattr(value, "__name__", None) or repr(value)


def _numba_type(kind: Any) -> object:
    """A named tuple's own name tells neither its fields nor where it is defined."""
    members = [_numba_type(member) for member in getattr(kind, "types", ())]
    return str(kind), _value(getattr(kind, "instance_class", None), []), members


def _code(code: CodeType) -> object:
    """Without the file's name or line numbers."""
    constants = [_value(constant, []) for constant in code.co_consts]
    return code.co_code, code.co_names, code.co_varnames, code.co_argcount, constants


def names_in(code: CodeType) -> list[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [*code.co_names, *(name for nested in inner for name in names_in(nested))]


@cache
def _module(name: str) -> str:
    loader: Any = sys.modules[name].__loader__
    return digest(_code(loader.get_code(name)))


def _is_ours(value: ModuleType | FunctionType) -> bool:
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return name.partition(".")[0] == _PACKAGE
