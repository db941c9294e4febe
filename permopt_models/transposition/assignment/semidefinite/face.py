"""A node's equations and inequalities, in the units of the splitting."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.lanes import Singles
from .lifting import Lifting, equations_of

NEGLIGIBLE = 1e-9  # of the largest eigenvalue: under it, an equation follows from the others


class Face(NamedTuple):
    equations: Floats  # B
    from_equations: Floats  # takes B to `normals`
    normals: Singles  # orthonormal
    inequalities: Floats  # H
    side_factors: Floats  # take H to `sides`
    sides: Singles
    directions: Singles  # `sides` within the face, of length 1
    step_lengths: Singles  # for their multipliers

    def project(self, vectors: Singles) -> None:
        vectors -= (vectors @ self.normals.T) @ self.normals


def face_of(lifting: Lifting, inequalities: Floats, weight: Floats, mean: Floats) -> Face:
    """Takes up to one inequality for each site: those that `mean`, a guess at y, meets least."""
    equations = equations_of(lifting)
    scaled = equations / weight
    squares, axes = np.linalg.eigh(scaled @ scaled.T)
    independent = squares > NEGLIGIBLE * squares[-1]
    from_equations = (axes[:, independent] / np.sqrt(squares[independent])).T
    normals = from_equations @ scaled

    sides = inequalities / weight
    directions = sides - (sides @ normals.T) @ normals
    lengths = np.linalg.norm(directions, axis=1)
    # What float32 cannot tell from a sum of equations is left to the tree's own tests.
    usable = np.flatnonzero(lengths > 1e-4 * np.linalg.norm(sides, axis=1))
    slack = -(inequalities[usable] @ mean) / lengths[usable]
    chosen = usable[np.argsort(slack)[: len(lifting.variable)]]
    factors = 1 / lengths[chosen, None]
    directions = (directions[chosen] * factors).astype(np.float32)
    return Face(
        equations=equations,
        from_equations=from_equations,
        normals=normals.astype(np.float32),
        inequalities=inequalities[chosen],
        side_factors=factors,
        sides=(sides[chosen] * factors).astype(np.float32),
        directions=directions,
        step_lengths=0.5 / np.abs(directions @ directions.T).sum(axis=1, keepdims=True),
    )
