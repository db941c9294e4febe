"""`permopt compile`: compiles every kernel now, so that no solve has to."""

import argparse
import logging

from ..errors import InputError
from ..text.escaping import for_terminal
from . import common

EXAMPLES = """\
examples:
  permopt compile
  permopt compile --portable
  NUMBA_CACHE_DIR=/shared/kernels permopt compile
"""
NOTICE = "Compiling every part of the solver. This takes several minutes of CPU."


def register(subparsers: common.Subparsers) -> None:
    parser = subparsers.add_parser(
        "compile",
        help="compile the solver ahead of its first use",
        description="Compile all of the solver for this processor, and save it. Otherwise the\n"
        "first solve of each kind of model compiles what it needs. For images and clusters.",
        epilog=EXAMPLES,
    )
    parser.add_argument(
        "--portable",
        action="store_true",
        help="compile for any recent processor of this family, as an image needs",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    import numba

    from ..transposition.kernels import catalog, compilation, portable
    from ..transposition.kernels.cache_folders import writable_folder
    from ..transposition.kernels.compile_processes import CompileProcesses

    if numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT: is set, so nothing can be compiled")
    if writable_folder() is None:
        raise OSError("no cache folder can be written to; set NUMBA_CACHE_DIR")
    if not compilation.can_compile_aside():
        raise OSError(f"kernels cannot be saved with Numba {numba.__version__} and this Python")
    logging.getLogger("permopt").warning(NOTICE)
    processes = CompileProcesses(portable.ENVIRONMENT if args.portable else None)
    for ended in processes.submit(catalog.all_warm_ups()):
        while not (processes.failures or ended.wait(compilation.POLL_SECONDS)):
            pass
        if processes.failures:
            processes.close()
            raise OSError(f"the compiled solver is not saved: {processes.failures[0]}")
    level = f" for {portable.LEVEL} processors" if args.portable else ""
    print(f"The solver is compiled{level}, and saved in {for_terminal(str(writable_folder()))}.")
    return common.ExitCode.OK
