"""A grouping as an `AssignmentModel`, whose sites are the groups' seats."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...models import arrays, limits
from ...models.arrays import Floats, Ints
from ...models.assignment_model import AssignmentModel
from ...models.row_tolerance import is_whole, least_size
from ...transposition.groups.totals_model import TotalsModel
from ..common.digits import lost_in_sum, rounding_in, small_difference
from ..common.pair_digits import small_difference_of_pairs
from .floors import least_of_pairs
from .rule_terms import fines_over, rows_for
from .rules import Rule
from .terms import Terms

# The sums of a model's terms stay under this, or else it is stated in floats.
LARGEST_WHOLE_MODEL = 2.0**48
# A flow is rounded once for each column, and also in the values, products, shares and constant.
OTHER_ROUNDINGS = 4
# Unless it is told that there are none, the solver looks for columns behind the likings. That takes
# up to a second, which nothing can cut short.
LEAST_SECONDS_TO_SEEK_COLUMNS = 5


class Posed(NamedTuple):
    """Where all rules hold, the model's objective plus `remainder` is `scale` times the cost."""

    model: AssignmentModel
    scale: float = 1.0
    remainder: float = 0.0  # of the constant, which the model holds as a float


def posed(terms: Terms, rules: list[Rule], start: Ints, seconds: float) -> Posed:
    """`start` gives each item's group, within the rules. The solve will have so many `seconds`."""
    if len(terms.columns) and terms.has_fixed_targets:
        targets = terms.targets(terms.totals(start))
        return Posed(with_targets(terms, terms.emphasis, targets, None, rules, start))
    if terms.pairs is None:
        return _for_squares(terms, rules, start)
    return _for_pairs(terms, rules, start, seconds >= LEAST_SECONDS_TO_SEEK_COLUMNS)


def has_terms_between_groups(terms: Terms) -> bool:
    """The targets depend on who is left out. Fines would count between groups too."""
    return bool(terms.seats.left_out and terms.pairs is None and not terms.has_fixed_targets)


def with_targets(
    terms: Terms, emphasis: Floats, targets: Floats, own: Floats | None, rules: list[Rule],
    start: Ints,
) -> AssignmentModel:  # fmt: skip
    """The cost, plus what `own` charges each item in each group. Pairs count by `emphasis` too."""
    columns, weights, seats, n = terms.columns, terms.weights, terms.seats, len(start)
    pairs = np.zeros((n, n)) if terms.pairs is None else terms.sign * arrays.dense(terms.pairs)
    pairs = pairs.astype(np.float64)
    cost = -2 * (columns.T * weights) @ targets * emphasis + (0 if own is None else own)
    # No grouping's terms sum to more, by the Cauchy-Schwarz inequality.
    sizes = (columns**2).sum(axis=1) * seats.sizes.max() + (targets**2).sum(axis=1)
    largest = 2 * float(weights @ sizes) * emphasis.max() + float(np.abs(pairs).sum())
    error = limits.EPSILON * _roundings(terms) * largest
    gain = weights @ (terms.totals(start) - targets) ** 2 @ emphasis + 2 * error
    gain += terms.sign * terms.pair_total(start) - least_of_pairs(pairs, 1, seats.sizes.max())
    fines = fines_over(gain / emphasis[emphasis > 0].min(), rules, seats, n)
    error += 2 * lost_in_sum((columns.T * weights) @ columns + pairs, fines) * emphasis.max()
    model = TotalsModel(
        columns, weights, np.triu(pairs) + fines, seats.distance(emphasis),
        cost=cost[:, seats.group_of_seat], constant=float(weights @ targets**2 @ emphasis),
        constraints=rows_for(rules, seats, n),
    )  # fmt: skip
    return model.with_data_error(error, min(_finest(columns, weights), least_size(pairs.ravel())))


