"""What traversals share between threads."""

import pytest

from permopt_models.transposition.tree import warm_starts
from permopt_models.transposition.tree.shared_work import SharedWork


def test_work_that_failed_on_one_thread_is_begun_again_by_the_next():
    """The others once spun for ever on the spent generator."""
    failures = [MemoryError()]

    def steps():
        yield 1.0
        if failures:
            raise failures.pop()
        return "done"

    shared = SharedWork(steps)
    with pytest.raises(MemoryError):
        list(shared.wait())
    assert [shared.step(), shared.step(), shared.result] == [1.0, 0.0, "done"]


def test_a_warm_start_serves_only_descendants_under_its_cutoff_and_is_forgotten(monkeypatch):
    monkeypatch.setattr(warm_starts, "MOST_BYTES", 150_000)
    kept, child = warm_starts.WarmStarts(), ((0, 1), (2, 3))
    kept.leave(child[:1], "parent's", 5.0, 100_000)
    assert kept.nearest(child, 5.0) == "parent's"
    assert kept.nearest(child, 6.0) is None
    assert kept.nearest(child[::-1], 5.0) is None
    kept.leave(child[1:], "other's", 5.0, 100_000)
    assert kept.nearest(child, 5.0) is None
