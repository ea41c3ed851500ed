"""What was worked out once from large files. A memo that is lost or damaged only costs time."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from warehouse.files import private_folder, replace_text, sha256_of
from warehouse.workspace import Workspace

_SMALL_BYTES = 1 << 20
# Some file systems keep times to two seconds, so a later write could leave the same stamp.
_SETTLED_SECONDS = 3


class Memo:
    def __init__(self, workspace: Workspace, name: str) -> None:
        self._workspace, self._file = workspace, workspace.state / f"{name}.memo"
        self._entries: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            digest, text = self._file.read_text(encoding="utf-8").split("\n", 1)
            if digest == sha256_of(text.encode()):
                self._entries = json.loads(text)

    def get(self, key: str) -> Any:
        return self._entries.get(key)

    def set(self, key: str, value: Any) -> None:
        if self._entries.get(key) == value:
            return
        self._entries[key] = value
        text = json.dumps(self._entries)
        with suppress(OSError):
            private_folder(self._workspace.state)
            replace_text(self._file, f"{sha256_of(text.encode())}\n{text}")


class Hashes:
    """The SHA-256 of files. If `trusting`, one whose size and times are the same is not read."""

    def __init__(self, workspace: Workspace, *, trusting: bool) -> None:
        self._memo, self._trusting = Memo(workspace, "hashes"), trusting

    def __call__(self, path: Path) -> str:
        stamp, status = _stamp(path), path.stat()
        if status.st_size < _SMALL_BYTES:
            return sha256_of(path)
        if self._trusting and (known := self.known(path)):
            return known
        is_settled = time.time() - status.st_mtime > _SETTLED_SECONDS
        sha256 = sha256_of(path)
        self._memo.set(str(path), {"stamp": stamp, "sha256": sha256} if is_settled else None)
        return sha256

    def known(self, path: Path) -> str | None:
        """The hash last taken, if the file's size and times are still those that it had then."""
        found = self._memo.get(str(path))
        return str(found["sha256"]) if found and found["stamp"] == _stamp(path) else None

    def written(self, path: Path, sha256: str) -> None:
        """For a file that runoff has just written and checked."""
        if path.stat().st_size >= _SMALL_BYTES:
            self._memo.set(str(path), {"stamp": _stamp(path), "sha256": sha256})


def _stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
