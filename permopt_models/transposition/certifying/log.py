"""The records of one slice of a walk, in the form that the file has."""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from ..kernels.jit import inlined, subroutine
from .stack import DEPTH, SPLIT, Stack

WORDS, NUMBERS = range(2)
# A walk pauses once half of either array is used. No record is larger than the other half.
CAPACITY = 2**16


class Log(NamedTuple):
    words: Ints
    numbers: Floats
    used: Ints


def empty_log() -> Log:
    return Log(np.zeros(CAPACITY, np.int64), np.zeros(CAPACITY), np.zeros(2, np.int64))


@inlined
def has_room(log: Log) -> bool:
    return bool(2 * max(log.used[WORDS], log.used[NUMBERS]) < CAPACITY)


@subroutine
def begin_record(
    log: Log, stack: Stack, rule: int, split: int, line: int, words: int, numbers: int
) -> None:
    """Of the deepest node. That many words and numbers must be added next."""
    depth = stack.counts[DEPTH]
    stack.steps[depth, SPLIT] = split
    kept = depth - 1 if log.used[WORDS] else 0  # the record before lies under this node's parent
    for word in (kept, depth - kept, rule, split, line, words, numbers):
        add_word(log, word)
    for level in range(kept, depth):
        for word in stack.steps[level]:
            add_word(log, word)


@inlined
def add_word(log: Log, word: int) -> None:
    log.words[log.used[WORDS]] = word
    log.used[WORDS] += 1


@inlined
def add_number(log: Log, number: float) -> None:
    log.numbers[log.used[NUMBERS]] = number
    log.used[NUMBERS] += 1
