"""Quotes that disagree with the other bonds.

A Svensson curve can bend to meet one wrong short bond, which then shows no error at all. So each
bond is judged against a stiffer curve fitted to the others.
"""

import numpy as np

from runoff.arrays import BoolArray
from runoff.inflation.bond_pricing import QuotedFlows
from runoff.inflation.svensson_search import LinearPrices

_TAUS = np.geomspace(1.0, 24.0, 9)
_TAU_PAIRS = np.array([(first, second) for first in _TAUS for second in _TAUS if first != second]).T
# A beta of one percentage point costs as much as a yield error of half a basis point.
_STIFFNESS = 0.005
_STANDARD_ERRORS = 4.0
_FEWEST_LEFT = 5


def outliers(flows: QuotedFlows, tolerance: float) -> BoolArray:
    """Bonds whose yield is off by more than `tolerance`, and by far more than the others' are.

    They are removed one at a time, up to a quarter of the bonds.
    """
    count = len(flows.prices)
    kept = np.ones(count, dtype=bool)
    for _ in range(min(count // 4, count - _FEWEST_LEFT)):
        worst = _worst(flows.only(kept), tolerance)
        if worst is None:
            break
        kept[np.flatnonzero(kept)[worst]] = False
    return ~kept


def _worst(flows: QuotedFlows, tolerance: float) -> int | None:
    yields = flows.yields(flows.prices)
    # Under a year, a cent of price is many basis points: those bonds count as one-year bonds.
    weights = 1 / (flows.prices * np.maximum(flows.durations(), 1.0))
    linear = LinearPrices.near(flows, yields[:, None], weights)
    level = np.median(yields) * linear.slopes.sum(axis=1)
    centred = LinearPrices(linear.times, linear.slopes, linear.target - level)
    betas, errors, leverage = centred.solve(_TAU_PAIRS, 4, _STIFFNESS)
    loss = (errors**2).sum(axis=1) + _STIFFNESS**2 * (betas**2).sum(axis=1)
    left_out_errors = errors / (1 - leverage)
    loss_without = loss[:, None] - errors * left_out_errors
    taus, bond = np.unravel_index(loss_without.argmin(), loss_without.shape)
    rest = loss_without[taus, bond]
    stands_out = loss.min() - rest > _STANDARD_ERRORS**2 * rest / (len(yields) - 4)
    return int(bond) if stands_out and abs(left_out_errors[taus, bond]) > tolerance else None
