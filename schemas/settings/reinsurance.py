"""Settings of reinsurance."""

from schemas.settings.section import Section


class ReinsuranceKeys(Section):
    pass
