"""The whole `runoff close`, beside that of release 0.1.0, on copies of one synthetic workspace.

Each side closes the months before with its own code, untimed, which also compiles its kernels.
"""

import argparse
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import Scorecard, in_turns
from benchmarks.released import Runoff

_NOVEMBER, _DECEMBER = "2023-11", "2023-12"
_SELECTION = "tail = 1.002"
"""Of motor liability, the demo's slowest line."""


class Side:
    """One release's command, and its workspace."""

    def __init__(self, runoff: Runoff, workspace: Path) -> None:
        self._runoff, self._workspace = runoff, workspace

    def close(self, month: str = _DECEMBER, *flags: str) -> float:
        return self._runoff.run("close", "--as-of", month, "--workspace", self._workspace, *flags)

    def close_afresh(self) -> float:
        """Neither December nor any cached result is there."""
        for folder in (f"closes/{_DECEMBER}", ".runoff/cache"):
            shutil.rmtree(self._workspace / folder, ignore_errors=True)
        return self.close()

    def first_close(self) -> float:
        """Of a copy of the workspace, into which nothing has been loaded."""
        with tempfile.TemporaryDirectory(dir=self._workspace.parent) as folder:
            copy = shutil.copytree(self._workspace, Path(folder) / "copy")
            return Side(self._runoff, copy).close()

    def close_reselected(self, *flags: str) -> float:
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


def demo(card: Scorecard, folder: Path, released: Runoff, repeats: int) -> None:
    ours, peer = _sides(folder, released, _WRITE_DEMO)
    for side in ours, peer:
        side.close(_NOVEMBER)
    afresh, before = in_turns(repeats, ours.close_afresh, peer.close_afresh)
    name = "The demo's December, everything recomputed"
    card.faster_in_turns(name, ours=afresh, peer=before, at_least=1.5)
    # Each draft follows a close, and a change that neither has seen.
    draft = partial(ours.close_reselected, "--draft")
    runs = ours.close_reselected, peer.close_reselected, draft
    changed, before, drafts = in_turns(repeats, *runs)
    name = "After one line's selection changed"
    card.faster_in_turns(name, ours=changed, peer=before, at_least=2)
    card.faster_in_turns("The same as a draft", ours=drafts, peer=before, at_least=4)


def thirty_lines(card: Scorecard, folder: Path, released: Runoff, repeats: int) -> None:
    """The workspace's first close, which loads every row."""
    ours, peer = _sides(folder, released, _WRITE_THIRTY)
    first, before = in_turns(repeats, ours.first_close, peer.first_close)
    card.faster_in_turns("Thirty lines, a million movements", ours=first, peer=before, at_least=2.5)
    # 0.1.0 is not run again: it would compute every line as before, but load nothing.
    ours.close()
    card.show("  now, after one line's selection changed", ours.close_reselected())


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
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--without-thirty-lines", action="store_true")
    options = parser.parse_args()
    card = Scorecard("The whole command beside release 0.1.0, synthetic books, 100,000 draws")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        released = Runoff.released(folder / "source")
        demo(card, folder / "demo", released, options.repeats)
        if not options.without_thirty_lines:
            thirty_lines(card, folder / "thirty", released, options.repeats)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
