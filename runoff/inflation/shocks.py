"""The shocks on prices and interest rates, which every treatment of inflation meets alike."""

from dataclasses import dataclass, field

from runoff.arrays import FloatArray
from runoff.inflation.short_rate import HullWhite
from runoff.streams import generator
from runoff.variates import normals


@dataclass(frozen=True)
class Shocks:
    """Those of the draws from `start` to `stop`. They are drawn when first needed."""

    seed: int
    start: int
    stop: int
    periods: int
    _kept: dict[object, FloatArray] = field(default_factory=dict, compare=False)

    @property
    def walks(self) -> FloatArray:
        """Periods by draws: a standard normal step in each."""
        self._draw()
        return self._kept["walks"]

    def price_ratios(self, interest: HullWhite, years: FloatArray) -> FloatArray:
        """Maturities by draws."""
        self._draw()
        if (key := (interest, years.tobytes())) not in self._kept:
            self._kept[key] = interest.price_ratios(years, self._kept["rates"]).T
        return self._kept[key]

    def _draw(self) -> None:
        if not self._kept:
            random = generator(self.seed, "markets", self.start)
            steps = normals(random, 1 + self.periods, self.stop - self.start)
            for period in range(2, len(steps)):
                steps[period] += steps[period - 1]
            self._kept.update(rates=steps[0], walks=steps[1:])


Markets = dict[Shocks, Shocks]
"""The blocks of shocks met so far, each with what was drawn of it."""
