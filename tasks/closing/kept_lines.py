"""A line is computed again only if something that it can read has changed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.closing.gathering import LineJob, gather
from tasks.closing.line_work import LineResult
from tasks.common.cache import Cache
from tasks.common.output import Output
from tasks.common.plan import Plan
from tasks.steps.triangles.sources import LineSources


class KeptLines:
    """The results of a close's lines: those that the cache held, then the others as they come."""

    def __init__(self, cache: Cache, jobs: Sequence[LineJob]) -> None:
        self._cache = cache
        self._jobs: dict[str, LineJob] = {}
        self._keys: dict[str, str] = {}
        self.results: dict[str, LineResult] = {}
        self.look_up(jobs)

    def look_up(self, jobs: Sequence[LineJob]) -> None:
        """Each takes the place of its line's earlier job."""
        for job in jobs:
            line = job.context.line.name
            # Before it is run, since a step may leave what it derived in its job.
            self._jobs[line], self._keys[line] = job, line_key(self._cache, job)
            if isinstance(result := self._cache.get(self._keys[line]), LineResult):
                self.results[line] = result

    def to_compute(self) -> dict[str, LineJob]:
        """The largest first, so that the workers end at about the same time."""
        jobs = sorted(self._jobs.items(), key=lambda item: -_size(item[1]))
        return {line: job for line, job in jobs if line not in self.results}

    def keep(self, line: str, result: LineResult) -> None:
        self._cache.put(self._keys[line], result)
        self.results[line] = result

    def in_order(self) -> list[LineResult]:
        return [self.results[line] for line in self._jobs]


def gather_lines(plan: Plan) -> tuple[KeptLines, list[Output[Any]]]:
    """With what `gather` has to say of the data."""
    gathered = gather(plan)
    return KeptLines(Cache.of(plan.workspace), gathered.jobs), gathered.outputs


def _size(job: LineJob) -> int:
    """The simulations take as long as there are cells with payments."""
    return int(np.count_nonzero(np.nan_to_num(job.context.line.paid.incremental)))


def unchanged(line: str) -> str:
    return phrase("  {line} (unchanged)", line=line)


def line_key(cache: Cache, job: LineJob) -> str:
    """Of the whole job, but for the selections and overrides of lines that lend it nothing."""
    lines = _with_lenders(job)

    def narrowed(value: object) -> object | None:
        if isinstance(value, Settings):
            # With their positions, by which the close names them.
            own = [(at, one) for at, one in enumerate(value.selections) if one.line in lines]
            overrides = {line: keys for line, keys in value.lines.items() if line in lines}
            keys = {"selections": own, "lines": overrides}
            return vars(value) | keys, value.model_fields_set - keys.keys()
        if isinstance(value, LineSources):
            others = lines - {value.name}
            lenders = {line: lender for line, lender in value.lenders.items() if line in others}
            return vars(replace(value, lenders=lenders))
        return None

    return cache.key(job, narrowed)


def _with_lenders(job: LineJob) -> set[str]:
    """At this close or the previous one, directly or not."""
    both = [job.context.settings, *([job.change.settings] if job.change else [])]
    lines, found = set[str](), {job.context.line.name}
    while found - lines:
        lines |= found
        found = {lender for settings in both for line in lines for lender in settings.lenders(line)}
    return lines
