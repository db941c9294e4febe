"""Races the linear tree against a form's own stage 2."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse

from ..engine import Engines
from ..tree.shared_race import Shares, with_traversal
from ..tree.stack import empty_stack
from .program import LinearForm, Program, scaled_form
from .traversal import LinearTraversal, new_tree
from .walk import walk

# The inverse of the basis is dense, and takes 32 MB on each thread at this many rows.
MOST_ROWS = 2000
MOST_TERMS = 2_000_000  # a pivot then takes some milliseconds
# With fewer points, as a logarithm, a form's own tree is done before this one's kernels are loaded.
WORTH_A_PROGRAM = 20.0
# Where the objective gives the relaxation nothing to go by, quick nodes often count for more.
WITH_COSTS, WITHOUT_COSTS = Shares(0.9, 0.5, head_start=0.05), Shares(0.3, 0.3, head_start=0.002)
DIFFICULTY = 0.9  # size says little about it, and the tree finds better points than the search


def fits(rows: int, terms: int) -> bool:
    return rows <= MOST_ROWS and terms <= MOST_TERMS


def with_linear_tree(
    engines: Engines, new_form: Callable[[], LinearForm], shares: Shares
) -> Engines:
    form = cache(new_form)
    name = "the linear relaxation"
    raced = with_traversal(engines, name, lambda: LinearTraversal(form()), warm_up, shares)
    if shares is WITH_COSTS and engines.evidence is None:
        return raced._replace(difficulty=min(engines.difficulty, DIFFICULTY))
    return raced


def warm_up() -> None:
    program = Program(np.ones(1), 0.0, 0.0, sparse.csr_array(np.ones((1, 1))), 1, 1)
    tree = new_tree(program, scaled_form(program, resolution=1.0))
    walk(tree, empty_stack(2, 2), 0.0)
