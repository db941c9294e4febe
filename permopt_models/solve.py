"""`solve`, for our own models and for Pyomo's."""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .methods import require_method, solve_model
from .result import Result


def solve(
    model: Any,
    method: str = "transposition",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    gap: float = 0.0,
    prove: bool = True,
    start: ArrayLike | None = None,
    callback: Callable[[Result], object] | None = None,
    progress: bool | Callable[[Result], object] = False,
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    solutions: int = 1,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Solve a `Model`, an `AssignmentModel` or a Pyomo model.

    Parameters
    ----------
    model
        A Pyomo model also gets the solution loaded into its variables.
    method
        "transposition"; "auto", in which HiGHS joins it on the models that suit a MIP solver;
        "transposition-paper", "enumerate", "highs", "cpsat", "scip", "gurobi" or "cplex".
    time_limit
        Seconds, not counting compilation. None runs until the answer is proven.
    threads
        None uses every core.
    seed
        On one thread, a run that no time limit cuts short is repeatable.
    gap
        Stop once `result.gap` is at most this.
    prove
        False spends the time limit on the search alone; without a limit, the search ends when it
        has long stopped improving.
    start
        A point to search from, in the form of `result.x`.
    callback
        Called with a `Result` for each better solution. Return True to stop.
    progress
        True shows the best value, bound, gap, nodes and time on stderr. A function is called with
        a `Result` every 2 s instead, from another thread.
    checkpoint
        A file to save the proof in as it goes, and to resume from if it exists.
    client
        A `distributed.Client` whose workers do the work.
    solutions
        How many of the best distinct points to list in `result.solutions`. `optimal` then proves
        the whole list.
    certificate
        A file to write the proof to, for `permopt_validators.check_certificate`. The solver then
        uses only rules that the checker verifies.

    Returns
    -------
    Result
        Ctrl-C also returns one, with the best solution so far.

    Raises
    ------
    InputError
        For a bad argument, or a model past the method's limits.
    """
    require_method(method)
    solve_with_options = partial(
        solve_model, method=method, time_limit=time_limit, threads=threads, seed=seed, gap=gap,
        prove=prove, start=start, callback=callback, progress=progress, checkpoint=checkpoint,
        client=client, solutions=solutions, certificate=certificate, advises=True,
    )  # fmt: skip
    if not is_pyomo_model(model) and (hasattr(model, "program") or hasattr(model, "relaxed")):
        from .algebraic.solving.entry import solve_translated

        return solve_translated(model, solve_with_options)
    if not is_pyomo_model(model):
        return solve_with_options(model)
    from .plugin.bridge import solve_and_load  # Pyomo is slow to import

    return solve_and_load(model, solve_with_options)


def is_pyomo_model(model: object) -> bool:
    blocks = sys.modules.get("pyomo.core.base.block")
    return blocks is not None and isinstance(model, blocks.BlockData)
