"""Which treaties cover a line in a given year."""

from runoff.reinsurance.treaties import Treaty
from tasks.case import Case

PRIORITIES_TRIED = (0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4)
"""By default, as multiples of the present priority."""


def treaties_of(case: Case, year: int) -> list[Treaty]:
    covering = (t for t in case.settings.treaties if t.covers(case.line.name, year))
    return sorted((treaty.terms() for treaty in covering), key=lambda treaty: treaty.order)


def current_year(case: Case) -> int:
    valuation = case.line.valuation
    return valuation.year + (valuation.month > case.settings.close.fiscal_year_end)


def programme_in_force(case: Case) -> list[Treaty]:
    """This year's treaties, or next year's once one of them is in the settings."""
    year = current_year(case)
    is_renewed = any(
        treaty.first_year == year + 1 and treaty.covers(case.line.name, year + 1)
        for treaty in case.settings.treaties
    )
    return treaties_of(case, year + is_renewed)
