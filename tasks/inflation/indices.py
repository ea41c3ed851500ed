"""The price indices that the settings choose for a line."""

from runoff.inflation.index import PriceIndex
from schemas.settings.errors import SettingsError
from tasks.case import Case


def specific_index(case: Case) -> PriceIndex | None:
    """The index that the line's claims follow: the one named, or else the only one there is."""
    indices = case.market.indices
    if case.settings.inflation.specific_index is None and len(indices) == 1:
        return next(iter(indices.values()))
    return _named(case, "specific_index")


def general_index(case: Case) -> PriceIndex | None:
    """The index to which the actuarial outlook applies."""
    return _named(case, "general_index") or specific_index(case)


def market_index(case: Case) -> PriceIndex | None:
    """The index to which break-even inflation applies."""
    return _named(case, "market_index") or general_index(case)


def _named(case: Case, key: str) -> PriceIndex | None:
    name = getattr(case.settings.inflation, key)
    if name is None:
        return None
    if name not in case.market.indices:
        known = ", ".join(sorted(case.market.indices)) or "none"
        raise SettingsError(
            f"inflation.{key} of line {case.line.name} is {name!r}, which is not an index of "
            f"this close. Its indices are: {known}."
        )
    return case.market.indices[name]
