"""Writes the synthetic workspace of the current format, which every later release must open.

python -m tools.stored_workspace
"""

import contextlib
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from runoff.months import Month
from runoff.synthetic.book import SyntheticBook
from tasks.demo.accounts import control_totals, volumes
from tasks.demo.ledger import ledger, write_ledger
from tasks.demo.market import market_files
from warehouse.formats import current_version

FOLDER = Path(__file__).parents[1] / "tests" / "warehouse"
_SETTINGS = """\
[close]
company = "Synthetic Mutual"
synthetic = true
draws = 1000

[claims]
path = "claims/*.csv"

[premium]
path = "premium.csv"

[control_totals]
path = "control_totals.csv"

[indices.general]
path = "indices.csv"
series = "general"

[curves.discount]
path = "discount_curves.csv"

[inflation]
general_index = "general"
target = 0.02

[backtest]
draws = 1000

[[treaties]]
name = "Layer"
line = "motor_liability"
priority = 100_000
limit = 900_000
"""
_OVERRIDE = """
[[selections]]
line = "motor_liability"
origin = "2023"
reserve = 500_000
since = "2023-12"
author = "reserving team"
reason = "A synthetic judgment."
"""


def _run(*arguments: str) -> None:
    command = [sys.executable, "-c", "from flows.cli import main; main()", *arguments]
    subprocess.run(command, check=True)


def _write_sources(root: Path) -> None:
    book = SyntheticBook(scale=0.1, first_year=2016, line_count=1)
    months = [Month(2021, 12), Month(2022, 12), Month(2023, 12)]
    movements, market = ledger(book), market_files(book, months)
    write_ledger(movements, root / "claims" / "synthetic.csv")
    files = {
        "premium.csv": volumes(book),
        "control_totals.csv": control_totals(movements, months),
        "indices.csv": market["indices.csv"],
        "discount_curves.csv": market["discount_curves.csv"],
    }
    for name, rows in files.items():
        rows.write_csv(root / name, float_scientific=False)


def _fill(root: Path) -> None:
    """Two months, two versions of the second, an approval and a backtest."""
    _write_sources(root)
    settings = root / "runoff.toml"
    settings.write_text(_SETTINGS, encoding="utf-8")
    with contextlib.chdir(root):
        _run("close", "--as-of", "2022-12")
        _run("backtest", "--from", "2021-12", "--to", "2022-12")
        _run("close", "--as-of", "2023-12")
        _run("approve", "2023-12/v1", "--by", "reserving team")
        settings.write_text(_SETTINGS + _OVERRIDE, encoding="utf-8")
        _run("close", "--as-of", "2023-12")


def main() -> None:
    target = FOLDER / f"format{current_version()}.zip"
    if target.exists():
        sys.exit(f"{target.name} exists. A released format's workspace is never written again.")
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        _fill(root)
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as stored:
            for path in sorted(root.rglob("*")):
                if path.is_file() and ".runoff" not in path.parts:
                    stored.write(path, path.relative_to(root).as_posix())


if __name__ == "__main__":
    main()
