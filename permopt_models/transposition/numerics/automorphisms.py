"""Finds permutations that leave a problem's data exactly as they are.

The search singles out one vertex after another and refines colours by hashing. Hashes only guide
it: a permutation is accepted after comparing the data themselves.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Array, Ints, Matrix

Hashes: TypeAlias = NDArray[np.uint64]

# Work is counted in matrix entries read; the default takes a few hundredths of a second.
DEFAULT_WORK = 3e7
_WORK_OF_A_CALL = 3e4  # a cost, not a choice: in the units that effort is counted in


def automorphisms(
    matrix: Matrix, colours: Array, limit: int, work: float = DEFAULT_WORK, first: int | None = None
) -> Ints:
    """Permutations p with `matrix[p][:, p] == matrix` and `colours[p] == colours`.

    Parameters
    ----------
    matrix
        Square, dense or CSR. It need not be symmetric.
    colours
        A number, or a row of numbers, for each vertex.
    limit
        The most permutations to return.
    work
        About how many entries the search may read.
    first
        Report only on this many vertices. Their colours must set them apart from the rest.

    Returns
    -------
    One permutation a row, the identity first. They are the whole group if `limit` and `work`
    suffice. Otherwise they are a part of it that need not be closed under composition.
    """
    search = _Search(matrix, colours.reshape(len(colours), -1), work)
    n = len(colours) if first is None else first
    return _products([generator[:n] for generator in search.generators()], n, limit)


def orbit(permutations: Ints, position: int) -> Ints:
    """Where products of the permutations can take the position."""
    reached = np.zeros(permutations.shape[1], dtype=bool)
    newest = np.array([position])
    while len(newest):
        reached[newest] = True
        images = permutations[:, newest]
        newest = np.unique(images[~reached[images]])
    return np.flatnonzero(reached)


class _Search:
    def __init__(self, matrix: Matrix, colours: Array, work: float) -> None:
        self.matrix, self.colours, self.work = matrix, colours, work
        self.n = len(colours)
        self.work_of_a_pass = _WORK_OF_A_CALL + 2 * matrix.size + 30 * self.n
        # The colourings met on singling out the vertices of `base` in turn.
        self.path: list[Hashes] = []
        self.base: list[int] = []

    def generators(self) -> list[Ints]:
        if 4 * self.work_of_a_pass > self.work:
            return []
        self._descend()
        found: list[Ints] = []
        for depth, vertex in reversed(list(enumerate(self.base))):
            colouring, known = self.path[depth], np.array([vertex])
            for image in np.flatnonzero(colouring == colouring[vertex]):
                if image in known or self.work <= 0:
                    continue
                mapping = self._mapping(depth + 1, self._singled_out(colouring, int(image)))
                if mapping is not None:
                    found.append(mapping)
                    known = orbit(np.array(found), vertex)
        return found

    def _descend(self) -> None:
        self.edges: Any = self.matrix.astype(np.float64)
        if isinstance(self.edges, np.ndarray):
            self.edges = _hashed(self.edges)
        else:
            self.edges.data = _hashed(self.edges.data)
        colouring = np.zeros(self.n, np.uint64)
        for column in _hashed(self.colours).T:
            colouring = _mixed(colouring) + column
        self.path.append(self._refined(colouring))
        reserve = self.work / 2
        while self.work > reserve:
            _, first, sizes = np.unique(self.path[-1], return_index=True, return_counts=True)
            if len(sizes) == self.n:
                return
            self.base.append(int(first[sizes.argmax()]))
            self.path.append(self._singled_out(self.path[-1], self.base[-1]))

    def _mapping(self, depth: int, colouring: Hashes) -> Ints | None:
        """An automorphism that takes `path[depth]` to the colouring."""
        source = self.path[depth]
        if not np.array_equal(np.sort(source), np.sort(colouring)):
            return None
        # Moving as little as possible settles interchangeable vertices without going deeper.
        guess, moved = np.arange(self.n), np.flatnonzero(source != colouring)
        guess[moved[np.argsort(source[moved])]] = moved[np.argsort(colouring[moved])]
        if self._preserves_data(guess):
            return guess
        if depth == len(self.base):
            return None
        for image in np.flatnonzero(colouring == source[self.base[depth]]):
            if self.work <= 0:
                break
            mapping = self._mapping(depth + 1, self._singled_out(colouring, int(image)))
            if mapping is not None:
                return mapping
        return None

    def _singled_out(self, colouring: Hashes, vertex: int) -> Hashes:
        return self._refined(colouring + (np.arange(self.n) == vertex))

    def _refined(self, colouring: Hashes) -> Hashes:
        """Tells vertices apart by their neighbours' colours, until that splits no more."""
        classes = len(set(colouring.tolist()))
        while classes < self.n and self.work > 0:
            self.work -= self.work_of_a_pass
            own = _mixed(colouring)
            colouring = _mixed(_mixed(own + self.edges @ own) + own @ self.edges)
            before, classes = classes, len(set(colouring.tolist()))
            if classes <= before:
                break
        return colouring

    def _preserves_data(self, p: Ints) -> bool:
        self.work -= 2 * self.work_of_a_pass
        differences: Any = self.matrix[p][:, p] != self.matrix
        return not differences.sum() and np.array_equal(self.colours[p], self.colours)


def _products(generators: list[Ints], n: int, limit: int) -> Ints:
    """The shortest products of the generators."""
    elements = [np.arange(n)]
    seen = {elements[0].tobytes()}
    factors = np.array(generators, dtype=np.int64).reshape(-1, n)
    for element in elements:
        for product in element[factors]:
            if len(elements) >= limit:
                return np.array(elements)
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                elements.append(product)
    return np.array(elements)


def _hashed(numbers: Array) -> Hashes:
    """Equal numbers get equal hashes, and both zeros get zero."""
    return _mixed(np.add(numbers, 0.0, dtype=np.float64).view(np.uint64))


def _mixed(z: Hashes) -> Hashes:
    z = (z ^ (z >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(29))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(32))
