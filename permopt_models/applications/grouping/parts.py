"""Improves a large grouping by solving a model of some of its items, while the others stay."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...models import arrays
from ...models.arrays import Floats, Ints
from ..common.job import Job
from ..rules.effort import step_options
from .model import with_targets
from .rules import Rule, Ties, split_rules
from .sizes import Seats
from .terms import Terms

# With rows, a part is smaller: their entries grow with the fourth power of its items.
ITEMS_IN_A_PART, ITEMS_WITH_ROWS, SECONDS_PER_PART = 120, 40, 0.06


def with_a_part_solved(
    job: Job, terms: Terms, rules: list[Rule], ties: Ties, group_of: Ints, rng: np.random.Generator
) -> Ints:
    """Those left out stay so."""
    totals = terms.totals(group_of)
    errors = totals - terms.targets(totals)
    groups = _some_groups(terms, errors, group_of, len(ties.classes) > 0, rng)
    items = np.flatnonzero(np.isin(group_of, groups))
    own, sizes = None, terms.seats.sizes[groups]
    if sizes.sum() > 3 * ITEMS_IN_A_PART:  # some items of large groups, which no rule concerns
        is_tied = ties.in_a_party | (np.diff(ties.apart.indptr) > 0) | ties.classes.any(axis=0)
        items = np.sort(rng.permutation(items[~is_tied[items]])[: 2 * ITEMS_IN_A_PART])
        (groups, sizes), rules = np.unique(group_of[items], return_counts=True), []
        if terms.pairs is not None:
            staying = np.equal.outer(group_of, groups) * 1.0
            staying[items] = 0
            own = terms.sign * (terms.pairs[items] @ staying)
    if len(groups) < 2:
        return group_of
    seats, start = Seats(sizes), np.searchsorted(groups, group_of[items])
    pairs = None if terms.pairs is None else arrays.dense(terms.pairs[items][:, items])
    used = terms.columns[:, items].any(axis=1)
    part = replace(
        terms, seats=seats, columns=terms.columns[used][:, items], weights=terms.weights[used],
        exact=terms.exact[used], shares=terms.shares[groups], pairs=pairs,
    )  # fmt: skip
    targets = part.totals(start) - errors[used][:, groups]
    [rules] = split_rules(rules, [items], len(group_of))
    model = with_targets(part, terms.emphasis[groups], targets, own, rules, start)
    result = job.solve(
        model, most=SECONDS_PER_PART, start=seats.sites_for(start), **step_options(rng)
    )
    better = group_of.copy()
    better[items] = groups[seats.group_of_seat[result.x]]
    return better


def _some_groups(
    terms: Terms, errors: Floats, group_of: Ints, has_rows: bool, rng: np.random.Generator
) -> Ints:
    """Ascending. Groups that are far off are likelier, and so are those linked by wishes."""
    sizes = terms.seats.sizes
    off = (terms.weights @ errors**2)[: len(sizes)]
    appeal = rng.random(len(sizes)) * (off + (off.mean() or 1.0)) / ((off.max() or 1.0) * 2)
    wishes = None
    if terms.pairs is not None and not isinstance(terms.pairs, np.ndarray):
        one, other, values = arrays.nonzeros_of(terms.pairs)
        between = (terms.sign * values < 0) * 1.0, (group_of[one], group_of[other])
        wishes = sparse.csr_array(between, (len(sizes) + 1,) * 2)
    groups, most = list[int](), ITEMS_WITH_ROWS if has_rows else ITEMS_IN_A_PART
    while len(groups) < len(sizes) and (len(groups) < 2 or sizes[groups].sum() < most):
        groups.append(group := int(appeal.argmax()))
        appeal[group] = -np.inf
        if wishes is not None:
            appeal += wishes[[group]].toarray()[0, :-1]
    return np.sort(groups)
