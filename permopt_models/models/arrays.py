"""Turns what users pass into checked, read-only int64 or float64 arrays."""

import math
import numbers
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..errors import InputError
from . import limits

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Matrix: TypeAlias = "Array | sparse.csr_array[Any]"
Number: TypeAlias = int | float
Sense: TypeAlias = Literal["min", "max"]


def real_array(name: str, data: Any, shape: tuple[int, ...] | None = None) -> Array:
    """A copy of `data`: int64 if every entry is an exact integer, else float64."""
    if is_sparse(data):
        return _filled_in(name, data, shape)
    try:
        array = np.asarray(data)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected a rectangular array of numbers") from None
    if shape is not None and array.shape != shape:
        raise InputError(f"{name}: expected shape {shape}, got {array.shape}")
    if np.ma.is_masked(data):
        raise InputError(f"{name}: has masked entries")
    array = _numeric(name, array)
    if array.dtype.kind == "f":
        array = _checked_floats(name, array)
        if isinstance(data, list | tuple) and np.any(np.abs(array) >= limits.LARGEST_EXACT_INTEGER):
            _numeric(name, np.array(data, dtype=object))  # NumPy rounds an int beside a float
    else:
        _require_exact(name, max(int(array.max(initial=0)), -int(array.min(initial=0))))
        array = array.astype(np.int64, order="C")
    array.flags.writeable = False
    return array


def square_matrix(name: str, data: Any, n: int) -> Matrix:
    """Like `real_array`, but a sparse matrix stays sparse."""
    if not is_sparse(data):
        limits.require_at_most(f"{name} (dense; pass it sparse)", n, limits.MAX_DENSE_POSITIONS)
        return real_array(name, data, (n, n))
    if data.shape != (n, n):
        raise InputError(f"{name}: expected shape {(n, n)}, got {data.shape}")
    limits.require_at_most(f"{name} (nonzeros)", data.nnz, limits.MAX_NONZEROS)
    return real_sparse(name, data)


def real_sparse(name: str, data: Any) -> "sparse.csr_array[Any]":
    """Like `real_array`, for a sparse matrix. The copy has sorted columns and stores no zero."""
    entries = data.tocoo()
    # Widen first: repeated entries are summed, and would wrap in a narrow type.
    matrix = sparse.csr_array((real_array(name, entries.data), entries.coords), data.shape)
    matrix.eliminate_zeros()
    matrix.data = real_array(name, matrix.data)
    return matrix


def real_number(name: str, value: Any) -> Number:
    if isinstance(value, numbers.Integral):
        if abs(int(value)) > 1e300:
            raise InputError(f"{name}: is past the range of a float")
        return int(value)
    if not _is_real(value) or not math.isfinite(value):
        raise InputError(f"{name}: expected a finite number, got {value!r}")
    number = float(value)
    return int(number) if number.is_integer() else number


def checked_sense(sense: Any) -> Sense:
    if not isinstance(sense, str) or sense not in ("min", "max"):
        raise InputError(f"sense: expected 'min' or 'max', got {sense!r}")
    return "min" if sense == "min" else "max"


def checked_names(name: str, names: Any, count: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{name}: expected a list of {count} names")
    labels = tuple(str(label) for label in names)
    if len(labels) != count:
        raise InputError(f"{name}: expected {count} names, got {len(labels)}")
    return labels


def is_integral(*arrays: Matrix) -> bool:
    return all(array.dtype.kind == "i" for array in arrays)


def dense(matrix: Matrix) -> Array:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def entries_of(matrix: Matrix) -> Array:
    """The stored entries, in no particular order."""
    return matrix.ravel() if isinstance(matrix, np.ndarray) else matrix.data


def nonzeros_of(matrix: Matrix) -> tuple[Array, Array, Array]:
    """Their rows, columns and values."""
    if isinstance(matrix, np.ndarray):
        i, j = matrix.nonzero()
        return i, j, matrix[i, j]
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.indices, matrix.data


def absolute(matrix: Matrix) -> Matrix:
    return np.abs(matrix) if isinstance(matrix, np.ndarray) else abs(matrix)


def _filled_in(name: str, data: Any, shape: tuple[int, ...] | None) -> Array:
    if shape is not None and data.shape != shape:
        raise InputError(f"{name}: expected shape {shape}, got {data.shape}")
    entries = data.tocoo()
    # Widen first: repeated entries are summed, and would wrap in a narrow type.
    entries = sparse.coo_array((real_array(name, entries.data), entries.coords), data.shape)
    entries.sum_duplicates()
    entries.data = real_array(name, entries.data)
    array: Array = entries.toarray()
    array.flags.writeable = False
    return array


def is_sparse(data: Any) -> bool:
    return sparse.issparse(data)


def _is_real(value: Any) -> bool:
    # Decimal is a Number, but is registered as neither Real nor Complex.
    return isinstance(value, numbers.Real | np.bool_) or (
        isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex)
    )


def _numeric(name: str, array: Array) -> Array:
    if array.dtype.kind in "biuf":
        return array
    for entry in array.flat:
        if not _is_real(entry):
            shown = entry.item() if isinstance(entry, np.generic) else entry
            raise InputError(f"{name}: expected real numbers, got {shown!r}")
        if isinstance(entry, numbers.Integral):
            _require_exact(name, abs(int(entry)))
    return array.astype(np.float64)


def _require_exact(name: str, largest: int) -> None:
    if largest > limits.LARGEST_EXACT_INTEGER:
        raise InputError(f"{name}: holds an integer past the precision limit of 2^53")


def _checked_floats(name: str, array: Array) -> Array:
    largest = float(np.maximum(array.max(initial=0), -array.min(initial=0)))
    if not math.isfinite(largest):
        raise InputError(f"{name}: holds NaN or infinity")
    if largest and not limits.SMALLEST_SCALE <= largest <= limits.LARGEST_SCALE:
        raise InputError(
            f"{name}: its largest entry, {largest:g}, is past the precision limit of "
            f"{limits.SMALLEST_SCALE:g} to {limits.LARGEST_SCALE:g}; rescale it"
        )
    whole = largest <= limits.LARGEST_EXACT_INTEGER and np.array_equal(array, np.rint(array))
    return array.astype(np.int64 if whole else np.float64, order="C")
