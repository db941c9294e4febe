"""A walker for each kind of move."""

from collections.abc import Generator

import numpy as np

from .....models.arrays import Floats, Ints
from .....models.large_matrices import row_blocks
from ..context import Context
from .line import Line, set_leans, try_slides
from .ranking import LARGEST_CONVOY, Ranking, try_insertions
from .swaps import Map, try_swaps
from .view import View
from .walker import Walker

HEAVY = 3.0  # times the root mean square of what passing a node changes


class SwapWalker(Walker):
    def get_ready(self) -> Generator[float, None, None]:
        yield from self.view.list_nearest()
        self._map = Map(self.view.between_places, self.view.nearest)

    def try_moves(self, heat: float, moves: int) -> int:
        view = self.view
        return try_swaps(view.links, self._map, view.cost, self._rows, self._walk, heat, moves)


class LineWalker(Walker):
    def __init__(self, context: Context, view: View, x: Floats) -> None:
        super().__init__(context, view)
        lean, pull, moment = np.zeros((3, view.size))
        self._line = Line(x, lean, pull, moment, stride=np.zeros(1))

    def stand_at(self, place: Ints) -> None:
        super().stand_at(place)
        set_leans(self.view.links, self._line, self._walk.place)

    def try_moves(self, heat: float, moves: int) -> int:
        view = self.view
        return try_slides(view.links, self._line, view.cost, self._rows, self._walk, heat, moves)


class RankingWalker(Walker):
    def __init__(self, context: Context, view: View, step: Floats) -> None:
        super().__init__(context, view)
        self._step = step

    def get_ready(self) -> Generator[float, None, None]:
        (forth, back), size = self.view.between_nodes, self.view.size
        passing, squares = np.zeros((size, size)), 0.0
        for rows in row_blocks(*forth.shape):
            block = (back[rows] - forth[rows]) * self._step
            passing[: len(forth), : len(forth)][rows] = block
            squares += np.vdot(block, block)
            yield 4e-9 * block.size
        heavy = HEAVY * float(np.sqrt(squares)) / len(forth)
        together, changes = np.zeros((2, size))
        self._ranking = Ranking(
            passing, heavy, np.zeros(LARGEST_CONVOY, np.int64), together, changes
        )

    def try_moves(self, heat: float, moves: int) -> int:
        return try_insertions(self._ranking, self.view.cost, self._rows, self._walk, heat, moves)
