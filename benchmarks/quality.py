"""Planted faults that the default checks catch, and their false alarms on clean deliveries.

Run as `python -m benchmarks.quality [SEEDS]`, with one synthetic book per seed.
"""

import shutil
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from benchmarks.faults import FAULTS, Insurer
from benchmarks.measure import Scorecard
from runoff.months import Month
from runoff.synthetic.book import SyntheticBook

DELIVERIES = 24
LAST_MONTH = Month(2023, 12)


def run_book(folder: Path, seed: int) -> Counter[str]:
    counts: Counter[str] = Counter()
    book = SyntheticBook(seed=seed)
    insurer = Insurer.opened(folder / "clean", book, LAST_MONTH.plus(-DELIVERIES))
    for _ in range(DELIVERIES):
        if insurer.month.plus(1) == LAST_MONTH:
            counts["caught"] = faults_caught(insurer, folder)
        insurer, failed = insurer.deliver()
        for status, message in failed.select("status", "message").iter_rows():
            print(f"seed {seed}, clean delivery, {status}: {message}")
            counts[status] += 1
    return counts


def faults_caught(insurer: Insurer, folder: Path) -> int:
    caught = 0
    for fault in FAULTS:
        copy = shutil.copytree(insurer.folder, folder / "faulty")
        _, failed = replace(insurer, folder=copy).deliver(fault)
        statuses = failed.filter(check=fault.caught_by)["status"]
        caught += len(statuses) > 0
        print(f"  {fault.name:<34}{fault.caught_by:<24}{min(statuses, default='MISSED')}")
        shutil.rmtree(copy)
    return caught


def main(seeds: int) -> int:
    card = Scorecard("Delivery checks on the synthetic book")
    counts: Counter[str] = Counter()
    for seed in range(1, seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            counts += run_book(Path(folder), seed)
    planted, clean = seeds * len(FAULTS), f"on {seeds * DELIVERIES} clean deliveries"
    card.check(
        "Planted faults caught", counts["caught"] == planted, f"{counts['caught']}/{planted}"
    )
    card.check(f"Blocks {clean}", counts["block"] == 0, str(counts["block"]))
    card.check(f"Warnings {clean}", counts["warning"] <= 2 * seeds, str(counts["warning"]))
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1))
