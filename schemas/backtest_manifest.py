"""What a backtest, and each of its stored forecasts, records about itself."""

import datetime as dt
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from schemas.manifest import Load, StoredTable

BACKTEST_FORMAT = 1

Every = Literal["year", "quarter", "month"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)

    format_version: int = BACKTEST_FORMAT
    created_at: dt.datetime
    fingerprint: str
    packages: dict[str, str]
    tables: dict[str, StoredTable] = {}


class ForecastManifest(Record):
    """The fingerprint is a hash of what was known at that date, and of nothing later."""

    as_of: str


class BacktestManifest(Record):
    """The fingerprint is a hash of the forecasts, their outcomes and the report's wording."""

    version: int
    dates: list[str]
    every: Every
    data_to: str
    """The last month of data, up to which outcomes are known."""
    seed: int
    draws: int
    settings: dict[str, Any]
    inputs: list[Load]
    forecasts: dict[str, str]
    """By month valued, the fingerprint of its stored forecast."""
    documents: dict[str, str] = {}
    """SHA-256 of the report."""

    @property
    def name(self) -> str:
        return f"v{self.version}"
