"""Where instances come from: files, folders and generated families."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from permopt_models import InputError
from permopt_models.formats import read
from permopt_models.formats.families import generate
from permopt_models.formats.matrix_market import read_matrix_market

from .any_model import Solvable
from .instance import Instance, describe
from .references import LIST_NAME, References, stem_of
from .runner.job import Job, Settings

if TYPE_CHECKING:
    from permopt_models.algebraic.program import Program

MODEL_SUFFIXES = (".json", ".dat", ".txt", ".mtx", ".lop", ".lp", ".mps", ".qplib")
GZIPPED = (".lp.gz", ".mps.gz", ".qplib.gz")
LARGEST_KEPT = 300  # a larger model is loaded again for its jobs, so that a library fits in memory

JobKey = tuple[str, str, int]  # instance, method, seed

logger = logging.getLogger("permopt")


@dataclass(frozen=True)
class Source:
    """An instance, how to get its model, and the seeds to run each method with."""

    instance: Instance
    load: Callable[[], Solvable]
    seeds: Sequence[int]
    files: Sequence[Path] = ()  # what it is read from, which no output may replace
    is_translated: bool = False  # from Pyomo, or from an LP, MPS or QPLIB file
    is_linear: bool = False  # then HiGHS can be given it as it is written
    written: "Program | None" = None  # of a Pyomo model; a file's model has its own

    def keys(self, methods: Iterable[str]) -> list[JobKey]:
        return [(self.instance.name, method, seed) for seed in self.seeds for method in methods]

    def jobs(
        self, methods: Sequence[str], settings: Settings, done: Container[JobKey] = ()
    ) -> list[Job]:
        keys = [key for key in self.keys(methods) if key not in done]
        if not keys:
            return []
        model = self.load()
        written = self.written or getattr(model, "program", None)
        return [Job(self.instance, model, key[1], key[2], settings, written) for key in keys]


@dataclass(frozen=True)
class Reading:
    """How to read files."""

    format: str | None = None
    k: int | None = None
    unweighted: bool = False

    def model(self, path: Path) -> Solvable:
        if self.unweighted and self.is_matrix(path):
            return read_matrix_market(path, unweighted=True)
        model: Any = read(path, self.format, self.k)
        if hasattr(model, "extraction") and model.extraction.single:  # which every method takes
            from permopt_models.algebraic.file_models import model_from

            model = model_from(model.program, model.extraction.single)
        solvable: Solvable = model
        return solvable

    def is_matrix(self, path: Path) -> bool:
        return self.format == "mtx" or (self.format is None and path.suffix.lower() == ".mtx")


def from_families(families: Iterable[tuple[str, int]], seeds: Sequence[int]) -> Iterator[Source]:
    """A seed picks the instance, and is also the methods' seed."""
    for family, n in dict.fromkeys(families):
        for seed in seeds:
            load = partial(generate, family, n, seed)
            model = load()
            yield Source(
                describe(model, f"{family}-{n}-{seed}", family), _kept(model, load), [seed]
            )


def from_paths(paths: Iterable[Path], reading: Reading, seeds: Sequence[int]) -> Iterator[Source]:
    """Every file is read here, so that a bad one shows before the first job."""
    files = _files(paths)
    stems, references = Counter(map(stem_of, files)), References(reading.k)
    for path, from_folder in files.items():
        try:
            model = reading.model(path)
        except InputError as error:
            if not from_folder:
                raise
            logger.warning("skipped %s", error)
            continue
        name = stem_of(path) if stems[stem_of(path)] == 1 else path.as_posix()
        reference = references.find(path, model, _weights_used(path, reading, model))
        instance = describe(model, name, path.absolute().parent.name, reference)
        inputs = path, path.with_suffix(".sln"), path.with_name(LIST_NAME)
        program, load = getattr(model, "program", None), _kept(model, partial(reading.model, path))
        yield Source(
            instance, load, seeds, inputs, bool(program), bool(program and program.is_linear)
        )


def _kept(model: Solvable, load: Callable[[], Solvable]) -> Callable[[], Solvable]:
    return (lambda: model) if model.n <= LARGEST_KEPT else load


def _files(paths: Iterable[Path]) -> dict[Path, bool]:
    """Each file once, and whether it was only found in a folder."""
    found: dict[Path, tuple[Path, bool]] = {}
    for path in paths:
        if not path.is_dir():
            found[path.resolve()] = path, False
            continue
        members = [member for member in path.iterdir() if _may_be_model(member)]
        if not members:
            raise InputError(f"{path}: holds no model files ({', '.join(MODEL_SUFFIXES)})")
        for member in sorted(members, key=_natural_order):
            found.setdefault(member.resolve(), (member, True))
    return dict(found.values())


def _may_be_model(path: Path) -> bool:
    is_named = path.suffix.lower() in MODEL_SUFFIXES or path.name.lower().endswith(GZIPPED)
    return is_named and not path.name.startswith(".") and path.is_file()


def _natural_order(path: Path) -> list[str]:
    """Puts nug8 before nug12."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name)]


def _weights_used(path: Path, reading: Reading, model: Solvable) -> bool | None:
    """Whether the model has the file's weights; None if that makes no difference."""
    if not reading.is_matrix(path):
        return None
    try:
        other = read_matrix_market(path, unweighted=not reading.unweighted)
    except InputError:
        return None  # only the pattern can be read
    same = describe(other, "").digest == describe(model, "").digest
    return None if same else not reading.unweighted
