"""Whether equations have a solution in integers of any size: divisibility and parity."""

from collections.abc import Iterable, Sequence


def is_whole_combination(columns: Iterable[Sequence[int]], target: Sequence[int]) -> bool:
    """Whether whole multiples of the columns sum to the target, by Hermite's reduction."""
    basis: dict[int, list[int]] = {}  # by the index of its first entry that is not zero
    for column in columns:
        vector = list(column)
        for index in range(len(vector)):
            if vector[index] and index not in basis:
                basis[index] = vector
                break
            while vector[index]:  # Euclid's algorithm, on whole vectors
                pivot = basis[index]
                basis[index], vector = vector, _less(pivot, vector, pivot[index] // vector[index])
    rest = list(target)
    for index in sorted(basis):
        rest = _less(rest, basis[index], rest[index] // basis[index][index])
    return not any(rest)


def _less(vector: list[int], other: list[int], times: int) -> list[int]:
    return [a - times * b for a, b in zip(vector, other, strict=True)]
