"""A digest of any Python value, and of the program that will work on it."""

import hashlib
import os
import pickle
import platform
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import polars as pl

from tasks.common.plan import package_versions

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("flows", "runoff", "schemas", "tasks", "warehouse")
_PLAIN = {str, bytes, int, float, bool, type(None), tuple, list, dict}

Narrowing = Callable[[object], object | None]
"""Gives what stands in the digest for a part of the value, or None to take that part whole."""


def content_key(value: object, narrowed: Narrowing = lambda _: None) -> str:
    """It reads all that a worker would be sent of `value`, so no field can be forgotten."""
    digest = hashlib.sha256(program_key().encode())
    _Reader(digest.update, narrowed).dump(value)
    return digest.hexdigest()


@cache
def program_key() -> str:
    """The source counts as well as the version, which an edit leaves the same."""
    digest = hashlib.sha256(repr((package_versions(), platform.machine())).encode())
    for package in _PACKAGES:
        for folder, folders, files in os.walk(_ROOT / package):
            folders[:] = sorted(set(folders) - {"__pycache__"})
            for name in sorted(files):
                digest.update(name.encode() + Path(folder, name).read_bytes())
    return digest.hexdigest()


class _Reader(pickle.Pickler):
    """Leaves out what differs between equal values: sharing, the order of sets, frames' buffers."""

    def __init__(self, write: Callable[[bytes], None], narrowed: Narrowing) -> None:
        super().__init__(SimpleNamespace(write=write), protocol=4)
        self.fast, self._narrowed = True, narrowed

    def persistent_id(self, value: Any) -> object | None:
        if type(value) in _PLAIN:
            return None
        if type(value) in (set, frozenset):
            return ["set", *sorted(value, key=repr)]
        if type(value) is pl.DataFrame:
            return _frame_digest(value)
        return self._narrowed(value)


def _frame_digest(frame: pl.DataFrame) -> bytes:
    """Two hashes of 64 bits stand for each row."""
    digest = hashlib.sha256(f"{frame.shape}{frame.schema}".encode())
    if not frame.width or any(dtype.is_nested() for dtype in frame.dtypes):
        digest.update(repr(frame.rows()).encode())
    else:
        for seed in (1, 2):
            digest.update(frame.hash_rows(seed).to_numpy().tobytes())
        # They take -0 for 0.
        for column in frame:
            if column.dtype.is_float():
                digest.update(np.signbit(column.to_numpy()).tobytes())
    return digest.digest()
