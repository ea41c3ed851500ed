"""The price indices that the settings choose for a line."""

from runoff.inflation.index import PriceIndex
from tasks.case import Case


def specific_index(case: Case) -> PriceIndex | None:
    """The index that the line's claims follow: the one named, or else the only one there is."""
    refused = [name for name in case.market.refusals if name.startswith("indices.")]
    configured = [*case.market.indices, *(name.removeprefix("indices.") for name in refused)]
    if case.settings.inflation.specific_index is None and len(configured) == 1:
        return case.market.index(configured[0], "inflation.specific_index")
    return _named(case, "specific_index")


def general_index(case: Case) -> PriceIndex | None:
    """The index to which the actuarial outlook applies."""
    return _named(case, "general_index") or specific_index(case)


def market_index(case: Case) -> PriceIndex | None:
    """The index to which break-even inflation applies."""
    return _named(case, "market_index") or general_index(case)


def check_index_names(case: Case) -> None:
    """Stop at a name that matches no index, even if no treatment comes to use it."""
    for setting in ("specific_index", "general_index", "market_index"):
        if f"indices.{getattr(case.settings.inflation, setting)}" not in case.market.refusals:
            _named(case, setting)


def _named(case: Case, setting: str) -> PriceIndex | None:
    name = getattr(case.settings.inflation, setting)
    return None if name is None else case.market.index(name, f"inflation.{setting}")
