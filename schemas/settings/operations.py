"""Where and when the flows run. None of this changes a figure."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from runoff.phrases import phrase
from schemas.settings.section import Section


class ComputeSettings(Section):
    """Where the work of each line runs, and how long a run waits for another."""

    changes_figures = False

    dask: str | None = Field(default=None, pattern=r"^(local|(tcp|tls)://.+)$")
    """`local` for a Dask cluster on this machine, or a scheduler's address, as `tcp://host:8786`."""
    workers: int = Field(default=2, ge=1, le=256)
    """Lines worked on at once, each in a process. Without Dask, at most one for each core."""
    lock_timeout: float = Field(default=30, ge=0)
    """Seconds to wait for a program that holds the warehouse open. A flow tries twice."""
    queue_timeout: float = Field(default=900, ge=0)
    """Seconds to wait for another run in the same workspace to end."""


class ScheduleSettings(Section):
    """When `runoff serve` starts each flow. An empty text leaves a flow unscheduled."""

    changes_figures = False

    time_zone: str = "UTC"
    """Zone of the schedules, such as `Africa/Casablanca`. It decides which month has ended."""
    close: str = "0 6 5 * *"
    """Cron schedule of the close of the month before."""
    check: str = "0 5 * * *"
    """Cron schedule of the index refresh and the quality checks."""
    backtest: str = "0 2 15 1 *"
    """Cron schedule of the backtest of the last five year-ends."""
    wait_days: float = Field(default=5, ge=0, le=27)
    """Days that a scheduled close waits for its month's extract and curves, before it alerts."""
    retry_minutes: float = Field(default=120, gt=0, le=1440)
    """Minutes between the tries of a scheduled close that waits."""

    @field_validator("time_zone")
    @classmethod
    def _is_a_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            raise ValueError(
                phrase("{name!r} is not a time zone; write it as Europe/Paris", name=name)
            ) from error
        return name


class OperationKeys(Section):
    compute: ComputeSettings = ComputeSettings()
    schedule: ScheduleSettings = ScheduleSettings()
