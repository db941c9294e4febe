"""Gives our solvers their names in both of Pyomo's factories."""

from pyomo.contrib.solver.common.factory import SolverFactory

from .interface import Transposition
from .legacy import LegacyTransposition


def register() -> None:
    doc = "Exact quadratic optimization over permutations"
    SolverFactory.register("transposition", doc=doc)(Transposition, LegacyTransposition)
