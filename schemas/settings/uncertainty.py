"""Settings of uncertainty."""

from schemas.settings.section import Section


class UncertaintyKeys(Section):
    pass
