"""Settings of sources."""

from schemas.settings.section import Section


class SourceKeys(Section):
    pass
