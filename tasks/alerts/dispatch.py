"""Records alerts and sends them. Nothing that goes wrong here may hide a run's own result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from runoff.errors import RunoffError
from schemas.settings.root import Settings
from tasks.alerts.alert import Alert
from tasks.alerts.channels import Channel, ChannelError, configured_channels
from tasks.alerts.notice import write_notice
from warehouse import alerts as stored
from warehouse.workspace import Workspace

_LEVELS_FROM = {"warning": ("warning", "block", "failure"), "block": ("block", "failure")}
# The failure being reported may be that the warehouse is locked.
_LONGEST_LOCK_WAIT = 5.0


@dataclass(frozen=True)
class Dispatch:
    new: list[Alert]
    """The alerts that did not already stand."""
    problems: list[str] = field(default_factory=list)


def send_alerts(
    workspace: Workspace, settings: Settings | None, subject: str, alerts: Sequence[Alert]
) -> Dispatch:
    """`alerts` is all that is wrong now under `subject`: what it leaves out is resolved."""
    if not alerts and not workspace.database.exists():
        return Dispatch([])
    settings = settings or Settings()
    workspace = replace(workspace, lock_timeout=min(workspace.lock_timeout, _LONGEST_LOCK_WAIT))
    channels = configured_channels(settings.alerts)
    levels = _LEVELS_FROM[settings.alerts.level]
    try:
        new = [Alert(*row) for row in stored.record(workspace, subject, alerts)]
        queues = [stored.owed(workspace, channel.digest, levels) for channel in channels]
    except (RunoffError, OSError) as error:
        problems = [f"Alerts could not be recorded, so they may be repeated: {error}"]
        if wanted := [alert for alert in alerts if alert.level in levels]:
            for channel in channels:
                problems += _send(channel, wanted, workspace, settings)
        return Dispatch(list(alerts), problems)
    problems = []
    for channel, queue in zip(channels, queues, strict=True):
        if not queue:
            continue
        if failed := _send(channel, [Alert(*row) for row in queue.values()], workspace, settings):
            problems.append(f"{failed[0]} They are kept, and the next run sends them again.")
            continue
        try:
            stored.mark_sent(workspace, channel.digest, queue)
        except (RunoffError, OSError) as error:
            problems.append(f"Alerts were sent but not marked so, and will be repeated: {error}")
    return Dispatch(new, problems)


def _send(
    channel: Channel, alerts: Sequence[Alert], workspace: Workspace, settings: Settings
) -> list[str]:
    """What went wrong, if anything."""
    sender = settings.close.company or workspace.root.name
    try:
        channel.send(write_notice(alerts, sender, settings.close.language))
    except ChannelError as error:
        return [f"Alerts did not reach {channel.name} ({error})."]
    return []
