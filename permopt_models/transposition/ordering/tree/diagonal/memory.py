"""Scales a node for the ascent, which starts where that of an ancestor ended."""

from ....kernels.jit import merged
from ....kernels.lanes import WIDTH
from ..rules import Rules
from ..state import Path, Scratch, Slots
from .state import CENTRES, Iterate, Ranges, Scale, Work

# Shaking the inherited vectors brings back directions that they have lost.
_SHAKE, _LEAST_SHAKE, _MOST_SHAKE = 0.15, 0.003, 0.069  # the first is a share of their spread
_FIRST_SPREAD = 0.034  # of a fresh start, between those two


@merged
def scaled(slots: Slots, path: Path, scratch: Scratch, it: Iterate, m: int) -> tuple[Scale, float]:
    """Fills in the scaled objective. Also returns the objective where all have the mean value."""
    mean = mean_entry = mean_linear = variation = 0.0
    means, least = scratch.gradient, path.spectrum[m, 0]
    for i in range(m):
        mean, means[i] = mean + scratch.values[i] / m, 0.0
        for j in range(m):
            means[i] += slots.Q[i, j] / m
        mean_entry, mean_linear = mean_entry + means[i] / m, mean_linear + path.linear[m, i] / m
    unit = max(scratch.values[m - 1] - mean, mean - scratch.values[0])
    for i in range(m):
        it.linear[i] = (
            path.linear[m, i] - mean_linear + 2 * mean * m * (means[i] - mean_entry)
        ) / unit
        variation += abs(it.linear[i]) / m
    span = max(path.spectrum[m, 1] - least, variation, 1e-30)
    for i in range(m):
        it.linear[i], it.Q[i, m] = it.linear[i] / span, 0.0
        for j in range(m):
            # Along the ones, which no vector may use, the least eigenvalue keeps the rest convex.
            it.Q[i, j] = (slots.Q[i, j] - means[i] - means[j] + mean_entry + least / m) / span
    return Scale(mean, unit, span), path.constant[m] + mean * m * (
        mean_linear + mean * m * mean_entry
    )


@merged
def recall(
    rules: Rules, slots: Slots, path: Path, ranges: Ranges, work: Work, m: int, sides: int,
    source: int, scale: Scale,
) -> None:  # fmt: skip
    it, products, memory, _ = work
    mean, unit, span = scale
    for i in range(m + 1):
        for lane in range(WIDTH):
            it.X[i, lane] = it.X[-1, lane] = it.steps[i, lane] = it.pull[i, lane] = 0.0
    squares = 0.0
    for i in range(m):
        for lane in range(1, WIDTH):
            squares += memory.positions[source, slots.position[i], lane] ** 2
    shake = (
        min(_MOST_SHAKE, _SHAKE * (squares / m) ** 0.5 / unit + _LEAST_SHAKE)
        if source
        else _FIRST_SPREAD
    )
    for i in range(m):
        position = slots.position[i]
        stored = memory.positions[source, position]
        for lane in range(WIDTH):
            it.X[i, lane] = stored[lane] / unit + shake * memory.noise[position, lane]
        it.X[i, 0] = ((stored[0] if source else path.point[m, i]) - mean) / unit
        for k in range(len(it.prices)):
            it.prices[k, i] = stored[WIDTH + k] / (span if k < CENTRES else span * unit)
        it.prices[0, i] -= 0.0 if source else path.spectrum[m, 0] / span
        it.ranges[0, i] = (rules.levels[ranges.low[position]] - mean) / unit
        it.ranges[1, i] = (rules.levels[ranges.high[position]] - mean) / unit
        it.crowding[i] = 0.0
    for row in range(path.row_count[m]):
        known = source > 0 and row < path.row_count[source]
        it.row_prices[row] = memory.rows[source, row] / (span * unit) if known else 0.0
    for r in range(sides):
        weights, length = memory.products[source, products.sides[r]], products.lengths[r]
        for i in range(m):
            it.crowding[i] += products.A[r, i] * products.A[r, i] / (length * length)
        for s in range(sides):
            products.weights[r, s] = (
                weights[products.sides[s]] * length * products.lengths[s] / span
            )


@merged
def remember(slots: Slots, path: Path, work: Work, m: int, sides: int, scale: Scale) -> None:
    it, products, memory, _ = work
    mean, unit, span = scale
    for i in range(m):
        stored = memory.positions[m, slots.position[i]]
        for lane in range(WIDTH):
            stored[lane] = it.X[i, lane] * unit
        stored[0] += mean
        for k in range(len(it.prices)):
            stored[WIDTH + k] = it.prices[k, i] * (span if k < CENTRES else span * unit)
    for row in range(path.row_count[m]):
        memory.rows[m, row] = it.row_prices[row] * span * unit
    for r in range(len(products.sides)):
        for s in range(len(products.sides)):
            memory.products[m, r, s] = 0.0
    for r in range(sides):
        weights, length = memory.products[m, products.sides[r]], products.lengths[r]
        for s in range(sides):
            weights[products.sides[s]] = (
                products.weights[r, s] * span / (length * products.lengths[s])
            )
