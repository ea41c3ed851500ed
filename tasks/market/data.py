"""The market data of one valuation date."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from runoff.arrays import FloatArray
from runoff.inflation.curve import Curve
from runoff.inflation.index import PriceIndex


@dataclass(frozen=True, eq=False)
class MarketData:
    indices: Mapping[str, PriceIndex] = field(default_factory=dict)
    """By their name in the settings, without gaps, each ending at the valuation date."""
    discount: Curve | None = None
    nominal: Curve | None = None
    real: Curve | None = None
    projections: FloatArray | None = None
    """Projected general inflation of each twelve months after the valuation, as decimals."""
    short_rates: FloatArray | None = None
    """Daily history of the short rate up to the valuation date, as decimals."""