def _for_squares(terms: Terms, rules: list[Rule], start: Ints) -> Posed:
    """In whole numbers where all columns weigh the same, so that the proof is exact.

    Over groups, (T - share * placed / all shares)^2 / share sums to T^2 / share, less the square
    of what is placed over all shares.
    """
    columns, shares, seats, n = terms.columns, terms.shares, terms.seats, len(start)
    scale = 1 / terms.weights.max() if len(columns) else 1.0
    weights, all_shares = terms.weights / terms.weights.max(initial=0), int(shares.sum())
    common = math.lcm(*shares.tolist())
    if common > LARGEST_WHOLE_MODEL / (n * (columns**2).sum() + 1):
        common = int(shares.max())
    per_group, scale = common / shares, scale * common / shares.mean()
    distance = seats.distance(seats.padded(per_group))
    # No grouping's terms sum to more, by the Cauchy-Schwarz inequality.
    largest = float(weights @ (columns**2).sum(axis=1) * seats.sizes.max() * per_group.max())
    finest, constant = _finest(columns, weights) * per_group.min(), Fraction(0)
    if seats.left_out:
        is_placed = seats.group_of_seat < len(shares)
        distance = all_shares * distance - common * np.outer(is_placed, is_placed)
        scale, finest, largest = (all_shares * each for each in (scale, finest, 2 * largest))
    else:
        for weight, column in zip(weights.tolist(), columns, strict=True):
            constant -= common * Fraction(weight) * Fraction(math.fsum(column)) ** 2 / all_shares
    parts = (columns, weights, per_group, math.ceil(largest) * 2.0)
    is_exact = all(is_whole(part).all() for part in parts)
    error = 0.0 if is_exact else limits.EPSILON * _roundings(terms) * largest
    fines = np.zeros(1)
    if rules and not seats.left_out:
        at_start = weights @ terms.totals(start) ** 2 @ per_group + float(constant)
        fines = fines_over((at_start + 2 * error) / per_group.min(), rules, seats, n)
        error += 2 * lost_in_sum((columns.T * weights) @ columns, fines) * per_group.max()
    rows = rows_for(rules, seats, n, all_as_rows=bool(seats.left_out))
    model = TotalsModel(
        columns, weights, fines, distance, constant=float(constant), constraints=rows
    )
    remainder = float(constant - Fraction(model.constant))
    return Posed(model.with_data_error(error, finest), scale, remainder)


def _for_pairs(terms: Terms, rules: list[Rule], start: Ints, seeks_columns: bool) -> Posed:
    assert terms.pairs is not None
    pairs, sign, seats = arrays.dense(terms.pairs), terms.sign, terms.seats
    flow = np.triu(pairs)
    error = rounding_in(flow)
    if rules:
        least = np.sort(np.minimum(sign * pairs, 0), axis=1)[:, : seats.sizes.max()].sum() / 2
        gain = max(sign * terms.pair_total(start) - least, np.abs(flow).max() or 1.0)
        fines = sign * fines_over(gain, rules, seats, len(start), least=0)
        flow, error = flow + fines, error + lost_in_sum(flow, fines)
    options: dict[str, Any] = {"sense": "min" if sign > 0 else "max"}
    options |= {"distance": seats.distance(terms.emphasis)}
    options |= {"constraints": rows_for(rules, seats, len(start))}
    if seeks_columns:
        model = AssignmentModel(flow, **options)
    else:
        model = TotalsModel(terms.columns, terms.weights, flow, **options)
    if error:
        model = model.with_data_error(error, small_difference_of_pairs(pairs))
    return Posed(model, sign)


def _roundings(terms: Terms) -> int:
    """A column that is not exact, such as a square of standard scores, brings a few of its own."""
    layers = np.count_nonzero(terms.columns, axis=0).max()
    return int(layers + OTHER_ROUNDINGS * (1 + (not terms.exact.all())))


def _finest(columns: Floats, weights: Floats) -> float:
    """What a small difference in one column adds."""
    steps = weights * np.array([small_difference(column) for column in columns]) ** 2
    return float(steps.min(initial=math.inf))
