"""The whole of `runoff.toml`."""

from typing import Any

from pydantic import Field

from schemas.settings.close import CloseKeys
from schemas.settings.inflation import InflationKeys
from schemas.settings.market import MarketKeys
from schemas.settings.quality import QualityKeys
from schemas.settings.reinsurance import ReinsuranceKeys
from schemas.settings.reserving import ReservingKeys
from schemas.settings.sources import SourceKeys
from schemas.settings.uncertainty import UncertaintyKeys


class Settings(
    QualityKeys,
    ReinsuranceKeys,
    InflationKeys,
    UncertaintyKeys,
    ReservingKeys,
    MarketKeys,
    SourceKeys,
    CloseKeys,
):
    """Each family declares its own top-level sections; this joins them."""

    lines: dict[str, dict[str, dict[str, Any]]] = Field(default_factory=dict)
    """Overrides for one line, as `[lines.<name>.<section>]`."""

    def for_line(self, line: str) -> "Settings":
        """These settings with the line's own keys laid over the shared ones."""
        merged = {
            name: getattr(self, name).model_dump(exclude_unset=True, by_alias=True) | keys
            for name, keys in self.lines.get(line, {}).items()
        }
        overridden = {name: type(getattr(self, name))(**keys) for name, keys in merged.items()}
        return self.model_copy(update=overridden)
