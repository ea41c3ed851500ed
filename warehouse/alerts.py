"""The history of alerts."""

import datetime as dt
from collections.abc import Sequence

from warehouse.connection import writing
from warehouse.workspace import Workspace

AlertRow = tuple[dt.datetime, str, str, str, str | None, str, str, dt.datetime | None]
"""The columns of `core.alerts` after its id."""


def record(workspace: Workspace, rows: Sequence[AlertRow]) -> None:
    """Add or update these alerts. They include all that stand, so any other is resolved."""
    now = dt.datetime.now(dt.UTC).replace(tzinfo=None)
    with writing(workspace) as connection:
        connection.execute(
            "UPDATE core.alerts SET resolved_at = ? WHERE resolved_at IS NULL", [now]
        )
        for row in rows:
            raised_at, subject, _, check, line, message, _, resolved_at = row
            [(updated,)] = connection.execute(
                """UPDATE core.alerts SET subject = ?, resolved_at = ? WHERE raised_at = ?
                   AND "check" = ? AND line IS NOT DISTINCT FROM ? AND message = ?""",
                [subject, resolved_at, raised_at, check, line, message],
            ).fetchall()
            if not updated:
                connection.execute(
                    """INSERT INTO core.alerts SELECT coalesce(max(alert_id), 0) + 1,
                       ?, ?, ?, ?, ?, ?, ?, ? FROM core.alerts""",
                    row,
                )
