"""The whole `runoff` command, of this checkout and of release 0.1.0, timed from outside."""

import compileall
import io
import os
import subprocess
import sys
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

RELEASE = "093758c"
_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = ("flows", "runoff", "schemas", "tasks", "warehouse")


@dataclass(frozen=True)
class Runoff:
    """Its first close compiles numba's kernels, so do not time that one."""

    source: Path

    @classmethod
    def current(cls) -> "Runoff":
        return cls(_ROOT)._compiled()

    @classmethod
    def released(cls, folder: Path) -> "Runoff":
        """Checked out into `folder`. It runs on the same libraries as this checkout."""
        if not folder.exists():
            command = ["git", "archive", "--format=zip", RELEASE, "benchmarks", *_PACKAGES]
            archive = subprocess.run(command, cwd=_ROOT, capture_output=True, check=True).stdout
            zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        return cls(folder)._compiled()

    def run(self, *arguments: object) -> float:
        """The seconds that it takes."""
        return self.python("from flows.cli import main; main()", *arguments)

    def python(self, code: str, *arguments: object) -> float:
        variables = os.environ | {"PYTHONPATH": str(self.source.resolve())}
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [sys.executable, "-P", "-c", code, *map(str, arguments)]
        started = time.perf_counter()
        ended = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
        if ended.returncode:
            raise RuntimeError(ended.stderr)
        return time.perf_counter() - started

    def _compiled(self) -> "Runoff":
        for package in _PACKAGES:
            compileall.compile_dir(self.source / package, quiet=1)
        return self
