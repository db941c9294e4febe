"""Columns of classes."""

from numpy.random import Generator

from ..campaign.chance import between, pick

NAMES = ("north", "south", "east")


def class_cells(rng: Generator, n: int, may_list: bool = False) -> list[list[str]]:
    """The classes of each item. The first two agree, and a listed class comes alone there."""
    names = NAMES[: between(rng, 2, 3)]
    cells = [[pick(rng, names)] for _ in range(n)]
    cells[1] = cells[0]
    for item in range(2, n) if may_list else ():
        if rng.random() < 0.4:
            cells[item] = list(dict.fromkeys([*cells[item], *cells[0]]))
    return cells
