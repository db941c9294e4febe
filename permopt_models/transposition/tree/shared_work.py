"""Work that all traversals wait for. It is done once, in steps, by whichever threads need it."""

import threading
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

T = TypeVar("T")


class SharedWork(Generic[T]):
    def __init__(self, steps: Callable[[], Generator[float, None, T]]) -> None:
        """The steps yield their work, and return the result."""
        self._new_steps, self._steps, self._lock = steps, steps(), threading.Lock()
        self.result: T | None = None

    def step(self) -> float:
        """Returns the work done."""
        with self._lock:
            try:
                return next(self._steps) if self.result is None else 0.0
            except StopIteration as end:
                self.result = end.value
                return 0.0
            except BaseException:  # the steps are spent, and other threads would wait for ever
                self._steps = self._new_steps()
                raise

    def wait(self) -> Generator[float, None, T]:
        while self.result is None:
            yield self.step()
        return self.result
