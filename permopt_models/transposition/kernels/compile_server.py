"""What a compiling process runs. A line names a warm-up, or a kernel and its signature. The answer
is an empty line, or why the kernels are not saved. It leaves at an empty line, or when its parent
is gone."""

import gc
import os
import pickle
import sys
from contextlib import nullcontext, suppress
from importlib import import_module
from queue import SimpleQueue
from threading import Thread


def serve(niceness: int) -> None:
    gc.disable()  # it would take a sixth of the time, going through Numba's many objects
    with suppress(OSError, AttributeError):
        os.nice(niceness)
    requests: SimpleQueue[list[str]] = SimpleQueue()
    Thread(target=_listen, args=(requests,), daemon=True).start()
    answers, sys.stdout = sys.stdout, sys.stderr
    from . import disk_cache

    disk_cache.looks_elsewhere = False
    while True:
        module, name, *signature = requests.get()
        disk_cache.save_failures.clear()
        try:
            named = getattr(import_module(module), name)
            if signature:
                named.compile(pickle.loads(bytes.fromhex(signature[0])))
            else:
                named()
        except Exception as error:
            disk_cache.save_failures.append(repr(error))
        print(*"".join(disk_cache.save_failures[:1]).split(), file=answers, flush=True)


def _listen(requests: SimpleQueue[list[str]]) -> None:
    while words := sys.stdin.readline().split():
        requests.put(words)
    # Until the slow import is through, nothing can be half written.
    with getattr(sys.modules.get(f"{__package__}.disk_cache"), "writing", nullcontext()):
        os._exit(0)
