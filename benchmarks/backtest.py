"""Sixty month-ends of the demo's three lines, at 10,000 draws, beside one full close.

Both are run as commands, on a workspace whose sources are already loaded.
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.measure import Scorecard
from tasks.demo.workspace import write_demo

_DATES = ("--from", "2018-01", "--to", "2022-12", "--every", "month")


def _timed(workspace: Path, *arguments: str) -> tuple[float, subprocess.CompletedProcess[str]]:
    command = [sys.executable, "-c", "from flows.cli import main; main()", *arguments]
    started = time.perf_counter()
    ended = subprocess.run(
        [*command, "--json", "--workspace", str(workspace)], capture_output=True, text=True
    )
    if ended.returncode:
        raise RuntimeError(ended.stderr)
    return time.perf_counter() - started, ended


def _backtest_runs(workspace: Path) -> int:
    with closing(sqlite3.connect(workspace / ".runoff" / "prefect" / "prefect.db")) as records:
        return records.execute("SELECT count(*) FROM flow_run WHERE name = 'backtest'").fetchone()[
            0
        ]


def main() -> int:
    card = Scorecard("A backtest of 60 month-ends, three synthetic lines, 10,000 draws")
    with tempfile.TemporaryDirectory() as folder:
        workspace = Path(folder)
        first, second = map(str, write_demo(workspace))
        _timed(workspace, "close", "--as-of", first)  # loads the sources and fills numba's cache
        close, _ = _timed(workspace, "close", "--as-of", second)
        card.show("a full close, 100,000 draws", close)
        backtest, ended = _timed(workspace, "backtest", *_DATES)
        result = json.loads(ended.stdout)
        card.show(f"the backtest, {len(result['results']):,} forecasts", backtest)
        starts, runs = ended.stderr.count("Starting Prefect"), _backtest_runs(workspace)
        card.show(
            "the same again, every date already done", _timed(workspace, "backtest", *_DATES)[0]
        )
    points = {score["method"]: score["points"] for score in result["scores"] if not score["line"]}
    simulated = ("odp_bootstrap", "calibrated", "as_if_market", "separation_market")
    card.check("60 dates of 3 lines are scored", all(points[name] == 180 for name in simulated))
    card.check("Prefect starts once", starts == runs == 1, f"{starts} start, {runs} flow run")
    card.at_most("the backtest costs", backtest / close, 15, "closes")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
