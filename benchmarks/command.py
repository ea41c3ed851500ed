"""The whole `runoff close`, beside that of release 0.1.0, on copies of one synthetic workspace.

Each side closes the months before with its own code, untimed, which also compiles its kernels.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import Scorecard
from benchmarks.released import Runoff, Timing

_NOVEMBER, _DECEMBER = "2023-11", "2023-12"
_SELECTION = "tail = 1.002"
"""Of motor liability, the demo's slowest line."""


class Side:
    """One release's command, and its workspace."""

    def __init__(self, runoff: Runoff, workspace: Path) -> None:
        self._runoff, self._workspace = runoff, workspace

    def close(self, month: str = _DECEMBER, *flags: str) -> Timing:
        return self._runoff.run("close", "--as-of", month, "--workspace", self._workspace, *flags)

    def close_afresh(self) -> Timing:
        """Neither December nor any cached result is there."""
        for folder in (f"closes/{_DECEMBER}", ".runoff/cache"):
            shutil.rmtree(self._workspace / folder, ignore_errors=True)
        return self.close()

    def close_reselected(self, *flags: str) -> Timing:
        file = self._workspace / "runoff.toml"
        text = file.read_text(encoding="utf-8")
        if _SELECTION not in text:
            raise RuntimeError(f"The demo no longer selects `{_SELECTION}`.")
        file.write_text(text.replace(_SELECTION, f"{_SELECTION}1", 1), encoding="utf-8")
        return self.close(_DECEMBER, *flags)


def _sides(folder: Path, released: Runoff, write: str) -> tuple[Side, Side]:
    """The release writes the workspace, so that its settings are ones that both can read."""
    released.python(write, folder / "released")
    shutil.copytree(folder / "released", folder / "current")
    return Side(Runoff.current(), folder / "current"), Side(released, folder / "released")


def _best(repeats: int, *runs: Callable[[], Timing]) -> list[Timing]:
    """The fastest of each, taken in turns."""
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [min(timings, key=lambda t: t.seconds) for timings in zip(*rounds, strict=True)]


def _compare(card: Scorecard, name: str, ours: Timing, peer: Timing, at_least: float) -> None:
    card.faster(name, ours=ours.seconds, peer=peer.seconds, at_least=at_least)
    for side, timing in ("now", ours), ("0.1.0", peer):
        card.show(f"  {side}, with {timing.cpu:.0f} s of processor time", timing.seconds)


def demo(card: Scorecard, folder: Path, released: Runoff, repeats: int) -> None:
    ours, peer = _sides(folder, released, _WRITE_DEMO)
    for side in ours, peer:
        side.close(_NOVEMBER)
    afresh = _best(repeats, ours.close_afresh, peer.close_afresh)
    _compare(card, "The demo's December, everything recomputed", *afresh, 1.5)
    changed, before = _best(repeats, ours.close_reselected, peer.close_reselected)
    _compare(card, "After one line's selection changed", changed, before, 2)
    # A draft has fewer draws than a close, so the first cannot reuse the close's lines.
    _compare(
        card, "The same as the month's first draft", ours.close_reselected("--draft"), before, 4
    )
    (draft,) = _best(repeats, lambda: ours.close_reselected("--draft"))
    _compare(card, "The same as a later draft", draft, before, 4)


def thirty_lines(card: Scorecard, folder: Path, released: Runoff) -> None:
    """The workspace's first close, which loads every row. It is long, and timed once."""
    ours, peer = _sides(folder, released, _WRITE_THIRTY)
    first, before = ours.close(), peer.close()
    _compare(card, "Thirty lines, a million movements", first, before, 2.5)
    # 0.1.0 is not run again: it would compute every line as before, but load nothing.
    card.show("  now, after one line's selection changed", ours.close_reselected().seconds)


_WRITE_DEMO = """
import pathlib, sys
from tasks.demo.workspace import write_demo
write_demo(pathlib.Path(sys.argv[1]))
"""
_WRITE_THIRTY = """
import pathlib, sys
from benchmarks.insurer import write_insurer
from runoff.synthetic.book import SyntheticBook
write_insurer(pathlib.Path(sys.argv[1]), SyntheticBook.of_size(1_000_000, line_count=30))
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of the demo's closes")
    parser.add_argument("--without-thirty-lines", action="store_true")
    options = parser.parse_args()
    card = Scorecard("The whole command beside release 0.1.0, synthetic books, 100,000 draws")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        released = Runoff.released(folder / "source")
        demo(card, folder / "demo", released, options.repeats)
        if not options.without_thirty_lines:
            thirty_lines(card, folder / "thirty", released)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
