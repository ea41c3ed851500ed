"""Settings of inflation."""

from schemas.settings.section import Section


class InflationKeys(Section):
    pass
