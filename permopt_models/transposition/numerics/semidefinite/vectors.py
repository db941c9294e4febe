"""Vectors of `RANK` float32 numbers that kernels keep in SIMD registers."""

from typing import Any, TypeAlias

import numpy as np
from numba import types

from ...kernels.jit import subroutine
from ...kernels.lanes import Singles
from ...kernels.simd import (
    Lanes,
    compiles_to,
    emit_dot,
    emit_larger_size,
    emit_load,
    emit_plus_multiple,
    emit_spread,
)

RANK = 32  # a power of two: LLVM carries any other vector through a loop as single numbers
_VECTOR = Lanes(types.float32, RANK)

Vector: TypeAlias = Singles


@compiles_to(emit_load, lambda *_: _VECTOR, types.Array, types.Type)
def load(matrix: Singles, index: tuple[int, int]) -> Vector:
    row, column = index
    return matrix[row, column : column + RANK].copy()


@compiles_to(emit_spread, lambda _: _VECTOR, types.Number)
def filled(number: Any) -> Vector:
    return np.full(RANK, number, np.float32)


@compiles_to(emit_plus_multiple, lambda *_: _VECTOR, Lanes, types.Number, Lanes)
def plus(vector: Vector, factor: Any, other: Vector) -> Vector:
    return vector + np.float32(factor) * other


@compiles_to(emit_dot, lambda *_: types.float32, Lanes, Lanes)
def dot(vector: Vector, other: Vector) -> float:
    return float(vector @ other)


@compiles_to(emit_larger_size, lambda *_: _VECTOR, Lanes, Lanes)
def larger_size(sizes: Vector, other: Vector) -> Vector:
    return np.maximum(sizes, np.abs(other))


@subroutine
def combination(weights: Singles, matrix: Singles, column: int) -> Vector:
    """The weighted sum of the rows' vectors. Two running sums hide the latency of adding."""
    even = odd = filled(0.0)
    for pair in range(len(weights) // 2):
        even = plus(even, weights[2 * pair], load(matrix, (2 * pair, column)))
        odd = plus(odd, weights[2 * pair + 1], load(matrix, (2 * pair + 1, column)))
    if len(weights) % 2:
        even = plus(even, weights[-1], load(matrix, (len(weights) - 1, column)))
    return even + odd
