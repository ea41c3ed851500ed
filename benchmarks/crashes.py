"""Kills `runoff close` at evenly spaced moments, and checks what each kill leaves behind.

After each kill, the earlier load and close must be whole and no partial version may exist. The next
`runoff close` must then publish the tables of an undisturbed run, to the bit.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from benchmarks.measure import Scorecard
from runoff.months import Month
from runoff.synthetic.book import SyntheticBook
from tasks.audit.integrity import altered_files, altered_inputs
from tasks.demo.ledger import ledger, write_book, write_ledger
from warehouse import closes
from warehouse.loads import loads_in_force
from warehouse.workspace import Workspace

_RUNOFF = [sys.executable, "-c", "from flows.cli import main; main()"]
_FIRST_STEP = "Loading the sources"
_NOVEMBER, _DECEMBER = Month(2023, 11), Month(2023, 12)


def close(workspace: Workspace, month: Month, kill_after: float | None = None) -> float:
    """Seconds from the flow's first step to the end, or to the kill."""
    command = [*_RUNOFF, "close", "--as-of", str(month), "--workspace", str(workspace.root)]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        while (line := process.stderr.readline()) and _FIRST_STEP not in line:
            pass
        started = time.perf_counter()
        try:
            _, printed = process.communicate(timeout=kill_after)
        except subprocess.TimeoutExpired:
            process.kill()
        else:
            if process.returncode:
                raise RuntimeError(printed)
        return time.perf_counter() - started


def closed_to_november(directory: Path) -> Workspace:
    """With December's file delivered, but not loaded yet."""
    workspace, book = Workspace(directory), SyntheticBook(scale=0.3, first_year=2016, line_count=2)
    write_book(directory, book, until=_NOVEMBER)
    close(workspace, _NOVEMBER)
    rows = ledger(book)
    write_ledger(rows.filter(rows["booked"] > _NOVEMBER.last_day), directory / "claims" / "12.csv")
    return workspace


def state_of(workspace: Workspace) -> str | None:
    """How far the killed run had got; None if it left any damage."""
    published = closes.all_closes(workspace)
    loads = len(loads_in_force(workspace))
    is_damaged = any(altered_files(workspace, m) + altered_inputs(workspace, m) for m in published)
    stages = {(1, 1): "before the load", (2, 1): "after the load", (2, 2): "after publication"}
    return None if is_damaged else stages.get((loads, len(published)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=30)
    kills = parser.parse_args().kills
    card = Scorecard(f"runoff close, killed at {kills} moments")
    with tempfile.TemporaryDirectory() as folder:
        start = closed_to_november(Path(folder) / "start")

        def copy(name: str) -> Workspace:
            return Workspace(shutil.copytree(start.root, Path(folder) / name))

        undisturbed = copy("undisturbed")
        seconds = close(undisturbed, _DECEMBER)
        expected = closes.find(undisturbed, str(_DECEMBER))
        states, recovered = Counter(), 0
        for kill in range(kills):
            workspace = copy(str(kill))
            close(workspace, _DECEMBER, kill_after=seconds * kill / kills)
            states[state_of(workspace)] += 1
            close(workspace, _DECEMBER)
            found = closes.find(workspace, str(_DECEMBER))
            recovered += (found.version, found.tables) == (1, expected.tables)
    stages = ", ".join(f"{count} {state or 'DAMAGED'}" for state, count in states.items())
    card.check("nothing partial, no load lost", None not in states, stages)
    card.check("the next run gives the same tables", recovered == kills, f"{recovered} of {kills}")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
