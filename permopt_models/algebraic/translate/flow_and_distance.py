"""Gathers the objective's terms for each pair of items, and has them factored."""

from collections import defaultdict

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Array, Floats, Number
from ..polynomial import Polynomial, multiplied_out
from ..recognize.grid import ABSENT, Grid
from .factoring import factor
from .problem import Problem

MAX_FACTORED_ENTRIES = 30_000_000

Blocks = dict[tuple[int, ...], dict[tuple[int, int], Number]]


def flow_and_distance(problem: Problem) -> tuple[Array, Array, Polynomial]:
    """The two matrices, and what the products leave that is linear in the cells."""
    grid, name, (objective, tables, noise) = problem.views[0].grid, problem.name, problem.objective
    expanded = multiplied_out(name, objective, problem.views[0].forms)
    blocks = _blocks_by_pair(expanded, grid)
    linear, flow = Polynomial(expanded.constant, expanded.linear), np.zeros((grid.items,) * 2)
    if not (pairs := list(blocks.keys() | tables.keys())):
        return flow, np.zeros((grid.sites, grid.sites)), linear
    pairs.sort()
    W = _stacked(name, pairs, blocks, tables, grid.sites)
    first, second = np.array(pairs).T
    written, needed = (
        cells[first, :, None] & cells[second, None, :] & grid.can_meet & ~np.isnan(W)
        for cells in (grid.usable, problem.allowed)
    )
    np.nan_to_num(W, copy=False)
    whole = np.array_equal(W, np.rint(W))
    if whole and 16 * np.abs(W).max() > limits.LARGEST_EXACT_INTEGER:
        raise InputError(f"{name}: has a coefficient past the precision limit of 2^49; rescale it")
    factors = factor(W, written, needed, noise)
    if factors is None and whole:
        _move_margins(W, pairs, grid, linear)
        factors = factor(W, written, needed)
    if factors is None:
        raise InputError(f"{name}: its quadratic terms do not factor into flow and distance")
    flow[first, second], flow[second, first] = factors.forward, factors.backward
    return flow, factors.distance, linear


def _blocks_by_pair(expanded: Polynomial, grid: Grid) -> Blocks:
    """The coefficients for each pair of items i < j. Squares move to `expanded.linear`."""
    blocks: Blocks = defaultdict(dict)
    for (a, b), coefficient in expanded.quadratic.items():
        (item, site), (other, other_site) = sorted((grid.place[a], grid.place[b]))
        if a == b:
            expanded.linear[a] = expanded.linear.get(a, 0) + coefficient
        elif item != other:  # an item is never at two sites
            blocks[item, other][site, other_site] = coefficient
    return blocks


def _stacked(
    name: str,
    pairs: list[tuple[int, ...]],
    blocks: Blocks,
    tables: dict[tuple[int, ...], Floats],
    sites: int,
) -> Floats:
    limits.require_at_most(f"{name} (coefficients)", len(pairs) * sites**2, MAX_FACTORED_ENTRIES)
    W = np.zeros((len(pairs), sites, sites))
    for matrix, pair in zip(W, pairs, strict=True):
        if block := blocks.get(pair):
            matrix[tuple(zip(*block, strict=True))] = list(block.values())
        matrix += tables.get(pair, 0)
    return W


def _move_margins(W: Floats, pairs: list[tuple[int, ...]], grid: Grid, linear: Polynomial) -> None:
    """Takes each block's first column and row out as linear terms, which may hide a product.

    `1 - y[j, l]` is also the sum of j's other binaries, so one objective has many spellings.
    """
    for block, (item, other) in zip(W, pairs, strict=True):
        for owner, matrix in ((item, block), (other, block.T)):
            margin = matrix[:, 0].copy()
            matrix -= margin[:, None]
            terms = zip(grid.cells[owner].tolist(), map(int, margin), strict=True)
            linear.add(Polynomial(0, {cell: value for cell, value in terms if cell != ABSENT}))
