"""Settings of quality."""

from schemas.settings.section import Section


class QualityKeys(Section):
    pass
