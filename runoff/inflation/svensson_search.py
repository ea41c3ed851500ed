"""The Svensson or Nelson-Siegel parameters that best price a set of bonds.

Once the taus are fixed, prices are nearly linear in the betas. So differential evolution searches
the taus alone, on the linearised problem, and the polish then works on exact prices.
"""

from dataclasses import dataclass

import numpy as np

from runoff.arrays import FloatArray
from runoff.inflation.bond_pricing import QuotedFlows
from runoff.inflation.svensson import Svensson, loadings
from runoff.streams import generator

SHORTEST_TAU, LONGEST_TAU = 0.5, 30.0
# Keeps two humps with close taus from cancelling each other with enormous betas.
_RIDGE = 1e-4


@dataclass(frozen=True, eq=False)
class LinearPrices:
    """Weighted price errors as `slopes @ spot rates - target`, near given rates."""

    times: FloatArray
    slopes: FloatArray
    target: FloatArray

    @classmethod
    def near(cls, flows: QuotedFlows, rates: FloatArray, weights: FloatArray) -> "LinearPrices":
        values = flows.values(rates)
        slopes = -values * flows.times / (1 + rates)
        target = flows.prices - values.sum(axis=1) + (slopes * rates).sum(axis=1)
        return cls(flows.times, slopes * weights[:, None], target * weights)

    def solve(
        self, taus: FloatArray, betas: int, ridge: float = _RIDGE
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """For each column of `taus`: the best betas, each bond's error, and its leverage."""
        shapes = loadings(self.times, taus[0][:, None], taus[-1][:, None])[..., :betas]
        design = self.slopes @ shapes
        across = design.transpose(0, 2, 1)
        solver = np.linalg.solve(across @ design + ridge**2 * np.eye(betas), across)
        best = solver @ self.target
        errors = (design * best[:, None, :]).sum(axis=2) - self.target
        return best, errors, (solver * across).sum(axis=1)


def best_parameters(flows: QuotedFlows, *, humps: int, seed: int) -> Svensson:
    """Minimise the squared price errors, each divided by its bond's duration."""
    from scipy.optimize import differential_evolution

    weights = flows.durations() ** -0.5
    linear = LinearPrices.near(flows, flows.yields(flows.prices)[:, None], weights)
    rough_taus = np.array([2.0, 10.0])[:humps]
    for _ in range(2):
        rough = _svensson(linear.solve(rough_taus[:, None], 2 + humps)[0][0], rough_taus)
        linear = LinearPrices.near(flows, rough.spot(flows.times), weights)

    def loss(log_taus: FloatArray) -> FloatArray:
        betas, errors, _ = linear.solve(np.exp(log_taus), 2 + humps)
        return (errors**2).sum(axis=1) + _RIDGE**2 * (betas**2).sum(axis=1)

    found = differential_evolution(
        loss,
        [(np.log(SHORTEST_TAU), np.log(LONGEST_TAU))] * humps,
        strategy="rand1bin",
        popsize=24,
        maxiter=25,
        rng=generator(seed, "svensson"),
        vectorized=True,
        updating="deferred",
        polish=False,
    )
    # Swapping the taus leads to a second minimum that is often nearly as low.
    starts = [np.exp(found.x), np.exp(found.x[::-1])][:humps]
    polished = [
        _polished(flows, weights, linear.solve(taus[:, None], 2 + humps)[0][0], taus)
        for taus in starts
    ]
    return min(polished, key=lambda candidate: candidate[0])[1]


def _polished(
    flows: QuotedFlows, weights: FloatArray, betas: FloatArray, taus: FloatArray
) -> tuple[float, Svensson]:
    from scipy.optimize import least_squares

    count = len(betas)

    def errors(guess: FloatArray) -> FloatArray:
        rates = np.maximum(_svensson(guess[:count], guess[count:]).spot(flows.times), -0.9)
        priced = flows.values(rates).sum(axis=1)
        return np.append((priced - flows.prices) * weights, _RIDGE * guess[:count])

    lower = [-np.inf] * count + [SHORTEST_TAU] * len(taus)
    upper = [np.inf] * count + [LONGEST_TAU] * len(taus)
    start = np.clip(np.append(betas, taus), lower, upper)
    best = least_squares(errors, start, bounds=(lower, upper), x_scale="jac", max_nfev=40)
    return best.cost, _svensson(best.x[:count], best.x[count:])


def _svensson(betas: FloatArray, taus: FloatArray) -> Svensson:
    b0, b1, b2, b3 = map(float, np.append(betas, 0.0)[:4])
    return Svensson(b0, b1, b2, b3, float(taus[0]), float(taus[-1]))
