"""`balance`: from a table of blades to the slot for each."""

from typing import Any

from ...errors import InputError
from ..common.answer import Answer
from ..common.job import Job, python_call
from ..common.options import require_count, require_finite
from .fewest import fewest_moves
from .plans import Planner
from .reading import RotorFile
from .report import fewest_answer, least_answer


@python_call
def balance(
    data: Any,
    *,
    tolerance: float | None = None,
    max_moves: int | None = None,
    disk: tuple[float, float] | None = None,
    angles: Any = None,
    lock: Any = (),
    spare: Any = (),
    remove: Any = (),
    column: Any = None,
    label: Any = None,
    tangential: Any = None,
    radius: Any = None,
    slots: Any = None,
    locks: Any = None,
    **options: Any,
) -> Answer:
    """Arrange the blades of a rotor for the least unbalance, or with the fewest moves.

    Parameters
    ----------
    data
        A path, DataFrame, Series or list of masses, with one blade a row.
    tolerance
        Move the fewest blades that bring the residual down to this.
    max_moves
        Move at most so many blades.
    disk
        The unbalance without blades: its size, in the unit of the masses, and its angle.
        By default that of a written plan, or none.
    angles
        The slots' angles in degrees, their column, or "even".
    lock
        The names of blades that stay, or `{name: slot}`.
    spare, remove
        The names of blades that are not in the rotor but may go in, and that must come out.
    column, label, tangential, radius, slots, locks, **options
        The options of `permopt balance`.

    Returns
    -------
    Answer
        With `residual`, `moved`, `moves` and `slots`.
    """
    require_finite("--tolerance", tolerance, least=0)
    require_count("--max-moves", max_moves)
    job = Job(data, **options)
    file = RotorFile(
        column, label, tangential, radius, slots, angles, locks, lock, spare, remove, disk
    )
    planner = Planner(job, job.read(file))
    if tolerance is None:
        return least_answer(planner, planner.least_residual(max_moves))
    job.refuse_checkpoint("--tolerance")
    if job.gap or not job.prove:
        raise InputError(
            "--gap and --no-prove: do not apply with --tolerance, which says when to stop"
        )
    return fewest_answer(planner, fewest_moves(planner, tolerance, max_moves), tolerance, max_moves)
