"""What the parts of the bound cost, in the engines' units of effort."""

from .splitting import rank_for

PER_PRODUCT = 2e-11  # seconds for a float32 product in BLAS; and what a warm node takes to be cut
TYPICAL_STEPS, TYPICAL_SAFE_BOUNDS = 16, 3


def of_half_a_step(size: int, sites: int) -> float:
    return 4e-5 + PER_PRODUCT * size**2 * (1.2 * rank_for(size) + 4 * sites + 30)


def of_a_safe_bound(size: int, sites: int) -> float:
    return 1e-4 + 1e-8 * size * sites**2 + 3 * of_half_a_step(size, sites)


def of_a_start(size: int, sites: int) -> float:
    return 6e-4 + 6 * of_half_a_step(size, sites)


def of_a_typical_node(size: int, sites: int) -> float:
    steps = 2 * TYPICAL_STEPS * of_half_a_step(size, sites)
    safe_bounds = TYPICAL_SAFE_BOUNDS * of_a_safe_bound(size, sites)
    return of_a_start(size, sites) + steps + safe_bounds
