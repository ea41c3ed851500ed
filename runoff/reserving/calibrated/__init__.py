"""A distribution of the reserve whose ranges have held on real outcomes."""

from runoff.reserving.calibrated.result import Calibrated
from runoff.reserving.calibrated.simulation import calibrated

__all__ = ["Calibrated", "calibrated"]
