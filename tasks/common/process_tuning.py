"""Settings of the interpreter that suit a close: many imports, threads and large arrays."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from runoff.threads import cores

_M_TRIM_THRESHOLD, _M_MMAP_MAX, _M_ARENA_MAX = -1, -4, -8


def tune_process() -> None:
    # At Python's default, collecting garbage takes a quarter of the time of the imports.
    gc.set_threshold(100_000)
    # A thread back from numpy waits this long for one in Python. At 5 ms, a core often stands idle.
    sys.setswitchinterval(0.0002)
    _keep_freed_memory()


@contextmanager
def lasting() -> Iterator[None]:
    """For imports, whose objects all last: looking for garbage among them takes a tenth more."""
    modules = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules:
            gc.freeze()
        gc.enable()


def _keep_freed_memory() -> None:
    """glibc hands each large array back to the system, which must clear it again for the next."""
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        # Fewer heaps reuse more, but many threads would queue for a single one.
        option(_M_ARENA_MAX, max(cores() // 2, 1))
        option(_M_MMAP_MAX, 0)
        option(_M_TRIM_THRESHOLD, 512 << 20)
