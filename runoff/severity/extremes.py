"""Which extreme-value domain the losses belong to, seen from maxima and quantile plots."""

from dataclasses import dataclass

import numpy as np
import scipy

from runoff.arrays import FloatArray
from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.streams import generator

FEWEST_BLOCKS = 8


@dataclass(frozen=True)
class GevFit:
    blocks: int
    shape: float
    location: float
    scale: float


def fit_gev(maxima: FloatArray) -> GevFit:
    """The generalised extreme-value law of block maxima, by maximum likelihood."""
    if len(np.unique(maxima)) < FEWEST_BLOCKS:
        raise RunoffError(
            phrase(
                "No GEV is fitted: it needs {fewest} different block maxima.", fewest=FEWEST_BLOCKS
            )
        )
    centre = float(np.median(maxima))
    spread = float(np.abs(maxima - centre).mean())
    standard = (maxima - centre) / spread

    def deviance(point: FloatArray) -> float:
        shape, location, log_scale = point[0] or 1e-12, point[1], point[2]
        scaled = shape * (standard - location) / np.exp(log_scale)
        if scaled.min() <= -1 or not -0.9 < shape < 3:
            return 1e100
        reduced = np.log1p(scaled) / shape
        return float(np.sum(log_scale + (1 + shape) * reduced + np.exp(-reduced)))

    start = np.array([0.01, -0.3, 0.0])
    simplex = start + np.vstack([np.zeros(3), 0.2 * np.eye(3)])
    options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-8, "maxiter": 2000}
    shape, location, log_scale = scipy.optimize.minimize(
        deviance, start, method="Nelder-Mead", options=options
    ).x
    return GevFit(
        len(maxima), float(shape), centre + spread * location, spread * float(np.exp(log_scale))
    )


def random_block_maxima(ordered: FloatArray) -> FloatArray:
    """For losses without dates: the maxima of up to 50 equal blocks, dealt in a fixed way."""
    blocks = int(np.clip(len(ordered) // 15, 1, 50))
    dealt = generator(0, "blocks").permutation(ordered)
    return dealt[: len(dealt) // blocks * blocks].reshape(blocks, -1).max(axis=1)


def gumbel_quantiles(count: int) -> FloatArray:
    """Against these, rising losses lie straight in the Gumbel domain, their logs in Fréchet's."""
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def straightness(x: FloatArray, y: FloatArray) -> float:
    """The R² of a line through the points; 1 where `y` is constant."""
    return float(np.corrcoef(x, y)[0, 1] ** 2) if np.ptp(y) > 0 else 1.0
