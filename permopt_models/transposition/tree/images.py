"""Symmetry in a certificate: a node is dropped if its points have images earlier in the tree.

A symmetry is a permutation of the positions and then one of the labels, in one row. The image of a
point p is `labels[p[positions]]`.
"""

import numpy as np

from ...models.arrays import Array, Ints, Matrix
from ...models.certificate_format import BY_LABEL, Rule
from ..engine import FREE
from ..kernels.jit import inlined, subroutine
from ..numerics.automorphisms import automorphisms
from .evidence import Log, add_word, begin_record
from .stack import DEPTH, LABEL, POSITION, SPLIT, Stack

# Each is tried at every node. Smaller models need none, and in larger ones the search is slow.
MOST_SYMMETRIES, SIZES_SEARCHED = 64, range(5, 129)
IMAGE = int(Rule.IMAGE)


def kinds_of(*colours: Array) -> Ints:
    """Numbers the vertices that differ. Each colour has an entry, or an array, for each vertex."""
    size = len(colours[0])
    columns = np.hstack([each.reshape(size, each.size // size) + 0.0 for each in colours])
    return np.unique(columns, axis=0, return_inverse=True)[1].reshape(size).astype(np.int64)


def permutations_keeping(matrix: Matrix, *colours: Array) -> Ints:
    """The identity first."""
    size = matrix.shape[0]
    if size not in SIZES_SEARCHED:
        return np.arange(size)[None]
    return automorphisms(matrix, kinds_of(*colours), MOST_SYMMETRIES)


def symmetries_of(positions: Ints, labels: Ints) -> Ints:
    """Each permutation of the positions, with one of the labels."""
    return np.hstack([positions, np.broadcast_to(labels, (len(positions), labels.shape[-1]))])


@subroutine
def record_if_image(log: Log, stack: Stack) -> bool:
    for position in range(len(log.labels)):
        log.labels[position] = FREE
    for depth in range(stack.counts[DEPTH]):
        log.labels[stack.steps[depth, POSITION]] = stack.steps[depth, LABEL]
    for number in range(len(log.symmetries)):
        symmetry = log.symmetries[number]
        if _image_is_earlier(stack, log.labels, symmetry):
            begin_record(log, stack, IMAGE, len(symmetry), 0)
            for word in symmetry:
                add_word(log, word)
            return True
    return False


@inlined
def _image_is_earlier(stack: Stack, labels: Ints, symmetry: Ints) -> bool:
    for depth in range(stack.counts[DEPTH]):
        position, label = stack.steps[depth, POSITION], stack.steps[depth, LABEL]
        image = _image_at(labels, symmetry, position)
        if stack.steps[depth, SPLIT] == BY_LABEL:
            for other in range(position):
                if _image_at(labels, symmetry, other) == label and _was_free(stack, other, depth):
                    return True
        elif FREE < image < label:
            return True
        if image != label:
            return False
    return False


@inlined
def _image_at(labels: Ints, symmetry: Ints, position: int) -> int:
    label = labels[symmetry[position]]
    return FREE if label == FREE else int(symmetry[len(labels) + label])


@inlined
def _was_free(stack: Stack, position: int, depth: int) -> bool:
    free = True
    for level in range(depth):
        free &= stack.steps[level, POSITION] != position
    return free
