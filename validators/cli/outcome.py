"""What `crosscheck` and `bench` both tell: verdicts, conflicts, and how to replay them."""

import logging
import re
import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from permopt_models.cli.common import ExitCode
from permopt_models.formats import write
from permopt_models.text.escaping import for_terminal

from ..any_model import relaxed
from ..comparison import Comparison, Verdict
from ..runner.job import Settings
from ..sources import Source
from ..text import counted

REPLAY = "disagreement; replay it with: %s"

logger = logging.getLogger("permopt")


def verdict_counts(comparisons: Sequence[Comparison]) -> dict[str, int]:
    counts = Counter(comparison.verdict for comparison in comparisons)
    return {verdict.value: counts[verdict] for verdict in Verdict}


def print_verdicts(comparisons: Sequence[Comparison]) -> None:
    for comparison in comparisons:
        for note in comparison.notes:
            print(for_terminal(f"{comparison.instance.name}: {note}"))
    counts = ", ".join(f"{count} {name}" for name, count in verdict_counts(comparisons).items())
    failures = Counter(run.status for c in comparisons for run in c.runs if run.failed)
    failed = "".join(
        f"; {counted(n, 'job')} {why.replace('_', ' ')}" for why, n in failures.items()
    )
    print(f"{counted(len(comparisons), 'instance')}: {counts}{failed}")


def save_disagreements(
    sources: Sequence[Source], comparisons: Sequence[Comparison], settings: Settings, folder: Path
) -> None:
    for source, comparison in zip(sources, comparisons, strict=True):
        if comparison.verdict is not Verdict.DISAGREE:
            continue
        if source.is_translated:  # only the file itself has the rows as they were written
            logger.warning(REPLAY, _replay(source.files[0], comparison, settings))
            continue
        # With the digest in its name, a file can only ever replace its own model.
        name = re.sub(r"[^\w-]", "_", source.instance.name)[-40:]
        path = folder / f"{name}-{source.instance.digest[:8]}.json"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write(relaxed(source.load()), path)
        except OSError as error:
            logger.warning("the model that shows a disagreement could not be saved: %s", error)
        else:
            logger.warning(REPLAY, _replay(path, comparison, settings))


def exit_code(comparisons: Sequence[Comparison]) -> ExitCode:
    if any(comparison.verdict is Verdict.DISAGREE for comparison in comparisons):
        return ExitCode.FAILED
    runs = [run for comparison in comparisons for run in comparison.runs]
    answered = any(run.claims_proof or run.x is not None for run in runs)
    return ExitCode.OK if answered else ExitCode.NOTHING_FOUND


def _replay(path: Path, comparison: Comparison, settings: Settings) -> str:
    methods = dict.fromkeys(run.method for run in comparison.runs)
    seeds = dict.fromkeys(str(run.seed) for run in comparison.runs)
    limits = ["--time-limit", f"{settings.time_limit:g}", "--threads", str(settings.threads)]
    command = ["crosscheck"] if settings.prove else ["bench", "--no-prove"]
    return shlex.join(
        ["permopt", *command, str(path), "--methods", *methods, "--seeds", *seeds, *limits]
    )
