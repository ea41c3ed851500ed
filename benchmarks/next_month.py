"""December's close, as a whole command, on a long and a short synthetic ledger, beside 0.1.0.

Each side closes November on its own copy of one workspace, and then receives December's file.
"""

import argparse
import shutil
import sys
import tempfile
from functools import partial
from operator import truediv
from pathlib import Path
from statistics import median

from benchmarks.insurer import hold_back, write_insurer
from benchmarks.measure import Scorecard, in_turns
from benchmarks.released import RELEASE, Runoff
from runoff.months import Month
from runoff.synthetic.book import SyntheticBook

_MONTH = Month(2023, 12)


def close_november(runoff: Runoff, prepared: Path, root: Path) -> float:
    """In `root`. It loads the history."""
    shutil.copytree(prepared, root)
    return runoff.run("close", "--as-of", _MONTH.plus(-1), "--workspace", root)


def close_december(runoff: Runoff, root: Path, delivery: Path) -> float:
    """What it changes is then put back. The sources stay in place, as they would."""
    kept = root.with_name("kept")
    shutil.copytree(root, kept, ignore=lambda *_: ["claims", "archive"])
    shutil.copy(delivery, root / "claims")
    seconds = runoff.run("close", "--as-of", _MONTH, "--workspace", root)
    for folder in ("closes", ".runoff"):
        shutil.rmtree(root / folder)
    shutil.copytree(kept, root, dirs_exist_ok=True)
    shutil.rmtree(kept)
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", type=int, default=10_000_000)
    parser.add_argument("--short", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    card = Scorecard("The next month's close, whole command, synthetic book")
    with tempfile.TemporaryDirectory() as folder:
        root, closes = Path(folder), {}
        sides = {RELEASE: Runoff.released(root / "release"), "runoff": Runoff.current()}
        for size in (options.short, options.long):
            prepared, delivery = root / str(size), root / f"{size} rows" / f"{_MONTH}.csv"
            delivery.parent.mkdir()
            # The release's own settings, which both sides can read.
            settings = root / "release" / "tasks" / "demo" / "runoff.toml"
            insurer = write_insurer(prepared, SyntheticBook.of_size(size), settings)
            hold_back(insurer, _MONTH, delivery)
            for name, runoff in sides.items():
                workspace = delivery.with_name(name)
                first = close_november(runoff, prepared, workspace)
                card.show(f"{name}, {size:,} movements, first close", first)
                closes[name, size] = partial(close_december, runoff, workspace, delivery)
        timed = (RELEASE, options.long), ("runoff", options.long), ("runoff", options.short)
        peer, ours, short = in_turns(options.repeats, *(closes[key] for key in timed))
    card.faster_in_turns("Against the release", ours=ours, peer=peer, at_least=3)
    card.at_most("Against the short ledger", median(map(truediv, ours, short)), 2, "x")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
