"""The bounds and switching rules of stage 2."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import Any
from unittest.mock import patch

from permopt_models.transposition.assignment import engines as assignments
from permopt_models.transposition.assignment.semidefinite import engines as lifted
from permopt_models.transposition.assignment.semidefinite import switching
from permopt_models.transposition.groups import engines as groups
from permopt_models.transposition.numerics.semidefinite import relaxation
from permopt_models.transposition.ordering import root_bound
from permopt_models.transposition.ordering.ranges import bounder, forms
from permopt_models.transposition.ordering.ranges import engines as ranges
from permopt_models.transposition.ordering.tree import mirror, rules, traversal
from permopt_models.transposition.ordering.tree.diagonal import state, strengthener
from permopt_models.transposition.subset import engines as subsets
from permopt_models.transposition.subset.convex import bounder as convex
from permopt_models.transposition.subset.semidefinite import bounder as semidefinite
from permopt_models.transposition.subset.semidefinite import listing_budget, orbits
from permopt_models.transposition.tree import best_first, race
from permopt_models.transposition.tree.nearby import traversal as nearby
from permopt_models.transposition.tree.warm_starts import WarmStarts

from .runs import proofs
from .switches import Switch

SECONDS = 5.0  # well over what each takes with everything on


def setting(target: object, **values: Any) -> Callable[[], AbstractContextManager[object]]:
    return partial(patch.multiple, target, **values)


def giving(result: object) -> Callable[..., object]:
    return lambda *_: result


Switching = switching.Switching
WITHOUT_RANGES = setting(ranges, FEWEST_POINTS=math.inf)
PARTS = [
    ("ranges: the tree", WITHOUT_RANGES, "constrained:50 correlation:40 multiset:80"),
    ("ranges: listing", setting(bounder, NODES_OF_A_LISTING=0.0), "constrained:50 regression:36"),
    ("ranges: directions", setting(forms, DIRECTIONS=0), "correlation:40"),
    (
        "orderings: diagonal bound",
        setting(strengthener, FEWEST_POSITIONS=math.inf),
        "precedence:25 correlation:36",
    ),
    ("orderings: products of rows", setting(state, MOST_SIDES=0), "precedence:25"),
    ("orderings: patience for the diagonal", setting(strengthener, PATIENCE=1e-12), "dense:48"),
    (
        "orderings: learning that patience",
        setting(strengthener, LEARNING=0.0),
        "correlation:36 regression:36 precedence:25",
    ),
    (
        "orderings: swap cuts",
        setting(rules, MAX_SWAP_CUTS=0),
        "multiset:80 regression:36 seriation:34",
    ),
    (
        "orderings: mirror",
        setting(mirror, SIZES=()),
        "seriation:34 seriation:36",
    ),
    ("orderings: propagation", setting(traversal, can_propagate=giving(False)), "precedence:20"),
    (
        "orderings: floor of squares",
        setting(root_bound, floor_of_squares=giving(-math.inf)),
        "rotor:200",
    ),
    ("moves: tree over movers", setting(nearby, MOST_ENTRIES=0), "moves:40"),
    (
        "subsets: listing",
        setting(listing_budget.ListingBudget, budget=giving(0.0)),
        "qaplib/tai64c.dat",
    ),
    (
        "subsets: rarer listings",
        setting(listing_budget, _LONGEST_WAIT=0),
        "selection:130 qaplib/tai64c.dat",
    ),
    ("subsets: triangles", setting(relaxation.Relaxation, renew_cuts=giving(())), "selection:100"),
    ("subsets: orbits", setting(orbits, _MOST_SYMMETRIES=1), "qaplib/tai64c.dat"),
    ("subsets: tangents", setting(subsets, is_nearly_convex=giving(False)), "portfolio:200"),
    (
        "subsets: tuned shift",
        setting(convex, _MOST_TUNED=0),
        "portfolio:400 mdplib/GKD-c_1_n500_m50.txt mdplib/GKD-b_46_n150_m45.txt",
    ),
    ("subsets: flows", setting(subsets, is_a_sparse_cut=giving(False)), "bisection:300"),
    ("subsets: race with the semidefinite", setting(semidefinite, MAX_POSITIONS=0), "cut:90"),
    ("tree: forecast in the race", setting(race, PATIENCE=math.inf), "cut:90"),
    ("tree: best first", setting(best_first.Bounder, dives=True), "bisection:300 portfolio:200"),
    (
        "assignments: symmetries",
        setting(assignments, WORTH_SYMMETRIES=math.inf),
        "qaplib/nug12.dat",
    ),
    ("assignments: doubly nonnegative", setting(lifted, FEWEST_ITEMS=math.inf), "qaplib/had16.dat"),
    (
        "assignments: its warm starts",
        setting(WarmStarts, nearest=giving(None)),
        "qaplib/nug17.dat qaplib/tai20b.dat",
    ),
    (
        "assignments: estimates by dives",
        setting(switching, WARM_FACTOR=0, COLD_FACTOR=0),
        "qaplib/chr20b.dat",
    ),
    (
        "assignments: its own branching",
        setting(Switching, favour_own_branching=giving(False)),
        "qaplib/had20.dat qaplib/nug17.dat",
    ),
    ("groups: listing", setting(groups, MOST_CANDIDATES=0), "triples:36"),
    ("groups: own bounds", setting(groups, grouping_of=giving(None)), "seating:40"),
]
SWITCHES = [
    # The walk's parts are measured where it leads, as it does for a certificate or the k best.
    Switch(f"tree/{name}", off, proofs(cases, SECONDS), *[WITHOUT_RANGES] * ("orderings:" in name))
    for name, off, cases in PARTS
]
