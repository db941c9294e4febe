"""Recursive coordinate bisection, which lays any drawing on as many places as it has points."""

from dataclasses import dataclass

import numpy as np

from .....models.arrays import Floats, Ints
from .graph import Graph

MOST_DIMENSIONS = 3  # as places lie in space
LANDMARKS = 64  # ample for so few dimensions
LEAST_SPREAD = 0.001  # an axis counts if its eigenvalue is this share of the first


@dataclass(frozen=True)
class Bisection:
    """A *spot* is an index of `used`. The spots are halved again and again, along some axis."""

    used: Ints
    unused: Ints
    coordinates: Floats  # of each spot
    halvings: list[tuple[Ints, Ints]]  # at each depth, the cell of each spot, and that cell's axis

    @property
    def dimensions(self) -> int:
        return int(self.coordinates.shape[1])

    @property
    def effort(self) -> float:
        return 1e-4 + len(self.halvings) * (1e-5 + 1e-7 * len(self.used))

    def fitted(self, drawing: Floats) -> Ints:
        """The spot of each point, from halving the points as the spots were."""
        order = np.arange(len(drawing))
        for cells, axes in self.halvings:
            order = order[np.lexsort((drawing[order, axes], cells))]
        return order.argsort()


def bisections_of(graph: Graph, count: int) -> list[Bisection]:
    """One for each number of dimensions that the places may have."""
    coordinates = _coordinates(graph)
    return [_bisection(coordinates[:, : last + 1], count) for last in range(coordinates.shape[1])]


def _bisection(coordinates: Floats, count: int) -> Bisection:
    """For the `count` places that lie closest together."""
    by_remoteness = np.linalg.norm(coordinates - coordinates.mean(axis=0), axis=1).argsort()
    used, halvings = by_remoteness[:count], []
    starts = np.zeros(1, np.int64)
    while len(starts) < count:
        sizes, points = np.diff(starts, append=count), coordinates[used]
        cells = np.repeat(np.arange(len(starts)), sizes)
        spans = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
        axes = spans.argmax(axis=1)[cells]
        used = used[np.lexsort((points[np.arange(count), axes], cells))]
        halvings.append((cells, axes))
        if coordinates.shape[1] == 1:  # one sort has done it all
            break
        starts = np.union1d(starts, starts + sizes // 2)
    return Bisection(used, by_remoteness[count:], coordinates[used], halvings)


def _coordinates(graph: Graph) -> Floats:
    """Classical scaling, from the distances to a few landmarks that are far from each other."""
    marks, rows = [0], []
    for _ in range(min(LANDMARKS, graph.size)):
        row = graph.attraction * graph.between_places[:, graph.places[marks[-1]], graph.places].sum(
            0
        )
        row -= np.delete(row, marks[-1]).min()
        row[marks[-1]] = 0
        rows.append(row)
        marks.append(int(np.min(rows, axis=0).argmax()))
    squares = np.square(rows)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, spreads, axes = np.linalg.svd(squares, full_matrices=False)
    count = min(MOST_DIMENSIONS, np.count_nonzero(spreads >= LEAST_SPREAD * spreads[0]))
    return np.asarray(axes[:count].T * np.sqrt(spreads[:count]))
