"""`cross_check`: solves a model with several methods, and compares their answers."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from typing import Any

from permopt_models import InputError, Model
from permopt_models.models.assignment_model import AnyModel

from .any_model import as_model
from .comparison import Comparison
from .instance import describe
from .runner import default_threads, run_jobs
from .runner.job import Job, Run, Settings
from .runner.methods import CERTIFIED, checked_methods
from .sources import JobKey, Source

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
        A `Model`, an `AssignmentModel` or a Pyomo model, which is left unchanged.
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
    checked = as_model(model)
    names = None if methods is None else checked_methods(methods)
    if client is not None and not hasattr(client, "scheduler_info"):
        raise InputError(f"client: expected a distributed.Client, got {client!r}")
    settings = Settings(time_limit, default_threads(client) if threads is None else threads)
    settings.options(seed)  # refuses a bad seed here, and not in each worker
    source = Source(describe(checked, "model"), lambda: checked, [int(seed)])
    names = names or default_methods(checked)
    chosen = with_certificate(names) if certify else names
    return compare([source], {"model": chosen}, settings, client)[0]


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
            source.instance, tuple(runs[key] for key in source.keys(methods[source.instance.name]))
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


def with_certificate(methods: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*methods, CERTIFIED]))
