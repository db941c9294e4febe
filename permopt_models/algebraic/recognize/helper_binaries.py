"""Tells the binaries that only stand for a function of two others from those that are chosen.

A wrong guess costs time, and never the optimum: what a helper stands for is worked out later.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Set

from ..algebra import Algebra
from ..polynomial import Polynomial

# A `Var` may hold both kinds, as in a model that a program wrote. But where fewer than this share
# of it look like helpers, they do so by chance, and the user expects them in `result.x`.
LEAST_SHARE_OF_A_VAR = 1 / 3


class HelperBinaries:
    def __init__(self, algebra: Algebra, binaries: list[int]) -> None:
        self._algebra, self._binaries = algebra, binaries
        self._partners: dict[int, set[int]] = defaultdict(set)  # in rows on at most three binaries
        self._long: Counter[int] = Counter()
        self._opposed: Counter[int] = Counter()  # rows in which it is alone on its side
        known = set(binaries)
        for body in _bodies(algebra):
            atoms = (body.atoms() | algebra.symbols.arguments(body)) & known
            self._long.update(atoms if len(atoms) > 3 else ())
            for atom in atoms if len(atoms) <= 3 else ():
                self._partners[atom] |= atoms - {atom}
                signs = [body.linear.get(a, 0) * body.linear.get(atom, 0) for a in atoms - {atom}]
                self._opposed[atom] += max(signs, default=0) < 0

    def by_name(self) -> set[int]:
        """The `Var`s whose entries each share their short rows with two binaries of others."""
        family_of, members = self._algebra.symbols.family, defaultdict(list)
        for atom in self._binaries:
            members[family_of(atom)].append(atom)
        helpers: set[str | None] = set()
        for family in reversed(members):  # helpers are declared after what they stand for
            partners = [self._partners[atom] for atom in members[family]]
            met = {family_of(atom) for atoms in partners for atom in atoms}
            if max(map(len, partners)) == 2 and family not in met and helpers.isdisjoint(met):
                helpers.add(family)
        return {atom for family in helpers for atom in members[family]}

    def by_structure(self) -> set[int]:
        """Those with two partners that both look less like helpers. No name or order counts."""
        multiplied = self._algebra.objective.multiplied_atoms()

        def unlikeness(atom: int) -> tuple[int, ...]:
            partners = len(self._partners[atom])
            return atom in multiplied, partners, self._long[atom], -self._opposed[atom]

        return {
            atom
            for atom in self._binaries
            if len(self._partners[atom]) == 2 and self._opposed[atom] and atom not in multiplied
            if all(unlikeness(atom) < unlikeness(other) for other in self._partners[atom])
        }


def may_be_helpers(algebra: Algebra, atoms: Set[int]) -> bool:
    """Whether these binaries can be left out of the choice without surprising their author."""
    family_of = algebra.symbols.family
    free = (atom for atom, variable in algebra.countable.items() if not variable.fixed)
    sizes, left_out = Counter(map(family_of, free)), Counter(map(family_of, atoms))
    share = 1 if algebra.lists_solutions else LEAST_SHARE_OF_A_VAR
    return all(family is None or n >= share * sizes[family] for family, n in left_out.items())


def _bodies(algebra: Algebra) -> Iterator[Polynomial]:
    named = algebra.symbols.expanded_names()
    for row in algebra.rows + algebra.nonlinear_rows:
        yield row.body.substitute(named) if named else row.body
