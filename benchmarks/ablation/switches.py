"""Turns off one part of the solver at a time, from outside, and measures what is lost.

Each file `*_switches.py` beside this one lists its `SWITCHES`. A patch reaches only what Python
reads: a constant that a kernel reads is compiled in.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from fnmatch import fnmatch
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from .runs import Case, run
from .scores import score, table_head, table_row


class Switch(NamedTuple):
    name: str
    off: Callable[[], AbstractContextManager[object]]
    cases: list[Case]  # those on which the part runs, the likeliest to need it among them
    within: Callable[[], AbstractContextManager[object]] = nullcontext  # for both sides


def switches_named(patterns: Sequence[str]) -> list[Switch]:
    files = sorted(Path(__file__).parent.glob("*_switches.py"))
    known = [
        each for file in files for each in import_module(f".{file.stem}", __package__).SWITCHES
    ]
    return [each for each in known if any(fnmatch(each.name, pattern) for pattern in patterns)]


def ablation_table(switches: Sequence[Switch], seeds: range) -> Iterator[str]:
    with_everything = cache(lambda case, seed, _within: run(case, seed))
    yield table_head("Part", "Instance", "With it", "Without", "Times as long without")
    for switch in switches:
        for case in switch.cases:
            on, off = [], []
            for seed in seeds:
                with switch.within():
                    on.append(with_everything(case, seed, switch.within))
                    with switch.off():
                        off.append(run(case, seed))
            yield table_row(switch.name, case.instance, *score(case, on, off))
