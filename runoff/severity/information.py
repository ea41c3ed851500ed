"""What every fit reports, so that fits can be compared."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Fitted:
    observations: int
    free_parameters: int
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return self.free_parameters * math.log(self.observations) - 2 * self.log_likelihood
