"""The strategies and rules of stage 1."""

import math
from functools import partial
from unittest.mock import patch

from permopt_models.transposition.assignment.search.annealing import insertions, slides
from permopt_models.transposition.groups.search import strategies as groups
from permopt_models.transposition.ordering.search import rules, swaps
from permopt_models.transposition.ordering.search import strategies as ordering
from permopt_models.transposition.search import portfolio
from permopt_models.transposition.subset import with_rows as subsets

from .runs import searches
from .switches import Switch


def strategy(form: str, name: str, instances: str, seconds: float = 0.25) -> Switch:
    when_due = portfolio._when_due

    def unless_named(each, context):
        return iter(()) if each.name == name else when_due(each, context)

    off = partial(patch.object, portfolio, "_when_due", unless_named)
    return Switch(f"search/{form}/{name}", off, searches(instances, seconds))


def setting(name: str, module, instances: str, seconds: float = 0.25, **values) -> Switch:
    return Switch(
        f"search/{name}", partial(patch.multiple, module, **values), searches(instances, seconds)
    )


SWITCHES = [
    strategy("ordering", "tabu", "mdplib/MDG-a_2_n500_m50.txt tight:40"),
    strategy("ordering", "swaps", "mtx/dwt_245.mtx"),
    strategy("ordering", "matching", "balancing:30"),
    strategy("ordering", "descent", "mesh:3000"),
    setting("ordering/insertions", rules, "precedence:80", INSERTIONS=0),
    setting("ordering/returns", rules, "moves:200", RETURNS=0),
    setting("ordering/melting", swaps, "seriation:300", MELTING=0.0),
    setting("ordering/shares", ordering, "tight:40 mtx/dwt_245.mtx", MINOR_SHARE=1.0),
    setting("ordering/rule moves alone", ordering, "precedence:80", POSITIONS_PER_RULE=0),
    setting("ordering/largest table", ordering, "dense:1000", 0.5, LARGEST_TABLE=math.inf),
    setting(
        "subset/chains",
        subsets,
        "qplib/QPLIB_5935.lp qplib/QPLIB_3709.lp",
        2,
        suits_chains=lambda _: False,
    ),
    strategy("assignment", "tabu", "qaplib/tai50b.dat"),
    strategy("assignment", "clusters", "taie/tai75e01.dat"),
    strategy("assignment", "swaps", "wiring:100"),
    strategy("assignment", "spectral swaps", "placement:900", 1),
    strategy("assignment", "beam search", "dre/dre56.dat"),
    strategy("assignment", "slides", "minla/gd96b.txt"),
    strategy("assignment", "spectral slides", "minla/c1y.txt", 1),
    setting("assignment/segments", slides, "minla/bintree10.txt", 1.5, SHARE_OF_SEGMENTS=0.0),
    strategy("assignment", "insertions", "lolib/r200a1.lop"),
    strategy("assignment", "memetic insertions", "lolib/stabu1_150.lop", 2.5),
    setting("assignment/blocks", insertions, "lolib/be75eec_150.lop", HEAVY=math.inf),
    strategy("groups", "swaps", "likings:120"),
    strategy("groups", "chains", "couples:120"),
    setting("groups/resplits", groups, "columns:200", polish=lambda *_: iter(())),
    setting("race", portfolio.Portfolio, "taie/tai75e01.dat couples:120", _handicap=lambda *_: 1.0),
]
