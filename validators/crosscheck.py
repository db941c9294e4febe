"""`cross_check`: solves a model with several methods, and compares their answers."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from permopt_models import InputError, Model
from permopt_models.models.assignment_model import AnyModel

from .any_model import Solvable, extraction_of, relaxed, translated
from .checker import against_source, check
from .comparison import Comparison
from .instance import describe
from .runner import default_threads, run_jobs
from .runner.job import Job, Run, Settings
from .runner.methods import AS_WRITTEN, CERTIFIED, checked_methods
from .sources import JobKey, Source

if TYPE_CHECKING:
    from permopt_models.algebraic.program import Program
    from permopt_models.algebraic.translate.extraction import Extraction

DEFAULT_METHODS = ("transposition", "enumerate", "highs", "cpsat")
MOST_POINTS_TO_ENUMERATE = 10**6


def cross_check(
    model: Any,
    methods: Iterable[str] | None = None,
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    *,
    client: Any = None,
    certify: bool = False,
) -> Comparison:
    """Solve a model with several methods, check each answer exactly, and compare them.

    Each method runs in a process of its own. One that crashes, hangs, refuses the model or is not
    installed is reported as such, and the others still run.

    Parameters
    ----------
    model
        A `Model`, an `AssignmentModel` or a Pyomo model, which is left unchanged. A linear Pyomo
        model or file also goes to HiGHS as it is written, whatever the methods.
    methods
        Those of `solve`, "scipy", or "module:function" for a solver of your own. None takes
        "transposition", "highs", "cpsat", and "enumerate" if there are at most a million points.
    time_limit
        Seconds for each method.
    threads
        For each method. None uses every core.
    seed
        Passed to each method.
    client
        A `distributed.Client` whose workers run the methods.
    certify
        Also solve with a certificate, and count that as a proof once the checker accepts it.

    Returns
    -------
    Comparison
        Its `verdict` is "agree", "consistent" or "disagree". It prints as a table.
    """
    extraction = (
        None
        if isinstance(model, AnyModel) and not hasattr(model, "program")
        else extraction_of(model)
    )
    checked = model if extraction is None else translated(extraction)
    names = None if methods is None else checked_methods(methods)
    if client is not None and not hasattr(client, "scheduler_info"):
        raise InputError(f"client: expected a distributed.Client, got {client!r}")
    settings = Settings(time_limit, default_threads(client) if threads is None else threads)
    settings.options(seed)  # refuses a bad seed here, and not in each worker
    written = None if extraction is None else _as_written(model)
    source = Source(
        describe(checked, "model"), lambda: checked, [int(seed)], (), extraction is not None,
        is_linear=bool(written and written.is_linear), written=written,
    )  # fmt: skip
    found = compare([source], {"model": methods_for(source, names, certify)}, settings, client)[0]
    if extraction is None:
        return found
    return replace(found, runs=tuple(_held_against(extraction, checked, run) for run in found.runs))


def _as_written(model: Any) -> "Program | None":
    if not hasattr(model, "component_data_objects"):
        program: Program = model.program
        return program
    from permopt_models.plugin.as_written import linear_program

    return linear_program(model)


def _held_against(extraction: "Extraction", model: Solvable, run: Run) -> Run:
    """The user's own rows and objective at an answer to the translated model."""
    if run.x is None or run.exact_objective is None or run.method == AS_WRITTEN:
        return run
    faults = against_source(extraction, run.x, check(model, run.x)).faults
    return replace(run, faults=run.faults + faults, exact_objective=None) if faults else run


def compare(
    sources: Sequence[Source],
    methods: Mapping[str, Sequence[str]],
    settings: Settings,
    client: Any = None,
    on_run: Callable[[Job, Run], None] = lambda job, run: None,
) -> list[Comparison]:
    """Runs on each instance the methods listed under its name."""
    runs: dict[JobKey, Run] = {}
    jobs = (
        job for source in sources for job in source.jobs(methods[source.instance.name], settings)
    )
    with closing(run_jobs(jobs, client)) as outcomes:
        for job, run in outcomes:
            runs[job.instance.name, job.method, job.seed] = run
            on_run(job, run)
    return [
        Comparison(
            source.instance,
            tuple(runs[key] for key in source.keys(methods[source.instance.name])),
            source.is_translated,
        )
        for source in sources
    ]


def default_methods(model: AnyModel) -> tuple[str, ...]:
    if isinstance(model, Model):
        slots, repeats = model.n, list(Counter(model.values.tolist()).values())
    else:
        slots, repeats = model.sites, [model.sites - model.n]
    log_points = math.lgamma(slots + 1) - sum(math.lgamma(count + 1) for count in repeats)
    few = log_points <= math.log(MOST_POINTS_TO_ENUMERATE)
    return tuple(method for method in DEFAULT_METHODS if few or method != "enumerate")


def methods_for(source: Source, chosen: Sequence[str] | None, certify: bool) -> tuple[str, ...]:
    methods = chosen or default_methods(relaxed(source.load()))
    return tuple(
        dict.fromkeys([*methods, *[CERTIFIED] * certify, *[AS_WRITTEN] * source.is_linear])
    )
