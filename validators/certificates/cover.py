"""Follows the tree, and so checks that its leaves cover all points.

Call a best feasible point *wanted* if its value is at most the limit: the claim is that none is.
Order the points by the child that they take at each node, lowest position or label first. At all
times, the first wanted point lies in an open node and uses only the pairs allowed there. So if no
node stays open, no point is wanted.
"""

from functools import lru_cache, partial

import numpy as np

from permopt_models.models.arrays import Ints
from permopt_models.models.certificate_format import BY_LABEL, BY_POSITION, LEAF, Rule

from ..checker import check
from ..text import show_number
from .form import FREE, Allowed, Form, Node
from .images import image_is_earlier, is_symmetry
from .reading import Path, Record, Rejected

MOST_OPEN_BYTES, BYTES_OF_AN_ENTRY, CACHED_SYMMETRIES = 2**30, 600, 1024


class Cover:
    def __init__(self, form: Form, limit: int | None) -> None:
        """With no limit, the claim is that no point is feasible."""
        self._form, self._limit = form, limit
        self._is_symmetry = lru_cache(CACHED_SYMMETRIES)(partial(is_symmetry, form))
        allowed = form.model.allowed
        self._most_open = MOST_OPEN_BYTES // (allowed.size + 8 * len(allowed) + BYTES_OF_AN_ENTRY)
        self._open: dict[Path, Allowed] = {}
        self._known_steps: dict[tuple[int, ...], tuple[int, ...]] = {}
        self.nodes = 0
        limited = [row for row in form.rows if row.lower is not None and row.upper is not None]
        if all(row.lower <= row.upper for row in limited):  # type: ignore[operator]
            self._add((), allowed, np.count_nonzero(form.counts) == 1)

    def begin_again(self) -> None:
        """As the solver does for a finer tolerance, unless the claim is shown already."""
        if self._open:
            self._open = {(): self._form.model.allowed}

    def apply(self, record: Record) -> None:
        """Replaces the record's node by those of its children that the evidence leaves."""
        try:
            if record.path in self._open:
                self._replace(record)
            elif children := self._open_children(record):
                self._tighten(record, children)
        except Rejected as fault:
            raise Rejected(f"{self._name(record.path)} fails: {fault}") from None
        if len(self._open) > self._most_open:
            raise Rejected(f"the nodes open at once are past the size limit of {self._most_open:,}")

    def require_closed(self) -> None:
        if self._open:
            others = f", nor {len(self._open) - 1:,} more" if len(self._open) > 1 else ""
            raise Rejected(f"no evidence closes {self._name(next(iter(self._open)))}{others}")

    def _replace(self, record: Record) -> None:
        form, path = self._form, record.path
        inherited = self._open.pop(path)
        if record.rule == Rule.IMAGE:
            n, self.nodes = form.model.n, self.nodes + 1
            if not self._is_symmetry(tuple(record.words)):
                raise Rejected("its symmetry is none of the model's")
            if not image_is_earlier(path, record.words[:n], record.words[n:]):
                raise Rejected("its image does not come earlier in the tree")
            return
        node = self._node(path, inherited.copy())
        steps = self._steps(node, record)
        is_closed = form.closes(node, record, self._limit)
        self.nodes += is_closed or record.split != LEAF
        if is_closed:
            return
        # Each record has steps of its own. Open paths share theirs, and so take 8 bytes a step.
        path = tuple(map(self._known_steps.setdefault, path, path))
        if record.split == LEAF:
            self._open[path] = node.allowed
        kinds = np.count_nonzero(node.room)
        for position, label in steps:
            if node.allowed[position, label]:
                is_point = len(node.free) == 1 or kinds - (node.room[label] == 1) == 1
                self._add((*path, (record.split, position, label)), node.allowed, is_point)

    def _open_children(self, record: Record) -> list[Path]:
        """Of a node that was split before. A stronger bound may have come later."""
        if record.rule not in (Rule.DIAGONAL, Rule.COUNTING):
            return []
        split, line, (n, labels) = record.split, record.line, self._form.model.allowed.shape
        pairs = (
            [(i, line) for i in range(n)]
            if split == BY_LABEL
            else [(line, k) for k in range(labels)]
        )
        return [path for pair in pairs if (path := (*record.path, (split, *pair))) in self._open]

    def _tighten(self, record: Record, children: list[Path]) -> None:
        """The evidence is applied to the pairs that any of them allows."""
        allowed = np.logical_or.reduce([self._open[path] for path in children])
        node = self._node(record.path, allowed)
        is_closed = self._form.closes(node, record, self._limit)
        for path in children:
            if is_closed or not node.allowed[path[-1][1:]]:
                del self._open[path]
            else:
                self._open[path] = self._open[path] & node.allowed

    def _steps(self, node: Node, record: Record) -> list[tuple[int, int]]:
        """Pairs of which every point of the node has one."""
        line, free = record.line, node.free.tolist()
        if record.split == LEAF:
            return []
        if record.split == BY_POSITION and line in free:
            return [(line, label) for label in node.room.nonzero()[0].tolist()]
        must_be_used = line < len(node.room) and node.room[line] and node.room.sum() == len(free)
        if record.split == BY_LABEL and must_be_used:
            return [(position, line) for position in free]
        raise Rejected("its children do not cover it")

    def _node(self, path: Path, allowed: Allowed) -> Node:
        labels = self._labels(path)
        if path and path[-1][0] == BY_LABEL:  # a point belongs to its first position with the label
            _, position, label = path[-1]
            allowed[:position, label] = False
        return Node(labels, (labels == FREE).nonzero()[0], self._room(labels), allowed)

    def _add(self, path: Path, allowed: Allowed, is_point: bool) -> None:
        if not is_point:
            self._open[path] = allowed
            return
        form, labels = self._form, self._labels(path)
        labels[labels == FREE] = self._room(labels).argmax()
        if self._limit is not None and form.value(labels) > self._limit:
            return
        x = form.meanings[labels]
        if form.may_meet_rows(labels) and (found := check(form.model, x)):
            value = show_number(found.objective, 17)
            raise Rejected(f"the claim is false, as x = {x.tolist()} is feasible and gives {value}")

    def _labels(self, path: Path) -> Ints:
        labels = [FREE] * self._form.model.n
        for _, position, label in path:
            labels[position] = label
        return np.array(labels)

    def _room(self, labels: Ints) -> Ints:
        counts = self._form.counts
        return counts - np.bincount(labels - FREE, minlength=len(counts) + 1)[1:]

    def _name(self, path: Path) -> str:
        pairs = [f"x[{position}] = {self._form.meanings[label]}" for _, position, label in path]
        return f"the node with {', '.join(pairs)}" if path else "the root"
