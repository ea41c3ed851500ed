"""The order of the report, and how a module of `sections/` takes its place in it."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import tasks.report.sections
from tasks.close_content import CloseContent
from tasks.report.blocks import Block


class Rank(IntEnum):
    """Places in the report. Add 1 to 9 to follow one of them."""

    TRIANGLES = 10
    METHODS = 20
    BRIDGE = 30
    DIAGNOSTICS = 40
    INFLATION = 50
    DISTRIBUTIONS = 60
    LARGE_CLAIMS = 70
    LAYERS = 80
    FRONTIER = 90
    MARKET = 100
    CAPITAL = 110
    BACKTEST = 120
    CHECKS = 130
    NOTES = 140
    PROVENANCE = 150


@dataclass(frozen=True, eq=False)
class Entry:
    rank: int
    title: str
    build: Callable[..., Iterable[Block]]
    per_line: bool

    @property
    def name(self) -> str:
        return f"{self.build.__module__.rpartition('.')[2]}.{self.build.__name__}"


def line_section(
    rank: int, title: str
) -> Callable[[Callable[[CloseContent, str], Iterable[Block]]], Entry]:
    """Mark a function of a close and a line as a section of each line. No block, no section."""
    return lambda build: Entry(rank, title, build, per_line=True)


def close_section(
    rank: int, title: str
) -> Callable[[Callable[[CloseContent], Iterable[Block]]], Entry]:
    """Mark a function of a close as a section that follows the lines."""
    return lambda build: Entry(rank, title, build, per_line=False)


@cache
def entries() -> list[Entry]:
    package = tasks.report.sections
    found = {
        entry
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
        for entry in vars(importlib.import_module(module.name)).values()
        if isinstance(entry, Entry)
    }
    return sorted(found, key=lambda entry: (entry.rank, entry.name))
