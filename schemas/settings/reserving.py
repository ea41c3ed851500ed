"""Settings of reserving."""

from schemas.settings.section import Section


class ReservingKeys(Section):
    pass
