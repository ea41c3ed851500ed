"""The alerts that stand or are still to be delivered.

They are kept in a small file, because the failure to report may be that of the warehouse.
"""

import datetime as dt
from collections.abc import Collection, Sequence
from pathlib import Path

from pydantic import BaseModel, ValidationError

from tasks.alerts.alert import Alert
from warehouse.files import replace_text


class Entry(BaseModel):
    alert: Alert
    subject: str
    raised_at: dt.datetime
    resolved_at: dt.datetime | None = None
    is_in_warehouse: bool = False
    has_reached: dict[str, bool] = {}
    """By the digest of each channel that it was meant for."""

    @property
    def is_finished(self) -> bool:
        is_delivered = self.is_in_warehouse and all(self.has_reached.values())
        return self.resolved_at is not None and is_delivered


class Journal(BaseModel):
    entries: list[Entry] = []

    @classmethod
    def read(cls, path: Path) -> "Journal":
        """Without its file, the worst that happens is that standing alerts are sent again."""
        try:
            return cls.model_validate_json(path.read_bytes())
        except (OSError, ValidationError):
            return cls()

    def write(self, path: Path) -> None:
        unfinished = Journal(entries=[entry for entry in self.entries if not entry.is_finished])
        if unfinished != Journal.read(path):
            replace_text(path, unfinished.model_dump_json(indent=1))

    def update(self, subject: str, alerts: Sequence[Alert]) -> list[Alert]:
        """Make `alerts` all that stands under `subject`. Returns those that did not stand."""
        now = dt.datetime.now(dt.UTC).replace(tzinfo=None)
        standing = {entry.alert: entry for entry in self.entries if entry.resolved_at is None}
        for alert, entry in standing.items():
            if alert in alerts:
                entry.subject = subject
            elif entry.subject == subject:
                entry.resolved_at, entry.is_in_warehouse = now, False
        new = [alert for alert in dict.fromkeys(alerts) if alert not in standing]
        self.entries += [Entry(alert=alert, subject=subject, raised_at=now) for alert in new]
        return new

    def owed_to(self, channel: str, levels: Collection[str]) -> list[Entry]:
        """An alert stays owed once resolved, so that a channel that was down still hears of it."""
        for entry in self.entries:
            if entry.resolved_at is None and entry.alert.level in levels:
                entry.has_reached.setdefault(channel, False)
        return [entry for entry in self.entries if entry.has_reached.get(channel) is False]
