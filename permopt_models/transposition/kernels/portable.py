"""The level of processor for machine code that is compiled on one machine and run on others."""

import platform
from functools import cache
from pathlib import Path

import numba
from llvmlite import binding

IN_THE_WHEEL = Path(__file__).parent / "portable_code"

_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
# x86-64-v3 is Intel's from 2013 and AMD's from 2015. Every 64-bit ARM has vectors.
LEVEL = "x86-64-v3" if _IS_X86 else "generic"
_X86_64_V3 = (
    "avx", "avx2", "bmi", "bmi2", "cx16", "f16c", "fma", "lzcnt", "movbe", "popcnt", "sahf", "sse3",
    "sse4.1", "sse4.2", "ssse3", "xsave",
)  # fmt: skip
# With these in its environment, Numba compiles for that level.
ENVIRONMENT = {"NUMBA_CPU_NAME": LEVEL, "NUMBA_CPU_FEATURES": ""}


@cache
def runs_here() -> bool:
    """Also false if the user has told Numba which instructions to use."""
    config = numba.config
    if config.CPU_NAME or config.CPU_FEATURES is not None or (_IS_X86 and not config.ENABLE_AVX):
        return False
    try:
        features = binding.get_host_cpu_features()
    except RuntimeError:
        features = {}
    return not _IS_X86 or all(features.get(name) for name in _X86_64_V3)
