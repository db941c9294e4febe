"""Eight numbers of an array's own type that kernels treat as one, with +, - and *."""

import math
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numpy.typing import NDArray

from ...models.arrays import Array
from .simd import (
    Lanes,
    compiles_to,
    emit_below,
    emit_larger,
    emit_least,
    emit_load,
    emit_spread,
    emit_store,
    emit_where_less,
)

WIDTH = 8
_CACHE_LINE = 64

Singles: TypeAlias = NDArray[np.float32]


def padded(length: int) -> int:
    return -(-length // WIDTH) * WIDTH


def aligned_zeros(shape: tuple[int, ...], dtype: Any = np.float64) -> Array:
    """An array that starts on a cache line, so that no load straddles two."""
    memory = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, memory, offset=-memory.ctypes.data % _CACHE_LINE)


@compiles_to(emit_load, lambda array, _: Lanes(array.dtype, WIDTH), types.Array, types.Type)
def load(array: Array, index: Any) -> Array:
    """The entries from `index` on, along the last axis, which must be padded to hold them."""
    *row, column = np.atleast_1d(index)
    return np.array(array[tuple(row)][column : column + WIDTH])


@compiles_to(emit_store, lambda *_: types.none, types.Array, types.Type, Lanes)
def store(array: Array, index: Any, lanes: Array) -> None:
    *row, column = np.atleast_1d(index)
    array[tuple(row)][column : column + len(lanes)] = lanes


@compiles_to(emit_spread, lambda _, like: Lanes(like.dtype, WIDTH), types.Number, types.Array)
def spread(number: Any, like: Array) -> Array:
    """The same number in every lane, in the type of the array `like`."""
    return np.full(WIDTH, number).astype(like.dtype)


@compiles_to(emit_where_less, lambda *args: args[2], Lanes, Lanes, Lanes, Lanes)
def where_less(left: Array, right: Array, then: Array, otherwise: Array) -> Array:
    return np.where(left < right, then, otherwise)


@compiles_to(emit_larger, lambda left, _: left, Lanes, Lanes)
def larger(left: Array, right: Array) -> Array:
    return np.where(left > right, left, right)


@compiles_to(emit_below, lambda *_: types.int64, Lanes, Lanes)
def below(left: Array, right: Array) -> int:
    """A mask with bit k set if left[k] < right[k], which a NaN never is."""
    return int((left < right) @ (1 << np.arange(WIDTH)))


@compiles_to(emit_least, lambda lanes: lanes.dtype, Lanes)
def least(lanes: Array) -> Any:
    return lanes.min()
