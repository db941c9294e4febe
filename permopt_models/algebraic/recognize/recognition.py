"""The ways to see a model as a grid. Each is right; the earlier ones are the faster to solve."""

from collections.abc import Iterator
from itertools import chain

from ...errors import InputError
from ..algebra import Algebra
from .counts import Sums
from .matrices import matrix_readings
from .sizes import Reading
from .vectors import vector_readings

MOST_BINARIES_IN_A_RELEASED_VECTOR = 300  # where they also made a matrix


def readings(algebra: Algebra) -> Iterator[Reading]:
    """At least one. The caller takes the first that it can translate."""
    sums, is_found = Sums(algebra), False
    unlikely = matrix_readings(algebra, sums, splits_a_var=True)
    for reading in chain(matrix_readings(algebra, sums), vector_readings(algebra, sums), unlikely):
        is_found = True
        yield reading
    if not is_found:
        raise _nothing_found(algebra)


def released_readings(algebra: Algebra) -> Iterator[Reading]:
    """Those that release 0.2.0 tried, in its order."""
    sums, grids = Sums(algebra), []
    for reading in matrix_readings(algebra, sums):
        if reading.is_released:
            grids.append(reading.grid)
            yield reading
    if any(grid.is_transposable and grid.items > 2 for grid in grids):
        return
    for reading in vector_readings(algebra, sums):
        is_small = reading.grid.items <= MOST_BINARIES_IN_A_RELEASED_VECTOR
        if reading.is_released and (is_small or not grids):
            grids.append(reading.grid)
            yield reading


def _nothing_found(algebra: Algebra) -> InputError:
    start = "model: no permutation found"
    for variable in [entry for entry in algebra.variables.values() if not entry.fixed][:1]:
        kind = "continuous" if variable.is_continuous() else "not binary"
        start = f"{variable.name}: is {kind}, and no permutation found"
    return InputError(f"{start}; {algebra.symbols.WAYS_TO_CHOOSE}")
