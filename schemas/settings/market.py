"""Settings of market."""

from schemas.settings.section import Section


class MarketKeys(Section):
    pass
