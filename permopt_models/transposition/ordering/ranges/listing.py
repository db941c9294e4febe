"""Lists the points that a node's multipliers cannot cut, at some 80 ns for each partial one.

Positions are filled from the last to the first. Row i of U y + w depends only on those from i on,
so each adds its square and its reduced cost to what is spent, and nothing ever comes off. This is
sphere decoding, with two looks ahead. Each label that is left will cost at least its least reduced
cost. And a row whose centre has left its range must be brought back by the positions still to come.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel
from ...kernels.lanes import WIDTH, below, larger, load, padded, spread, store, where_less
from .reduced import Evaluation, Reduced

WORK_OF_A_PICK = 80.0
_LEAST_GIVE = 1e-100  # of a row that no position is left to move
# For each mask, the lanes that are set and then how many they are: it spares a branch for each.
_MASKS = np.arange(2**WIDTH)[:, None] >> np.arange(WIDTH) & 1
_BITS = np.column_stack([np.argsort(-_MASKS, axis=1, kind="stable"), _MASKS.sum(axis=1)])


class _Tables(NamedTuple):
    """By position, first."""

    columns: Floats  # of U
    values: Floats  # by label
    cost: Floats  # and label; of one that is not wanted, more than there is room for
    ahead: Floats  # and label: its least cost at an earlier position
    span: Ints  # the labels that are wanted lie from a multiple of WIDTH to before this end
    pull: Floats  # and row: how the position's entry of U y + w moves the row's centre
    stiffness: Floats  # and row: the cost of moving it by the earlier positions
    drift: Floats  # and row: how far its slope would move it from its centre
    rows: Floats  # low, high, slope and anchor, each by row
    bits: Ints


class _Path(NamedTuple):
    """Index i is for the time when position i is to be filled."""

    residuals: Floats  # U y + w, without the positions up to i
    centres: Floats  # of the rows, at index i + 1
    spent: Floats
    choices: Ints
    open: Ints  # how many choices are yet to be tried
    picked: Ints
    left: Floats  # by label


class Listing:
    """Can be resumed after a pause or a find."""

    def __init__(self, node: Reduced, at: Evaluation, room: float) -> None:
        m, labels, rows = len(node.linear), len(node.counts), len(node.G)
        self._tables = _tables(node, at, room)
        self._path = path = _Path(
            residuals=np.zeros((m, padded(m))),
            centres=np.zeros((m + 1, padded(rows))),
            spent=np.zeros(m),
            choices=np.zeros((m, padded(labels) + WIDTH), np.int64),
            open=np.zeros(m, np.int64),
            picked=np.zeros(m, np.int64),
            left=np.append(node.counts, np.zeros(padded(labels) - labels)),
        )
        path.residuals[-1, :m], path.centres[m, :rows] = at.V[:m, m + rows], at.centre[m:]
        path.choices[-1, :labels], path.open[-1] = np.arange(labels), labels
        self._position, self.picks = m - 1, 0

    @property
    def finished(self) -> bool:
        return self._position == len(self._path.open)

    def advance(self, room: float, work: float) -> tuple[Ints | None, float]:
        """Goes on to the next point that spends no more than `room`, which must never grow.
        Returns its labels, if it came to one, and the work done."""
        most = int(min(work / WORK_OF_A_PICK, 1e15)) + 1
        self._position, picks, found = _list(self._tables, self._path, self._position, room, most)
        self.picks += picks
        return self._path.picked if found else None, WORK_OF_A_PICK * picks


def _tables(node: Reduced, at: Evaluation, room: float) -> _Tables:
    m, labels, rows = len(node.linear), padded(len(node.counts)), len(node.G)
    atoms, too_dear = node.first_atom[m], 2 * room + 1e-300
    position, label = np.repeat(np.arange(m), np.diff(node.first_atom[: m + 1])), node.label[:atoms]
    cost, values = np.full((m + 1, labels), too_dear), np.zeros(labels)
    cost[position + 1, label] = np.where(at.wanted, np.minimum(at.cost, too_dear), too_dear)[:atoms]
    values[label] = node.value[:atoms]
    wanted = cost[1:] < too_dear
    first, end = wanted.argmax(axis=1), labels - wanted[:, ::-1].argmax(axis=1)
    span = np.column_stack([first - first % WIDTH, end])
    columns, (pull, give) = np.zeros((m, padded(m))), np.zeros((2, m, padded(rows)))
    columns[:, :m], pull[:, :rows] = np.triu(at.factor[:m, :m]).T, at.V[:m, m : m + rows]
    give[1:] = np.square(pull[:-1]).cumsum(axis=0)
    give += _LEAST_GIVE
    of_rows = np.zeros((4, padded(rows)))
    # The activity as it is summed here, from its centre and through U y + w, is a little off.
    error = _errors_of_activities(node, at)
    low, high = at.limits.T
    anchor = at.anchor + np.sign(at.row_slope) * error
    of_rows[:, :rows] = low - error, high + error, at.row_slope, anchor
    ahead = np.minimum.accumulate(cost[:-1])
    drift = of_rows[2] * give / 2
    return _Tables(columns, values, cost[1:], ahead, span, pull, 1 / give, drift, of_rows, _BITS)


def _errors_of_activities(node: Reduced, at: Evaluation) -> Floats:
    m, forms = len(node.linear), len(node.reach)
    lengths = np.sqrt(at.W.diagonal()[m : forms + 1])
    size = np.linalg.norm(np.triu(at.factor[:m, :m]), axis=0) @ node.reach[:m] + lengths[-1]
    errors: Floats = node.unit_error * (lengths[:-1] * size + node.reach[m:])
    return errors


@kernel
def _list(tables: _Tables, path: _Path, i: int, room: float, most: int) -> tuple[int, int, bool]:
    """Returns the position that it stopped at, the picks made, and whether they end in a point."""
    m, picks = len(path.open), 0
    while i < m and picks < most:
        if path.open[i] == 0:
            i += 1
            if i < m:
                path.left[path.picked[i]] += 1
            continue
        picks, path.open[i] = picks + 1, path.open[i] - 1
        label = path.picked[i] = path.choices[i, path.open[i]]
        value = tables.values[label]
        residual = path.residuals[i, i] + tables.columns[i, i] * value
        spent = path.spent[i] + tables.cost[i, label] + residual * residual
        if spent > room or _a_row_is_too_dear(tables, path, i, residual, room - spent):
            continue
        if i == 0:
            return i, picks, True
        path.left[label] -= 1
        own = path.residuals[i, i - 1] + tables.columns[i, i - 1] * value
        if not _open_choices(tables, path, i - 1, own, room - spent):
            path.left[label] += 1
            continue
        factor = spread(value, path.residuals)
        for j in range(0, i, WIDTH):
            moved = load(path.residuals, (i, j)) + factor * load(tables.columns, (i, j))
            store(path.residuals, (i - 1, j), moved)
        i -= 1
        path.spent[i] = spent
    return i, picks, False


@inlined
def _open_choices(tables: _Tables, path: _Path, i: int, residual: float, room: float) -> int:
    """Lists the labels that position i can afford, and returns how many they are."""
    left, ahead = path.left, tables.ahead
    for label in range(len(left)):
        room -= left[label] * ahead[i, label]
    diagonal, before = spread(tables.columns[i, i], left), spread(residual, left)
    count, affordable, zero = 0, spread(room, left), spread(0.0, left)
    for label in range(tables.span[i, 0], tables.span[i, 1], WIDTH):
        own = before + diagonal * load(tables.values, label)
        cost = load(tables.cost, (i, label)) - load(ahead, (i, label)) + own * own
        chosen = below(zero, load(left, label)) & ~below(affordable, cost)
        labels = load(tables.bits, (chosen, 0)) + spread(label, tables.bits)
        store(path.choices, (i, count), labels)
        count += tables.bits[chosen, WIDTH]
    path.open[i] = count
    return count


@inlined
def _a_row_is_too_dear(tables: _Tables, path: _Path, i: int, residual: float, room: float) -> bool:
    """Also moves the rows' centres."""
    rows, too_dear = tables.rows, 0
    for row in range(0, rows.shape[1], WIDTH):
        centre = load(path.centres, (i + 1, row))
        centre = centre + spread(residual, rows) * load(tables.pull, (i, row))
        store(path.centres, (i, row), centre)
        slope, high = load(rows, (2, row)), load(rows, (1, row))
        best = larger(centre - load(tables.drift, (i, row)), load(rows, (0, row)))
        best = where_less(best, high, best, high)
        moving = load(tables.stiffness, (i, row)) * (best - centre) * (best - centre)
        too_dear |= below(spread(room, rows), moving + slope * (best - load(rows, (3, row))))
    return too_dear != 0
