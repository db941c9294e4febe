"""A node's problem over its free positions, as the kernels take it.

Its *forms* are the m free positions, and then the rows. Each form has *atoms*: pairs of a value and
a square, of which the relaxation takes a mix. Those of a position are its allowed labels. Those of
a row are the two ends of its range, and one far under them, so that its square has only an upper
limit.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.lanes import aligned_zeros, padded
from .domain import Domain
from .forms import Forms

# The variance that even an equality is left, as a share of `Forms.spread`: it keeps the relaxation
# an interior, and the curvatures moderate.
LEAST_VARIANCE = 1e-5
DEPTH_OF_THE_THIRD_ATOM = 1e4  # in squared widths of the range


class Reduced(NamedTuple):
    """Minimize y'Qy + linear'y + constant. The rows' activities are G y + offset."""

    Q: Floats
    linear: Floats
    G: Floats
    offset: Floats
    limits: Floats
    counts: Floats  # of the labels that are left, which are numbered anew
    first_atom: Ints  # by form, and then the number of atoms
    label: Ints  # by atom; a row's is one past the last
    value: Floats
    square: Floats
    reach: Floats  # by form: its value is no larger
    constant: float
    magnitude: float
    unit_error: float


class Evaluation(NamedTuple):
    """What multipliers give. The objective is at least the bound, plus |U y + w|^2, plus the
    reduced cost of each position's atom, plus `row_slope * (activity - anchor)` for each row."""

    factor: Floats  # U, and from the next padded column on V and w
    V: Floats  # column j solves U'v = form j; the next column is w
    W: Floats  # V'V: to move form j by d from its centre costs d^2 / W[j, j]
    centre: Floats  # by form, where U y + w is zero
    cost: Floats  # by atom, reduced
    row_slope: Floats
    anchor: Floats
    # These only ever narrow, by all the multipliers tried at the node:
    wanted: NDArray[np.bool_]  # by atom
    limits: Floats


class Layout(NamedTuple):
    """Where the node's forms and labels are in the whole problem."""

    free: Ints
    forms: Ints
    labels: Ints  # and then the index of the rows' zero price
    position: Ints  # of each atom that is no row's


class Arena:
    """Lends zeroed matrices, since fresh memory of this size costs as much as a Newton step."""

    def __init__(self) -> None:
        self._memory: dict[str, Floats] = {}

    def zeros(self, name: str, rows: int, columns: int) -> Floats:
        """Padded, and on a cache line. It takes the place of the last one of this name."""
        shape = padded(rows), padded(columns)
        size, memory = math.prod(shape), self._memory.get(name)
        if memory is None or len(memory) < size:
            memory = self._memory[name] = aligned_zeros((size,))
        memory[:size] = 0.0
        return memory[:size].reshape(shape)


def reduced_to(forms: Forms, domain: Domain, free: Ints) -> tuple[Reduced, Layout]:
    """`free` lists the positions that have a choice, in any order."""
    problem, allowed = forms.problem, domain.allowed
    chosen = allowed.argmax(axis=1)
    x = problem.levels[chosen]
    x[free] = 0.0
    taken = np.bincount(np.delete(chosen, free), minlength=allowed.shape[1])
    left = np.flatnonzero(taken < problem.label_counts)
    slot, label = np.nonzero(allowed[free][:, left])
    values, force, rows = problem.levels[left][label], forms.Q @ x, len(forms.G)
    row_values, row_squares = _atoms_of_rows(domain.limits, LEAST_VARIANCE * forms.spread)
    reduced = Reduced(
        Q=forms.Q[free].take(free, axis=1),
        linear=(problem.c + 2 * force)[free],
        G=forms.G.take(free, axis=1),
        offset=forms.G @ x,
        limits=domain.limits,
        counts=(problem.label_counts - taken)[left].astype(np.float64),
        first_atom=np.append(
            np.searchsorted(slot, np.arange(len(free))), len(slot) + 3 * np.arange(rows + 1)
        ),
        label=np.append(label, np.full(3 * rows, len(left))),
        value=np.append(values, row_values),
        square=np.append(values * values, row_squares),
        reach=np.append(np.full(len(free), forms.largest), forms.reach),
        constant=float((force + problem.c) @ x),
        magnitude=float(problem.magnitude),
        unit_error=forms.unit_error,
    )
    numbers = np.append(free, problem.n + np.arange(rows))
    return reduced, Layout(free, numbers, np.append(left, allowed.shape[1]), free[slot])


def empty_evaluation(reduced: Reduced, arena: Arena) -> Evaluation:
    m, forms, atoms = len(reduced.linear), len(reduced.reach), len(reduced.value)
    row_slope, anchor = np.zeros((2, forms - m))
    return Evaluation(
        factor=arena.zeros("factor", m, padded(m) + forms + 1),
        V=arena.zeros("V", m, forms + 1),
        W=arena.zeros("W", forms + 1, forms + 1),
        centre=np.zeros(forms),
        cost=np.zeros(atoms),
        row_slope=row_slope,
        anchor=anchor,
        wanted=np.ones(atoms, dtype=bool),
        limits=reduced.limits.copy(),
    )


def _atoms_of_rows(limits: Floats, allowance: Floats) -> tuple[Floats, Floats]:
    low, high = limits.T
    values = np.column_stack([low, (low + high) / 2, high])
    squares = values * values + allowance[:, None]
    squares[:, 1] -= DEPTH_OF_THE_THIRD_ATOM * ((high - low) ** 2 + allowance)
    return values, squares
