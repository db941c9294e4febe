"""What the driver asks of a problem form and of its two stages.

A point is given as *labels*: for each position the index of its distinct value, or for each item
its site. Everything is minimized, in the problem's own units.

*Effort* is work counted by the kernels, scaled so that 1.0 takes about a second on one core.
It is never read from a clock, which keeps a run on one thread repeatable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

from ..models.arrays import Array, Ints
from ..models.assignment_model import AnyModel

Labels: TypeAlias = Ints
FREE = -1  # in a node's labels: not yet decided

Pairs: TypeAlias = tuple[tuple[int, int], ...]  # each of a position and its label


class LabelRange(NamedTuple):
    position: int
    first: int
    last: int


class ActivityRange(NamedTuple):
    """Limits on a weighted sum of an ordering's values, with the lowest value counted as 0 and the
    highest as 1. Either may be infinite."""

    weights: tuple[int, ...]
    low: float
    high: float


Range: TypeAlias = LabelRange | ActivityRange
Path: TypeAlias = tuple[tuple[int, int] | Range, ...]


class Subtree(NamedTuple):
    """All points with these pairs, and within these ranges. No optimum among them is under `bound`.

    This is the unit of work of threads, checkpoints and clusters alike.
    """

    fixed: Pairs = ()
    bound: float = -math.inf
    ranges: tuple[Range, ...] = ()  # see `Engines.takes_ranges`

    @property
    def path(self) -> Path:
        """What its branchings say. Those of an ancestor are a beginning of these."""
        return self.fixed + self.ranges

    def narrowed(self, pairs: Pairs = (), bound: float = -math.inf) -> "Subtree":
        """With further pairs, and the higher bound. A NaN is no bound."""
        higher = float(bound) if bound > self.bound else self.bound
        return self._replace(fixed=self.fixed + pairs, bound=higher)


class Step(NamedTuple):
    nodes: int
    found: Labels | None  # a feasible point at or under the cutoff
    finished: bool
    effort: float = 0.0  # what it took


class Search(Protocol):
    """Stage 1. Each thread has its own."""

    def adopt(self, labels: Labels) -> None:
        """Takes a point from outside, feasible or not, to search from."""

    def advance(self, effort: float) -> Labels | None:
        """Searches on. Returns a feasible point if it beats all that were returned before."""


class Traversal(Protocol):
    """Stage 2. Each thread has its own, and takes it through one subtree after another.

    The promise behind every proof: if the subtree holds an optimum of the whole problem that is at
    or under all cutoffs given, then one was returned, or lies in what `remaining` lists. A rule may
    therefore drop a point only by a valid bound, because it is certainly not optimal, or for an
    equally good one in the same subtree.

    Engines that are built for `every_point` promise this of every feasible point under the cutoffs,
    and so may use valid bounds alone. A point may be returned more than once.

    Limits of rows are outer ones, and the model may reject a point that was returned: the rest of
    its subtree must then still be gone through.
    """

    def start(self, subtree: Subtree) -> None:
        """Drops any earlier subtree. The pairs may come in any order, and may be infeasible."""

    def advance(self, cutoff: float, effort: float) -> Step:
        """Works on, and returns early with each point found. Within a subtree, cutoffs never
        rise. Another traversal of the same problem may have a lower one at the same time."""

    def remaining(self) -> list[Subtree]:
        """What is still open, without changing the traversal."""

    def lowest_bound(self) -> float:
        """A bound on what is still open, or infinity; cheap enough to ask after every step."""


@dataclass(frozen=True)
class Units:
    """A value v of the problem is `constant + scale * v` in the user's objective."""

    constant: Fraction
    scale: Fraction  # negative when the user maximizes
    # Values are exact integers if `step` is 1. If it is 0 they are floats, and a point that is
    # better by less than `slack` need not be found.
    step: float
    slack: float
    # False for integers too large to be exact in float64: `optimal` may then not be claimed.
    provable: bool = True


class Problem(Protocol):
    """A model in the solver's terms. It is immutable, shared by threads, and can be pickled."""

    @property
    def units(self) -> Units: ...

    @property
    def label_counts(self) -> Ints:
        """How many positions may carry each label."""

    @property
    def log_points(self) -> float:
        """The natural logarithm of the number of points."""

    def value(self, labels: Labels) -> float: ...

    def to_permutation(self, labels: Labels) -> Ints: ...

    def to_labels(self, permutation: Ints) -> Labels: ...


class Evidence(Protocol):
    """Takes a certificate's records, from any thread."""

    @property
    def model(self) -> AnyModel:
        """The data that the checker will have."""

    def add_records(self, words: Array, numbers: Array) -> None:
        """A node's record must be added before any other thread can hear of its children."""


class Engines(NamedTuple):
    """The two stages as chosen for one problem. Choosing and building them is quick."""

    search: Callable[[int, int], Search]  # from the user's seed and the thread's number
    traversal: Callable[[], Traversal] | None  # None for a problem too large to traverse
    # A valid bound that takes no more than about the given seconds; may be minus infinity.
    root_bound: Callable[[float], float]
    first_point: Callable[[], Labels | None]  # worth trying before any search
    warm_ups: tuple[Callable[[], None], ...]  # compile every kernel that the others can need
    # Size against what stage 2 usually proves in a minute: under 1 is in reach, 2 is far beyond.
    difficulty: float = 0.0
    # A traversal that ignores the objective. It is tried beside the other while no point is known.
    feasibility: Callable[[], Traversal] | None = None
    # Another whole stage 2, which gets a head start and then a small share: see `runtime/rival`.
    rival: Callable[[], Traversal] | None = None
    takes_ranges: bool = False  # whether `traversal` may be given subtrees that have any
    evidence: Evidence | None = None  # where the traversal writes a certificate, if one is wanted
    off: tuple[str, ...] = ()  # the bounds that would serve, but cannot give evidence

    def without(self, bound: str) -> "Engines":
        return self._replace(off=(*self.off, bound))
