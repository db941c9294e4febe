"""A first grouping, made one item after another."""

import numpy as np

from ...models.arrays import Ints, nonzeros_of
from .rules import Ties
from .sizes import Seats
from .traits import Traits


def dealt(traits: Traits, seats: Seats, items: int) -> Ints:
    """As cards, there and back again: class by class, and in the order of the measures."""
    measures = [measure.values for measure in traits.measures]
    classes = [category.holds.argmax(axis=0) for category in traits.categories]
    if not measures and not classes:
        return seats.group_of_seat[:items]
    group, sizes = seats.group_of_seat, seats.all
    lap = np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group]
    # Only going one way round gives each group its share of every class.
    is_back = lap % 2 * (not classes)
    turn = np.lexsort((np.where(is_back, -group, group), (lap + 0.5) / sizes[group]))
    group_of = np.empty(items, np.int64)
    group_of[np.lexsort([*classes, *measures][::-1])] = group[turn]
    return group_of


def seated_greedily(ties: Ties, seats: Seats, rng: np.random.Generator) -> Ints | None:
    """The hardest parties first, each into the emptiest group without its foes, or else with.

    None if a party finds no room.
    """
    party_of, heads = ties.party_of, np.bincount(ties.party_of)
    one, other, _ = nonzeros_of(ties.apart)
    counts = np.bincount(party_of[one], minlength=len(heads))
    foes = np.split(party_of[other[np.argsort(party_of[one], kind="stable")]], counts.cumsum())
    group_of, room = np.full(len(heads), -1), seats.all.copy()
    for party in np.lexsort((rng.random(len(heads)), -counts, -heads)).tolist():
        merit = room + rng.random(len(room))
        if counts[party]:
            shunned = group_of[foes[party]]
            merit[shunned[(shunned >= 0) & (shunned < len(seats.sizes))]] -= len(party_of) + 1
        merit[room < heads[party]] = -np.inf
        group_of[party] = group = merit.argmax()
        room[group] -= heads[party]
        if room[group] < 0:
            return None
    return group_of[party_of]
