"""Rows too many to hold at once, which wait on disk and are worked on one part at a time."""

import io
import mmap
import tempfile
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import IO

import polars as pl
import pyarrow as pa

from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.system_errors import system_reason
from warehouse.files import private_folder
from warehouse.room import free_memory, need_memory

PART_ROWS = 1_000_000

_HELD_BYTES = 1_200 * 10**6
_WORKING_COPIES = 4
"""How many times their own size it takes to sort and compare rows."""
_MOST_WRITES_WAITING = 2

Read = Callable[[], pl.DataFrame]
Change = Callable[[pl.DataFrame], pl.DataFrame]


@dataclass(frozen=True)
class Part:
    read: Read
    height: int


class Scratch:
    """Holds the first parts in memory, and the others in a file that ends with the process."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder, self._room = folder, float(min(_HELD_BYTES, free_memory() // 4))
        self._writer, self._writes = ThreadPoolExecutor(1), deque[Future[Read]]()

    def keep(self, rows: pl.DataFrame) -> Part:
        if (size := _size(rows)) <= self._room:
            self._room -= size
            return Part(lambda: rows, rows.height)
        # Written on another core, which may fall only so far behind.
        while len(self._writes) >= _MOST_WRITES_WAITING:
            self._writes.popleft().result()
        self._writes.append(written := self._writer.submit(self._written, rows))
        return Part(lambda: written.result()(), rows.height)

    def _written(self, rows: pl.DataFrame) -> Read:
        try:
            start = self._file.seek(0, io.SEEK_END)
            start = self._file.seek(start + -start % mmap.ALLOCATIONGRANULARITY)
            # Arrow cannot carry every name.
            rows.rename({x: str(i) for i, x in enumerate(rows.columns)}).write_ipc(self._file)
            self._file.flush()
            size = self._file.seek(0, io.SEEK_END) - start
        except OSError as error:
            raise RunoffError(
                phrase(
                    "The rows being read could not be set down in {folder}: {cause}. Nothing was "
                    "loaded. Free about three times the size of the files as CSV, and try again.",
                    folder=self.folder or tempfile.gettempdir(),
                    cause=system_reason(error),
                )
            ) from error
        return partial(self._mapped, start, size, rows.columns)

    @cached_property
    def _file(self) -> IO[bytes]:
        if self.folder:
            private_folder(self.folder)
        file = tempfile.TemporaryFile(dir=self.folder, buffering=0)  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def _mapped(self, start: int, size: int, columns: list[str]) -> pl.DataFrame:
        """Only the columns that are used come into memory, and they leave it with the frame."""
        content = mmap.mmap(self._file.fileno(), size, access=mmap.ACCESS_READ, offset=start)
        rows = pl.from_arrow(pa.ipc.open_file(pa.py_buffer(content)).read_all(), rechunk=False)
        return pl.DataFrame(rows, schema=columns)


@dataclass(frozen=True, eq=False)
class Parts:
    """A table in one part or more, all with the same columns. `name` is that of its file."""

    name: str
    parts: Sequence[Part]
    scratch: Scratch

    @classmethod
    def of(cls, name: str, frames: Iterable[pl.DataFrame], scratch: Scratch) -> "Parts":
        return cls(name, [scratch.keep(rows) for rows in frames], scratch)

    @classmethod
    def joined(cls, tables: Sequence["Parts"]) -> "Parts":
        """One after the other, with nulls in the columns that some lack. Named as the last."""
        empty = pl.concat([table.empty for table in tables], how="diagonal")
        aligned = (x.viewed(lambda rows: pl.concat([empty, rows], how="diagonal")) for x in tables)
        return replace(tables[-1], parts=[part for table in aligned for part in table.parts])

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return (part.read() for part in self.parts)

    @cached_property
    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.parts[0].read().schema)

    @property
    def columns(self) -> list[str]:
        return self.empty.columns

    @property
    def height(self) -> int:
        return sum(part.height for part in self.parts)

    def viewed(self, change: Change) -> "Parts":
        """With a cheap change of columns, which is made again at each reading."""

        def view(part: Part) -> Part:
            return Part(lambda: change(part.read()), part.height)

        return replace(self, parts=[view(part) for part in self.parts])

    def changed(self, change: Change) -> "Parts":
        """`change` returns the very frame that it is given if it has nothing to do."""

        def kept(part: Part) -> Part:
            rows = part.read()
            return part if (now := change(rows)) is rows else self.scratch.keep(now)

        return replace(self, parts=[kept(part) for part in self.parts])

    def gathered(self, reduce: Change) -> pl.DataFrame:
        """What `reduce` leaves of each part, in one frame. Refuses what memory cannot hold."""
        if len(self.parts) == 1:
            return reduce(self.parts[0].read())
        found, size = [], 0.0
        for rows in self:
            found.append(detached(reduce(rows)))
            size += _size(found[-1])
            need_memory(_WORKING_COPIES * size, self.name)
        return pl.concat(found)

    def filter(self, *conditions: pl.Expr) -> pl.DataFrame:
        return self.gathered(lambda rows: rows.filter(*conditions))

    def distinct(self, column: str) -> pl.Series:
        return self.gathered(lambda rows: rows[column].unique().to_frame())[column].unique()

    def whole(self) -> pl.DataFrame:
        return self.gathered(lambda rows: rows)


def detached(rows: pl.DataFrame) -> pl.DataFrame:
    """A copy, since a few texts picked from a part would keep all of its texts in memory."""
    return pl.read_ipc(rows.write_ipc(None).getvalue())


def _size(rows: pl.DataFrame) -> float:
    # polars leaves out the 16 bytes with which it points at each text.
    return rows.estimated_size() + 16 * rows.height * rows.dtypes.count(pl.String())
