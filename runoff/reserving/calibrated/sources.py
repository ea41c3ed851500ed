"""The errors of a forecast, with the fitted constants, split by when they come to light."""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.reserving.calibrated.constants import Constants
from runoff.reserving.calibrated.forecast import Forecast

# Scale of the error in a tail, as a share of it. No outcome in the data goes past the last age,
# so this one is a judgement.
_TAIL_ERROR = 0.3


@dataclass(frozen=True, eq=False)
class Sources:
    """Covariances by future step, or any sums of them: the constants only weigh these."""

    revealed: FloatArray
    hidden: FloatArray
    payments: FloatArray
    """Of an error of 100% in every payment."""
    later_payments: FloatArray
    """The same after next year."""
    next_tail: FloatArray
    """Of the error in the part of a tail that is paid next year."""
    later_tail: FloatArray
    uses_incurred: FloatArray

    @classmethod
    def of(cls, forecast: Forecast) -> "Sources":
        flows = forecast.by_step(forecast.future.sum(axis=0))
        tail = _TAIL_ERROR * forecast.by_step(forecast.beyond)
        is_later = np.arange(len(flows)) >= forecast.steps.per_year
        payments, later_payments, next_tail, later_tail = (
            np.outer(v, v) for v in (flows, flows * is_later, tail * ~is_later, tail * is_later)
        )
        return cls(
            forecast.revealed,
            forecast.hidden,
            payments,
            later_payments,
            next_tail,
            later_tail,
            np.array(float(forecast.uses_incurred)),
        )

    def covariances(self, constants: Constants) -> tuple[FloatArray, FloatArray]:
        """Of the errors known in a year, and of the rest, which are uncorrelated with them."""
        widening = constants.incurred_spread ** (2 * self.uses_incurred)
        revealed = widening * constants.first_year_spread**2 * self.revealed + self.next_tail
        hidden = widening * constants.later_spread**2 * self.hidden + self.later_tail
        model, emerging = constants.model_error**2, constants.emergence
        return (
            revealed + emerging * (hidden + model * self.payments),
            (1 - emerging) * (hidden + model * self.later_payments),
        )
