"""Reads one generated table as its job does, and compares that with the clean table."""

import math
import shlex
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np

from permopt_models import InputError
from permopt_models.cli.dispatch import parser_for
from permopt_models.cli.explain import command_with
from permopt_models.cli.job_command import read_as_told
from permopt_models.models.arrays import dense
from permopt_models.tables.doubts import Doubt

from .clean import KINDS
from .habits import HABITS, Sheet
from .saving import Words, nonsense, save

RIGHT, ASKED, REFUSED, MISREAD = "right", "asked", "refused", "misread"
TOLD = "misread, with a notice of the guess"
_parser = cache(parser_for)


class Outcome(NamedTuple):
    verdict: str  # ASKED only if a printed command gives the clean table's question
    kind: str
    habits: list[str]
    argv: list[str]
    detail: str = ""


def outcome(seed: int, in_nonsense: bool, folder: Path, explain: bool = False) -> Outcome:
    """With `explain`, the command of --explain has to give the same question too."""
    rng = Random(seed)
    clean = rng.choice(KINDS)(rng)
    sheet, habits = Sheet.of(clean), [h for h, chance in HABITS.items() if rng.random() < chance]
    for habit in habits:
        habit(rng, sheet)
    words = nonsense(Random(seed)) if in_nonsense else str
    argv = [clean.command[0], str(save(rng, sheet, words, folder)), *clean.command[1:]]

    def ended(verdict: str, detail: str = "") -> Outcome:
        return Outcome(verdict, clean.kind, [habit.__name__ for habit in habits], argv, detail)

    def fault_of(options: dict[str, Any]) -> str:
        return difference(sheet, words, _read(shlex.split(command_with(argv, options))[1:])[0])

    try:
        read, reading = _read(argv)
    except Doubt as doubt:
        right = any(not fault_of(choice.options) for choice in doubt.choices)
        return ended(ASKED if right else REFUSED, str(doubt))
    except InputError as error:
        return ended(REFUSED, str(error))
    if fault := difference(sheet, words, read):
        guessed = any(" if " in note.text or "though" in note.text for note in reading.notes)
        return ended(TOLD if guessed else MISREAD, f"{fault}; {reading.in_a_line()}")
    if explain and (fault := fault_of(reading.stated())):
        return ended(MISREAD, f"with {reading.stated()}: {fault}")
    return ended(RIGHT)


def _read(argv: Sequence[str]) -> tuple[Any, Any]:
    return read_as_told(_parser(argv[0]).parse_args(argv))


def difference(sheet: Sheet, words: Words, read: Any) -> str:
    """What differs from the clean table's question, if anything does."""
    clean, numbered = sheet.clean, {}
    for heading, cells in zip(sheet.headings, sheet.columns, strict=True):
        if heading in ("ID", "Id") and not clean.is_list:  # which names the rows just as well
            numbered |= {str(x): words(row[0]) for x, row in zip(cells, clean.rows, strict=True)}
    got, truth = question(read, numbered), dict(clean.truth)
    truth["names"] = [words(name) for name in truth["names"]]
    if clean.is_list:
        got["names"], truth["names"] = sorted(got["names"]), sorted(truth["names"])
    if "pairs" in truth:
        truth["pairs"] = {frozenset(map(words, pair)): v for pair, v in truth["pairs"].items()}
    return next((key for key in truth if not _equal(got.get(key), truth[key])), "")


def question(read: Any, numbered: dict[str, str]) -> dict[str, Any]:
    """What a job has read, in the terms of `Clean.truth`."""

    def named(labels: list[str]) -> list[str]:
        return [numbered.get(label, label) for label in labels]

    if hasattr(read, "blades"):
        return {
            "names": named(read.blades),
            "masses": read.masses.tolist(),
            "locked": sorted(read.locked),
        }
    if hasattr(read, "compared"):
        return {"names": named(read.rows), "values": read.values.tolist()}
    if hasattr(read, "traits") and not read.likings:
        classes = [each.of_item for each in read.traits.categories]
        return {
            "names": named(read.labels),
            "measures": [measure.values.tolist() for measure in read.traits.measures],
            "classes": [[cells.index(cell) for cell in cells] for cells in classes],
        }
    costs = getattr(read, "costs", None)
    if hasattr(read, "likings"):
        liked, *avoided = read.likings.values()
        if avoided:  # no clean table has names to avoid
            return {"names": []}
        meaning, weights = (
            "distances" if liked.are_distances else "similarities",
            dense(liked.weights),
        )
    else:
        read = getattr(read, "pairs", read)
        meaning, weights = read.meaning, np.abs(dense(read.weights))  # seriate negates distances
    names, ends = named(read.labels), np.argwhere(np.triu(weights, 1)).tolist()
    pairs = {frozenset((names[i], names[j])): weights[i, j] for i, j in ends}
    return {
        "names": names,
        "meaning": meaning,
        "pairs": pairs,
        "costs": costs is None or list(costs),
    }


def _equal(got: Any, truth: Any) -> bool:
    if isinstance(truth, dict):
        return (
            got is not None
            and got.keys() == truth.keys()
            and all(_equal(got[k], truth[k]) for k in truth)
        )
    if isinstance(truth, list):
        return isinstance(got, list) and len(got) == len(truth) and all(map(_equal, got, truth))
    return bool(got == truth if isinstance(truth, str) else math.isclose(got, truth, rel_tol=1e-9))
