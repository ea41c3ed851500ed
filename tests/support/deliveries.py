"""Small hand-made workspaces, loaded and checked."""

from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import polars as pl

from runoff.months import Month
from schemas.manifest import Manifest
from schemas.tables.quality import CHECKS
from tasks.common.configuration import open_workspace
from tasks.common.output import Output
from tasks.common.plan import Plan
from tasks.inputs.ingest.run import ingest
from tasks.inputs.quality.run import check

HEADINGS = "claim_id,line,occurred,booked,paid,case_reserve\n"
CLAIMS = '[claims]\npath = "claims*.csv"\n'


@dataclass
class Checked:
    output: Output
    manifest: Manifest | None

    @property
    def failed(self):
        """`(check, line, status)` of all that did not pass."""
        rows = self.output.table(CHECKS).filter(~pl.col("status").is_in(["passed", "skipped"]))
        return rows.select("check", "line", "status").rows()

    def row(self, name):
        return self.output.table(CHECKS).filter(check=name).row(0, named=True)


def checked(folder: Path, month, settings=CLAIMS, previous=None, **files):
    """Write `files` as CSV, load them and check `month` after the `previous` result."""
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    (folder / "runoff.toml").write_text(settings, encoding="utf-8")
    workspace, parsed = open_workspace(folder)
    valuation = Month.parse(month) if month else None
    loads = ingest(workspace, parsed, as_of=valuation).result
    with patch("tasks.inputs.quality.suite.failing", _above_their_limits):
        output = check(workspace, parsed, loads, valuation, [previous.manifest] if previous else [])
    return Checked(output, valuation and Plan(workspace, parsed, valuation, loads, None).manifest())


def _above_their_limits(measured):
    """Stands in for the suite, which is slow. Its own tests and the planted faults run it."""
    return {position for position, row in enumerate(measured) if not row.value <= row.limit}


def steady(first, count, *, line="motor", rows=30, paid=100, step=1):
    """`rows` one-payment claims in each of `count` periods."""
    months = [Month.parse(first).plus(step * period) for period in range(count)]
    return "".join(
        f"{line}{month}-{claim},{line},{month.first_day},{month.last_day},{paid},0\n"
        for month in months
        for claim in range(rows)
    )
