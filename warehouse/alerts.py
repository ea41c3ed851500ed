"""The record of alerts, and of which channel has still to receive them."""

import datetime as dt
from collections.abc import Collection, Sequence

from warehouse.connection import Connection, writing
from warehouse.workspace import Workspace

AlertRow = tuple[str, str, str | None, str, str]
"""Level, check, line, message and message in French."""

_FIELDS = 'level, "check", line, message, message_fr'


def record(workspace: Workspace, subject: str, alerts: Sequence[AlertRow]) -> list[AlertRow]:
    """Make `alerts` all that stands under `subject`. Returns those that did not stand before."""
    now = _now()
    with writing(workspace) as connection:
        query = f"SELECT alert_id, {_FIELDS} FROM core.alerts WHERE resolved_at IS NULL"
        standing = {row[1:]: row[0] for row in connection.execute(query).fetchall()}
        kept = [standing[alert] for alert in alerts if alert in standing]
        connection.execute(
            f"UPDATE core.alerts SET resolved_at = ? "
            f"WHERE subject = ? AND resolved_at IS NULL AND NOT {_among(kept)}",
            [now, subject],
        )
        connection.execute(f"UPDATE core.alerts SET subject = ? WHERE {_among(kept)}", [subject])
        new = [alert for alert in dict.fromkeys(alerts) if alert not in standing]
        for alert in new:
            connection.execute(
                """INSERT INTO core.alerts
                   SELECT coalesce(max(alert_id), 0) + 1, ?, ?, ?, ?, ?, ?, ?, NULL
                   FROM core.alerts""",
                [now, subject, *alert],
            )
    return new


def owed(workspace: Workspace, channel: str, levels: Sequence[str]) -> dict[int, AlertRow]:
    """Queue what stands for this channel, and return all that it has not received, by id.

    An alert stays queued when it is resolved, so that a channel that was down still hears of it.
    """
    with writing(workspace) as connection:
        _queue(connection, channel, levels)
        rows = connection.execute(
            f"""SELECT alert_id, {_FIELDS} FROM core.alerts JOIN core.alert_deliveries
                USING (alert_id) WHERE channel = ? AND sent_at IS NULL ORDER BY alert_id""",
            [channel],
        ).fetchall()
    return {row[0]: row[1:] for row in rows}


def mark_sent(workspace: Workspace, channel: str, alert_ids: Collection[int]) -> None:
    with writing(workspace) as connection:
        connection.execute(
            f"UPDATE core.alert_deliveries SET sent_at = ? "
            f"WHERE channel = ? AND {_among(alert_ids)}",
            [_now(), channel],
        )


def _queue(connection: Connection, channel: str, levels: Sequence[str]) -> None:
    connection.execute(
        """INSERT INTO core.alert_deliveries
           SELECT alert_id, $channel, NULL FROM core.alerts
           WHERE resolved_at IS NULL AND list_contains($levels, level) AND alert_id NOT IN (
               SELECT alert_id FROM core.alert_deliveries WHERE channel = $channel)""",
        {"channel": channel, "levels": list(levels)},
    )


def _among(alert_ids: Collection[int]) -> str:
    return f"list_contains({sorted(alert_ids)}::INTEGER[], alert_id)"


def _now() -> dt.datetime:
    return dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0)
