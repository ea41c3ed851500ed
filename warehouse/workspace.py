"""Where things are in a workspace."""

from dataclasses import dataclass
from pathlib import Path

SETTINGS_FILE = "runoff.toml"


@dataclass(frozen=True)
class Workspace:
    root: Path
    lock_timeout: float = 120.0
    """Seconds to wait for another process to release the warehouse."""
    database_file: Path | None = None
    """Another warehouse than the workspace's own, such as one rebuilt from the archive."""

    @property
    def settings_file(self) -> Path:
        return self.root / SETTINGS_FILE

    @property
    def database(self) -> Path:
        return self.database_file or self.root / "warehouse.duckdb"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def closes(self) -> Path:
        return self.root / "closes"

    @property
    def draft_closes(self) -> Path:
        return self.root / "drafts"

    @property
    def backtests(self) -> Path:
        return self.root / "backtests"

    @property
    def state(self) -> Path:
        """Prefect's records, locks and work in progress: nothing that a close depends on."""
        return self.root / ".runoff"

    @property
    def drafts(self) -> Path:
        return self.state / "drafts"

    @property
    def running(self) -> Path:
        """Present while a flow runs, so that the next one can tell that it was killed."""
        return self.state / "running.json"
