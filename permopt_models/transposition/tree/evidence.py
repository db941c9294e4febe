"""A node's evidence, in the form that a certificate has. See docs/reference/proof-files.md.

A node's record also bounds its children. A child without a record of its own keeps that bound, so
subtrees may be cut, moved between threads or left open without a word. Kernels write their records
into a `Log`; Python gives an `Inference`.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array, Floats, Ints
from ...models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Inference
from ..engine import Evidence
from ..kernels.jit import inlined, subroutine
from .stack import DEPTH, LABEL, POSITION, SPLIT, UNTIL, Stack

WORDS, NUMBERS = range(2)
# A walk pauses once it has this many of either. The rest of the room holds all records of any one
# node, within the sizes that can be certified, and the whole fits a frame.
FULL, ROOM = 2**15, (2**17, 3 * 2**17)


class ByLabel(tuple[int, int]):
    """A pair from a split by label. In a certificate, that is part of a node's name."""

    __slots__ = ()


class Log(NamedTuple):
    is_on: bool
    words: Ints
    numbers: Floats
    used: Ints
    symmetries: Ints
    labels: Ints  # work space


def empty_log(evidence: Evidence | None, symmetries: Ints | None) -> Log:
    words, numbers, n = (0, 0, 0) if evidence is None else (*ROOM, evidence.model.n)
    symmetries = np.zeros((0, 0), np.int64) if symmetries is None else symmetries
    arrays = np.zeros(words, np.int64), np.zeros(numbers), np.zeros(2, np.int64)
    return Log(evidence is not None, *arrays, symmetries, np.zeros(n, np.int64))


def flush(log: Log, evidence: Evidence | None) -> None:
    if evidence is not None:
        evidence.add_records(log.words[: log.used[WORDS]], log.numbers[: log.used[NUMBERS]])
        log.used.fill(0)


def steps_of(pairs: Sequence[tuple[int, int]]) -> Ints:
    steps = [(BY_LABEL if isinstance(pair, ByLabel) else BY_POSITION, *pair) for pair in pairs]
    return np.array(steps, np.int64).reshape(-1, 3)


def write(
    evidence: Evidence, inference: Inference, steps: Array, split: int = LEAF, line: int = 0
) -> None:
    """The record of the node that the steps lead to."""
    words, numbers = np.ravel(inference.words), np.ravel(inference.numbers)
    head = [0, len(steps), inference.rule, split, line, len(words), len(numbers)]
    evidence.add_records(np.concatenate([head, steps.ravel(), words]), numbers)


def write_presolve(evidence: Evidence, inferences: Iterable[Inference]) -> None:
    for inference in inferences:
        write(evidence, inference, steps_of(()))


def write_deepest(evidence: Evidence, inference: Inference, stack: Stack) -> None:
    """Further evidence on a walk's deepest node. The log must have been flushed."""
    split, position, label = stack.steps[stack.counts[DEPTH]].tolist()
    line = label if split == BY_LABEL else position
    write(evidence, inference, stack.steps[: stack.counts[DEPTH]], split, line)


@subroutine
def begin_record(log: Log, stack: Stack, rule: int, words: int, numbers: int) -> None:
    """Of the deepest node, as it is split by now. That many words and numbers must follow."""
    depth, steps = stack.counts[DEPTH], stack.steps
    split = steps[depth, SPLIT]
    line = 0 if split == LEAF else steps[depth, LABEL if split == BY_LABEL else POSITION]
    # The record before lies under this node's parent.
    kept = max(depth - 1, 0) if log.used[WORDS] else 0
    for word in (kept, depth - kept, rule, split, line, words, numbers):
        add_word(log, word)
    for level in range(kept, depth):
        for column in range(3):
            add_word(log, steps[level, column])
    if max(log.used[WORDS], log.used[NUMBERS]) > FULL:
        stack.clock[UNTIL] = -np.inf


@inlined
def add_word(log: Log, word: int) -> None:
    log.words[log.used[WORDS]] = word
    log.used[WORDS] += 1


@inlined
def add_number(log: Log, number: float) -> None:
    log.numbers[log.used[NUMBERS]] = number
    log.used[NUMBERS] += 1
