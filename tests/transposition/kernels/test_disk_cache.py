"""The kernel cache relies on Numba's internals, so each promise is checked on real processes."""

import compileall
import os
import shutil
import subprocess
import sys

import pytest

from permopt_models.transposition.kernels import portable
from support.data import ROOT

CALLEE = """
from ..limits import FACTOR
from .kernels.jit import subroutine
@subroutine
def number():
    return {} * FACTOR
"""
CALLER = """
from collections import namedtuple
from .callee import number
from .kernels.jit import kernel
State = namedtuple("State", "start")
@kernel
def add(state):
    return state.start + number()
def ask():
    print(add(State(0)), "loaded" if add.stats.cache_hits else "compiled")
"""
ASK = "from toy.solver.caller import ask; ask()"
# Unlike a file's permissions, these stop root too.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)); "
READ_ONLY = "import tempfile; tempfile.TemporaryFile = lambda dir: open(dir, 'w'); "


class Toy:
    """A package laid out like ours, with one kernel."""

    def __init__(self, root):
        self.root, self.folder = root, root / "toy/solver"
        kernels = ROOT / "permopt_models/transposition/kernels"
        shutil.copytree(kernels, self.folder / "kernels", ignore=shutil.ignore_patterns("__py*"))
        self.write("../limits.py", "FACTOR = 1")
        self.write("caller.py", CALLER)
        self.write("callee.py", CALLEE.format(1))

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def files(self):
        return list(self.folder.glob("kernels/__pycache__/nbc/*"))

    def ask(self, before="", **environment):
        inherited = {key: value for key, value in os.environ.items() if "NUMBA" not in key}
        done = subprocess.run(
            [sys.executable, "-B", "-c", before + ASK],
            cwd=self.root, env=inherited | environment, capture_output=True, text=True, check=False,
        )  # fmt: skip
        assert done.returncode == 0, done.stderr
        self.warnings = done.stderr
        return done.stdout.strip()


@pytest.fixture(scope="module")
def compiled_once(tmp_path_factory):
    toy = Toy(tmp_path_factory.mktemp("toy"))
    assert toy.ask() == "1 compiled"
    return toy


@pytest.fixture
def toy(compiled_once, tmp_path):
    toy = Toy(tmp_path)
    shutil.copytree(*(each.folder / "kernels/__pycache__" for each in (compiled_once, toy)))
    return toy


def test_a_change_in_another_file_is_compiled_again(toy):
    toy.write("callee.py", CALLEE.format(2))
    assert toy.ask() == "2 compiled"
    toy.write("../limits.py", "FACTOR = 3")
    assert toy.ask() == "6 compiled"


def test_a_change_beside_the_kernel_is_not_compiled_again(toy):
    toy.write("caller.py", f"# A comment.\n{CALLER}\ndef other(): pass")
    assert toy.ask() == "1 loaded"


def test_fields_that_change_places_are_compiled_again(toy):
    for fields, answer in (("start other", "1 compiled"), ("other start", "6 compiled")):
        toy.write("caller.py", CALLER.replace('"start"', repr(fields)).replace("(0)", "(0, 5)"))
        assert toy.ask() == answer


def test_an_upgrade_may_rename_a_state_tuple_and_its_old_files_go(toy):
    os.utime(toy.files()[0], (0, 0))
    toy.write("caller.py", CALLER.replace("State", "Renamed").replace("+ number", "+ 0 + number"))
    assert toy.ask() == "1 compiled"
    assert len(toy.files()) == 1


def test_a_failed_save_is_a_warning_and_the_old_kernel_never_runs(toy):
    toy.write("callee.py", CALLEE.format(2))
    assert toy.ask(FULL_DISK) == "2 compiled"
    assert "Could not save" in toy.warnings
    assert len(toy.files()) == 1
    assert toy.ask() == "2 compiled"


def test_a_damaged_file_is_a_miss_and_is_mended(toy):
    (file,) = toy.files()
    whole = file.read_bytes()
    code = whole.index(b"\x7fELF") + 70 if b"\x7fELF" in whole else 200
    for damaged in (b"", whole[:code] + bytes(50) + whole[code + 50 :]):
        file.write_bytes(damaged)
        assert toy.ask() == "1 compiled"
    assert toy.ask() == "1 loaded"


def test_a_read_only_image_uses_the_kernels_that_it_holds(toy):
    assert (toy.ask(READ_ONLY), toy.warnings) == ("1 loaded", "")
    toy.write("callee.py", CALLEE.format(2))
    assert toy.ask(READ_ONLY) == "2 compiled"
    assert "NUMBA_CACHE_DIR" in toy.warnings


def test_bounds_checks_do_not_get_the_unchecked_kernel(toy):
    assert toy.ask(NUMBA_BOUNDSCHECK="1") == "1 compiled"


def test_portable_code_runs_only_where_it_fits(tmp_path):
    toy = Toy(tmp_path)
    assert toy.ask(**portable.ENVIRONMENT) == "1 compiled"
    toy.files()[0].parent.rename(toy.folder / "kernels/portable_code")
    assert toy.ask() == ("1 loaded" if portable.runs_here() else "1 compiled")
    assert toy.ask("import numba; numba.__version__ += '.1'; ") == "1 compiled"
    if portable.LEVEL == "x86-64-v3":
        no_features = "import toy.solver.kernels.portable as p; p._X86_64_V3 += ('none',); "
        assert toy.ask(no_features) == "1 compiled"


def test_bytecode_alone_is_enough(toy):
    compileall.compile_dir(toy.root, legacy=True, quiet=1)
    for source in toy.root.rglob("*.py"):
        source.unlink()
    assert toy.ask() == "1 loaded"


def test_kernels_still_run_if_numbas_private_names_move(toy):
    moved = (
        "from numba.core import compiler, cpu; del compiler.CompileResult._rebuild; "
        "from toy.solver.kernels import jit; jit._GONE = jit._OPTIONS; jit.can_stand_in = False; "
    )
    assert toy.ask(moved) == "1 compiled"
