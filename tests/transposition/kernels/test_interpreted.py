"""An interpreted kernel computes what its machine code would, or a bound could be invalid."""

from typing import NamedTuple

import numpy as np

from permopt_models.transposition.kernels.interpreted import interpret
from permopt_models.transposition.kernels.jit import kernel, subroutine


class State(NamedTuple):
    calls: np.ndarray
    table: np.ndarray


@subroutine
def total(row):
    result = 0.0
    for k in range(len(row)):
        result += row[k] * 3
    return result


@kernel
def of_a_vector(vector):
    return total(vector)


@kernel
def of_a_row(state):
    state.calls[0] += 1
    return total(state.table[0])


def test_narrow_numbers_are_widened_as_when_compiled():
    for vector in (np.array([2**24, 1], np.float32), np.array([100, 100], np.int8)):
        right = 3.0 * sum(vector.tolist())
        state = State(np.zeros(1, int), vector[None])
        for found in (interpret(of_a_vector, vector), interpret(of_a_row, state)):
            assert (type(found), found) == (float, right)
        assert state.calls[0] == 1  # also where the first try failed on the row, and was undone
