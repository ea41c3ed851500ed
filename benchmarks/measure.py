"""Timing, peak memory and the printing of ratios, shared by the benchmarks."""

import multiprocessing
import os
import platform
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import psutil


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_mb: float
    """The most that the whole process held in memory, interpreter and imports included."""
    result: Any = None


def best_seconds(work: Callable[[], object], *, repeats: int = 5, warm: bool = True) -> float:
    """The fastest of several runs, after one that is not timed."""
    if warm:
        work()
    return min(_timed(work)[0] for _ in range(repeats))


def in_turns(repeats: int, *runs: Callable[[], float]) -> list[tuple[float, ...]]:
    """The seconds of each, run one after the other, again and again."""
    return list(zip(*([run() for run in runs] for _ in range(repeats)), strict=True))


def in_fresh_process(
    work: Callable[..., object],
    *arguments: object,
    repeats: int = 1,
    warm_up: tuple[object, ...] | None = None,
) -> Measurement:
    """Run a module-level function in a process of its own, so that the peak memory is its own.

    `warm_up` holds the arguments of a first, small call that is not timed.
    """
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, work, arguments, repeats, warm_up).result()


def peak_mb() -> float:
    """The most memory that this process has held so far."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":
        # Unlike `ru_maxrss`, this mark is not inherited from the parent process.
        status = Path("/proc/self/status").read_text(encoding="utf-8")
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


class Scorecard:
    """Prints each figure beside its target. End with `sys.exit(card.exit_code)`."""

    def __init__(self, title: str) -> None:
        self.exit_code = 0
        memory = psutil.virtual_memory().total / 1e9
        print(title)
        print(
            f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, "
            f"Python {platform.python_version()}\n"
        )

    def show(self, name: str, measured: Measurement | float) -> None:
        """Print a measurement, or a time in seconds."""
        if isinstance(measured, Measurement):
            _print(name, f"{measured.seconds:9.3f} s {measured.peak_mb:9,.0f} MB")
        else:
            _print(name, f"{measured:9.3f} s")

    def faster(self, name: str, *, ours: float, peer: float, at_least: float) -> None:
        ratio = peer / ours
        self.check(name, ratio >= at_least, f"{ratio:9.1f} x  (at least {at_least:g})")

    def faster_in_turns(
        self, name: str, *, ours: Sequence[float], peer: Sequence[float], at_least: float
    ) -> None:
        """By the median ratio of runs that followed each other, and so met the same load."""
        ratios = sorted(theirs / own for own, theirs in zip(ours, peer, strict=True))
        self.faster(name, ours=1, peer=median(ratios), at_least=at_least)
        _print("  each turn", ", ".join(f"{ratio:.1f}" for ratio in ratios).rjust(9))
        self.show("  now, median", median(ours))
        self.show("  peer, median", median(peer))

    def at_most(self, name: str, value: float, limit: float, unit: str) -> None:
        self.check(name, value <= limit, f"{value:9,.1f} {unit} (at most {limit:,g})")

    def check(self, name: str, met: bool, detail: str = "") -> None:
        self.exit_code |= not met
        _print(name, f"{detail}  {'met' if met else 'MISSED'}")


def _print(name: str, figures: str) -> None:
    print(f"{name:<56}{figures}", flush=True)


def _timed(work: Callable[[], object]) -> tuple[float, object]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _measure(
    work: Callable[..., object],
    arguments: tuple[object, ...],
    repeats: int,
    warm_up: tuple[object, ...] | None,
) -> Measurement:
    if warm_up is not None:
        work(*warm_up)
    runs = [_timed(lambda: work(*arguments)) for _ in range(repeats)]
    return Measurement(min(seconds for seconds, _ in runs), peak_mb(), runs[-1][1])
