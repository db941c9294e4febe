"""Finds out whether a problem is one of groups, and which side has them."""

import numpy as np

from ...models.arrays import Array, Floats, Ints
from ..assignment.problem import AssignmentProblem
from .grouping import Grouping
from .symmetry import twin_classes


def grouping_of(problem: AssignmentProblem) -> Grouping | None:
    """Prefers the side on which only sharing a group matters, and then the sites."""
    if not problem.free.flows.any() or problem.whole.sites < 3:
        return None
    by_sites = _grouping(problem, traded=False)
    if by_sites is not None and by_sites.weights is not None:
        return by_sites
    by_items = _grouping(problem, traded=True)
    if by_items is not None and (by_sites is None or by_items.weights is not None):
        return by_items
    return by_sites


def _grouping(problem: AssignmentProblem, traded: bool) -> Grouping | None:
    terms, spare = problem.whole, problem.whole.sites - problem.whole.items

    def by_member(pairs: Array, of_stand_in: object = 0) -> Array:
        if spare:
            filler = np.full((spare, *pairs.shape[1:]), of_stand_in, pairs.dtype)
            pairs = np.concatenate([pairs, filler])
        return pairs.swapaxes(0, 1) if traded else pairs

    def flows() -> Floats:
        return np.pad(terms.flows, ((0, 0), (0, spare), (0, spare))) if spare else terms.flows

    distances = flows() if traded else terms.distances
    classes = twin_classes(distances[0], most=terms.sites // 2)
    if classes is None:
        return None
    fixed = tuple((i, k) for i, k in enumerate(problem.fixed_labels.tolist()) if k >= 0)
    seated = {k: i for i, k in fixed} if traded else dict(fixed)
    cost, G, allowed = by_member(terms.cost), by_member(terms.G), by_member(terms.allowed, True)
    group_of_seat, first = _split(classes, cost, G, allowed, seated)
    sizes = np.bincount(group_of_seat)
    if not 2 <= len(sizes) <= terms.sites // 2 or 2 * np.sum(sizes == 1) > len(sizes):
        return None

    second, others = first.copy(), np.delete(np.arange(terms.sites), first)
    second[group_of_seat[others]] = others
    between = distances[:, first[:, None], first]
    between[:, range(len(sizes)), range(len(sizes))] = distances[:, first, second]
    may_join = allowed[:, first]
    may_join[:, np.isin(first, list(seated.values()))] = False
    for member, seat in seated.items():
        may_join[member] = np.arange(len(sizes)) == group_of_seat[seat]
    return Grouping(
        flows=terms.distances if traded else flows(),
        between=np.ascontiguousarray(between),
        cost=np.ascontiguousarray(cost[:, first]),
        allowed=np.ascontiguousarray(may_join),
        G=np.ascontiguousarray(G[:, first]),
        lower=terms.lower,
        upper=terms.upper,
        group_of_seat=group_of_seat,
        items=terms.items,
        traded=traded,
        fixed=fixed,
    )


def _split(
    classes: Ints, cost: Floats, G: Floats, allowed: Array, seated: dict[int, int]
) -> tuple[Ints, Ints]:
    """The group of each seat, and a seat of each group: a free one if there is any.

    Twins stay together if their costs, rows and allowed members agree. A fixed seat has its member
    anyway, so it joins a group whatever that allows.
    """
    taken, open_to = set(seated.values()), np.delete(allowed, list(seated), axis=0).T.copy()
    group_of_seat, first = np.zeros(len(classes), np.int64), list[int]()
    alike: dict[int, list[int]] = {}
    for seat in sorted(range(len(classes)), key=taken.__contains__):
        key = hash((classes[seat], (cost[:, seat] + 0.0).tobytes(), (G[:, seat] + 0.0).tobytes()))
        for other in alike.setdefault(key, []):
            if (
                classes[other] == classes[seat]
                and np.array_equal(cost[:, other], cost[:, seat])
                and np.array_equal(G[:, other], G[:, seat])
                and (seat in taken or np.array_equal(open_to[other], open_to[seat]))
            ):
                group_of_seat[seat] = group_of_seat[other]
                break
        else:
            group_of_seat[seat] = len(first)
            first.append(seat)
            alike[key].append(seat)
    return group_of_seat, np.array(first)
