"""Gives our solvers their names in both of Pyomo's factories."""

from pyomo.contrib.solver.common.factory import SolverFactory

from .interface import Auto, Transposition
from .legacy import LegacyAuto, LegacyTransposition


def register() -> None:
    doc = "Exact quadratic optimization over permutations"
    SolverFactory.register("transposition", doc=doc)(Transposition, LegacyTransposition)
    SolverFactory.register("permopt", doc=f"{doc}, with a MIP solver's help")(Auto, LegacyAuto)
