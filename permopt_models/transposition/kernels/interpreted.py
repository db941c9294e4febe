"""A kernel as plain Python, a few hundred times slower, for while it is being compiled."""

from collections.abc import Callable
from functools import partial
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from numba.extending import is_jitted

from .fingerprint import names_in

_WIDE: dict[str, Any] = {"f": np.float64, "i": np.int64, "u": np.int64, "b": bool}
_twins: dict[Any, FunctionType] = {}
_need_arrays: set[Any] = set()


def interpret(kernel: Any, *args: Any) -> Any:
    with np.errstate(all="ignore"):  # integers wrap in silence, as when compiled
        if kernel not in _need_arrays:
            before: list[tuple[Any, Any]] = []
            try:
                views = _mapped(partial(_as_memory, before), args)
                return _mapped(_as_result, _twin(kernel)(*views))
            except (TypeError, ValueError, AttributeError, NotImplementedError, ArithmeticError):
                _need_arrays.add(kernel)
                for array, copy in before:
                    array[...] = copy
        return _mapped(_as_result, _twin(kernel)(*_mapped(_as_argument, args)))


def _as_memory(before: list[tuple[Any, Any]], value: Any) -> Any:
    """A memoryview gives Python's own numbers, which are twice as fast. It has no rows or methods,
    so a kernel that uses those fails on it, and starts again from the copies in `before`."""
    if not isinstance(value, np.ndarray):
        return _as_argument(value)
    if value.flags.writeable:
        before.append((value, value.copy()))
    return value if value.dtype == np.uint64 else value.data  # random bits must wrap


class _Widening(np.ndarray[Any, Any]):
    """Its entries come out in 64 bits. Compiled, `0.0 + singles[i]` is a float64; in NumPy it
    would be a float32, with a rounding error that no bound allows for."""

    def __getitem__(self, index: Any) -> Any:
        entry = super().__getitem__(index)
        return entry if isinstance(entry, np.ndarray) else _WIDE[self.dtype.kind](entry)


def _as_argument(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.itemsize < 8:
        return value.view(_Widening) if value.ndim else _WIDE[value.dtype.kind](value)
    return _twin(value) if is_jitted(value) else value


def _as_result(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return np.asarray(value) if isinstance(value, np.ndarray | memoryview) else value


def _mapped(change: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, tuple):
        return change(value)
    return getattr(value, "_make", tuple)([_mapped(change, entry) for entry in value])


def _twin(jitted: Any) -> FunctionType:
    """The same code, which finds other twins in place of the compiled functions that it calls."""
    if jitted not in _twins:
        function = jitted.py_func
        scope, names = dict(function.__globals__), names_in(function.__code__)
        cells = tuple(CellType(_named(c.cell_contents, names)) for c in function.__closure__ or ())
        scope.update({name: _named(scope[name], names) for name in names if name in scope})
        _twins[jitted] = FunctionType(function.__code__, scope, None, function.__defaults__, cells)
    return _twins[jitted]


def _named(value: Any, names: list[str]) -> Any:
    if isinstance(value, ModuleType) and any(is_jitted(vars(value).get(name)) for name in names):
        used = {name: vars(value)[name] for name in names if name in vars(value)}
        return SimpleNamespace(**{name: _named(entry, []) for name, entry in used.items()})
    return _twin(value) if is_jitted(value) else value
