"""What nodes leave to their descendants, on whichever thread those are taken up."""

import threading
from collections import OrderedDict
from typing import Any, NamedTuple

from ..engine import Path

MOST_BYTES = 2**27  # small beside what one thread's relaxation takes at the largest sizes
LEAST_BYTES = 30_000  # counted for each, which keeps their number to a few queues' worth


class _Entry(NamedTuple):
    start: Any
    cutoff: float
    size: int


class WarmStarts:
    """Forgets those that were used longest ago. A node that finds none only takes longer."""

    def __init__(self) -> None:
        self._lock, self._bytes = threading.Lock(), 0
        self._kept: OrderedDict[Path, _Entry] = OrderedDict()

    def leave(self, path: Path, start: Any, cutoff: float, size: int) -> None:
        """For the nodes whose paths begin with this one, at or under this cutoff."""
        entry = _Entry(start, cutoff, max(size, LEAST_BYTES))
        with self._lock:
            self._bytes += entry.size - self._kept.pop(path, entry._replace(size=0)).size
            self._kept[path] = entry
            while self._bytes > MOST_BYTES:
                self._bytes -= self._kept.popitem(last=False)[1].size

    def nearest(self, path: Path, cutoff: float) -> Any:
        """None if there is none."""
        with self._lock:
            for depth in range(len(path), -1, -1) if self._kept else ():
                entry = self._kept.get(path[:depth])
                if entry is not None and cutoff <= entry.cutoff:
                    self._kept.move_to_end(path[:depth])
                    return entry.start
        return None
