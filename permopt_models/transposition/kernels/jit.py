"""Compiles kernels: without the GIL, and cached on disk wherever that is possible."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cpu

from .disk_cache import with_disk_cache

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets loops vectorize and keeps the usual bound on rounding error.
# No flag assumes that infinities are absent, so none can make a bound invalid.
_SAFE_FLAGS = {"reassoc", "contract", "nsz"}
# Numba's private names. Without the options kernels are slower, and without the hook a first solve
# waits for the compiler.
_OPTIONS = ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline")
_GONE = [name for name in _OPTIONS if not hasattr(getattr(cpu, "CPUTargetOptions", None), name)]
can_stand_in = hasattr(numba.njit(lambda: None), "_compile_for_args")


class _ThisThread(threading.local):
    # Called with a kernel that has no machine code yet, and its arguments, in place of compiling.
    stand_in: Callable[..., Any] | None = None


this_thread = _ThisThread()


def kernel(function: F) -> F:
    """A compiled function that Python calls."""
    if numba.config.DISABLE_JIT:  # for debugging: integers wrap in silence, as when compiled
        return np.errstate(all="ignore")(function)
    return _with_stand_in(with_disk_cache(_compiled(function)))


def subroutine(function: F) -> F:
    """A compiled function for kernels only. It needs no Python wrapper, so compiles faster."""
    return _compiled(function, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """A subroutine that LLVM must inline. Passing a tuple of arrays costs more than a swap does."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def merged(function: F) -> F:
    """A subroutine that Numba compiles as part of its one caller.

    Each other subroutine is optimized anew with all that it calls, so a few lines above much code
    take seconds to compile.
    """
    return _compiled(function, inline="always")


def _compiled(function: F, **options: Any) -> F:
    # Without the runtime, arrays are not reference counted: calls are cheap and compile faster,
    # and in return a kernel cannot allocate. Its work space is passed in.
    options |= {"_nrt": False, "no_cfunc_wrapper": True}
    known = {name: value for name, value in options.items() if name not in _GONE}
    compile_ = numba.njit(nogil=True, error_model="numpy", fastmath=_SAFE_FLAGS, **known)
    return cast(F, compile_(function))


def _with_stand_in(kernel: F) -> F:
    """Numba asks this hook what to call, and only if it has no machine code for the arguments."""
    dispatcher: Any = kernel

    def on_a_miss(*args: Any) -> Any:
        stand_in = this_thread.stand_in
        return compile_for(*args) if stand_in is None else partial(stand_in, kernel)

    if can_stand_in:
        compile_for, dispatcher._compile_for_args = dispatcher._compile_for_args, on_a_miss
    return kernel
