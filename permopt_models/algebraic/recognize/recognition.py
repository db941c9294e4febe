"""The ways to see a model as a grid. Each is right; the earlier ones are the faster to solve."""

from collections.abc import Iterator

from ...errors import InputError
from ..algebra import Algebra
from .counts import Sums
from .matrices import matrix_readings
from .sizes import Reading
from .vectors import vector_readings

# Any binaries make a vector. But if they have more structure than that, and are this many, then a
# refusal that says what is in the way helps more than a solve that never ends.
MOST_BINARIES_AS_LAST_RESORT = 300


def readings(algebra: Algebra) -> Iterator[Reading]:
    """At least one. The caller takes the first that it can translate."""
    sums, grids = Sums(algebra), []
    for reading in matrix_readings(algebra, sums):
        grids.append(reading.grid)
        yield reading
    if any(grid.is_transposable and grid.items > 2 for grid in grids):
        return  # among a vector's choices the permutations are too few to be found
    for reading in vector_readings(algebra, sums):
        if not grids or reading.grid.items <= MOST_BINARIES_AS_LAST_RESORT:
            grids.append(reading.grid)
            yield reading
    if not grids:
        raise _nothing_found(algebra)


def _nothing_found(algebra: Algebra) -> InputError:
    start = "model: no permutation found"
    for variable in [entry for entry in algebra.variables.values() if not entry.fixed][:1]:
        kind = "continuous" if variable.is_continuous() else "not binary"
        start = f"{variable.name}: is {kind}, and no permutation found"
    return InputError(
        f"{start}; add a Permutation(x, values) or an all_different, or choose with binaries"
    )
