"""Sorts a node's candidates into *colours*: sets in which all clash, so at most one is chosen.

A candidate's *score* is its gain, plus its best pair with each earlier colour. Every pair of a
choice is counted at its later item, so no choice costs less than the sum of its scores.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, subroutine

Bits: TypeAlias = NDArray[np.uint64]

# Multiplying by this de Bruijn sequence gives each single bit another six top bits.
_SEQUENCE = 0x03F79D71B4CB0A89
_BIT_AT = np.argsort([(_SEQUENCE << bit) % 2**64 >> 58 for bit in range(64)])


class Palette(NamedTuple):
    """Work space."""

    uncoloured: Bits
    fitting: Bits  # those that clash with all of the current colour
    ends: Ints  # of each colour, among the sorted candidates
    scores: Floats  # the rest is by rank among those
    in_colour: Floats
    best_pair: Floats
    minima: Floats  # the least score of each colour so far, ascending


def new_palette(n: int) -> Palette:
    uncoloured, fitting = np.zeros((2, -(-n // 64)), np.uint64)
    return Palette(uncoloured, fitting, np.zeros(n, np.int64), *np.zeros((4, n)))


def as_bits(flags: NDArray[np.bool_]) -> Bits:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<u8")


@inlined
def bit_of(item: int) -> np.uint64:
    return np.uint64(1) << np.uint64(item & 63)


@subroutine
def colour(clashes: Bits, palette: Palette, order: Ints) -> int:
    """Empties `palette.uncoloured` into `order`, a colour at a time. Returns how many there are."""
    uncoloured, fitting, count, colours = palette.uncoloured, palette.fitting, 0, 0
    words = len(uncoloured)
    for first in range(words):
        while uncoloured[first]:
            for word in range(first, words):
                fitting[word] = uncoloured[word]
            for word in range(first, words):
                while fitting[word]:
                    bit = fitting[word] & (~fitting[word] + np.uint64(1))
                    item = 64 * word + _BIT_AT[(bit * np.uint64(_SEQUENCE)) >> np.uint64(58)]
                    uncoloured[word] ^= bit
                    for later in range(word, words):
                        fitting[later] &= clashes[item, later]
                    order[count], count = item, count + 1
            palette.ends[colours], colours = count, colours + 1
    return colours


@subroutine
def add_best_pairs(pairs: Floats, palette: Palette, order: Ints, colours: int, room: int) -> None:
    """Sets the scores to what pairs can add, if at most `room` other items are chosen too."""
    scores, in_colour, best_pair, first = palette.scores, palette.in_colour, palette.best_pair, 0
    for rank in range(len(order)):
        scores[rank] = in_colour[rank] = best_pair[rank] = 0.0
    for each in range(colours - 1 if len(pairs) and room else 0):
        end = palette.ends[each]
        for member in range(first, end):
            own = pairs[order[member]]
            for rank in range(np.uint64(end), np.uint64(len(order))):
                pair = own[np.uint64(order[rank])]
                in_colour[rank] = pair if pair < in_colour[rank] else in_colour[rank]
        for rank in range(np.uint64(end), np.uint64(len(order))):
            pair = in_colour[rank]
            best_pair[rank] = pair if pair < best_pair[rank] else best_pair[rank]
            scores[rank], in_colour[rank] = scores[rank] + pair, 0.0
        first = end
    for rank in range(len(order) if room < colours else 0):
        scores[rank] = max(scores[rank], room * best_pair[rank])


@inlined
def least_of_colours(minima: Floats, colours: int, need: int, room: int) -> float:
    """The least sum of the scores of `need` to `room` items of different colours."""
    if colours < need:
        return np.inf
    total = 0.0
    for rank in range(min(colours, room)):
        if rank >= need and minima[rank] >= 0:
            break
        total += minima[rank]
    return total


@inlined
def insert(minima: Floats, count: int, score: float) -> None:
    while count > 0 and minima[count - 1] > score:
        minima[count], count = minima[count - 1], count - 1
    minima[count] = score
