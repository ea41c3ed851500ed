"""`runoff ingest`, as a whole command, on a very long synthetic ledger and on a fifth of it.

Release 0.1.0 holds a whole file in memory, about 0.3 GB per million rows, so by default it loads
only the fifth.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import polars as pl

from benchmarks.load import write_french
from benchmarks.measure import Measurement, Scorecard
from benchmarks.released import RELEASE, Runoff
from runoff.synthetic.book import SyntheticBook
from tasks.demo.ledger import write_book
from warehouse.workspace import Workspace

# The peak is the command's own process. Prefect's server is another, whatever the ledger.
_COMMAND = """
import atexit, pathlib, runpy, sys
peak_mb, target = runpy.run_path(sys.argv.pop(1))["peak_mb"], pathlib.Path(sys.argv.pop(1))
atexit.register(lambda: target.write_text(str(peak_mb())))
from flows.cli import main
main()
"""


def write_parquet(directory: Path, book: SyntheticBook) -> Path:
    text = write_book(directory, book)
    pl.scan_csv(text, try_parse_dates=True).sink_parquet(ledger := text.with_suffix(".parquet"))
    text.unlink()
    settings = Workspace(directory).settings_file
    settings.write_text(settings.read_text("utf-8").replace(".csv", ".parquet"), "utf-8")
    return ledger


_FORMS = {"csv": write_book, "french": write_french, "parquet": write_parquet}


def load(runoff: Runoff, workspace: Workspace) -> Measurement:
    peak, measure = workspace.root / "peak", Path(__file__).with_name("measure.py")
    seconds = runoff.python(_COMMAND, measure, peak, "ingest", "--workspace", workspace.root)
    workspace.database.unlink()
    for folder in (workspace.archive, workspace.state):
        shutil.rmtree(folder)
    return Measurement(seconds, float(peak.read_text(encoding="ascii")))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--movements", type=int, default=50_000_000)
    parser.add_argument("--forms", nargs="+", choices=_FORMS, default=list(_FORMS))
    parser.add_argument("--release-loads-all", action="store_true")
    options = parser.parse_args()
    card, whole = Scorecard("Loading, whole command, synthetic book"), options.movements
    with tempfile.TemporaryDirectory() as folder:
        workspace, fifth = Workspace(Path(folder) / "insurer"), whole // 5
        ours, release = Runoff.current(), Runoff.released(Path(folder) / "release")
        for form in options.forms:
            found = {}
            for size in (1_000, fifth, whole):
                _FORMS[form](workspace.root, SyntheticBook.of_size(size))
                found[size] = load(ours, workspace)
                card.show(f"runoff, {form}, {size:,} movements", found[size])
                if size == fifth or (size == whole and options.release_loads_all):
                    card.show(f"{RELEASE}, {form}, {size:,} movements", load(release, workspace))
                shutil.rmtree(workspace.root)
            # Without the start-up, which would flatter the longer ledger.
            short, long = ((found[x].seconds - found[1_000].seconds) / x for x in (fifth, whole))
            card.at_most(f"{form}: time per row against the fifth", long / short, 1.25, "x")
            card.at_most(f"{form}: peak memory", found[whole].peak_mb, 3_000, "MB")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
