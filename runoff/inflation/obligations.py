"""What the insurer owes, draw by draw, once claims, prices and interest rates are simulated."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from runoff.arrays import FloatArray
from runoff.compiled import combined, repeated
from runoff.errors import RunoffError
from runoff.inflation.economy import Economy
from runoff.inflation.shocks import Markets, Shocks
from runoff.notebook.shown import Plotted
from runoff.phrases import phrase
from runoff.streams import run_in_blocks
from runoff.summary import quantile

# The same for every model of claims, so that a draw meets the same prices in every treatment.
_BLOCK_DRAWS = 2048


class ClaimDraws(Protocol):
    """A block of simulated claims, before inflation. Arrays are future periods by draws."""

    @property
    def payments(self) -> FloatArray:
        """What follows the simulated prices."""

    @property
    def missed(self) -> FloatArray | None:
        """What follows the expected prices."""

    def closing(self, index: FloatArray, expected: FloatArray) -> FloatArray:
        """The periods after the first year, estimated again at its last prices.

        In that year prices followed `index`, where `expected` was foreseen.
        """


ClaimModel = Callable[[slice, np.random.Generator], ClaimDraws]
"""Gives the claims of a block of draws."""


@dataclass(frozen=True, eq=False)
class IndexedClaims:
    """Claims that were simulated at constant prices, and so move in proportion to the index."""

    payments: FloatArray
    one_year: FloatArray
    missed: None = None

    def closing(self, index: FloatArray, expected: FloatArray) -> FloatArray:
        return self.one_year[len(index) :] * index[-1]


def drawn_claims(by_period: FloatArray, one_year_by_period: FloatArray) -> ClaimModel:
    """The draws of a bootstrap, which are draws by periods."""
    return lambda rows, _: IndexedClaims(by_period[rows].T.copy(), one_year_by_period[rows].T)


def certain_claims(payments: FloatArray) -> ClaimModel:
    """Claims with no risk of their own."""

    def block(rows: slice, _: np.random.Generator) -> ClaimDraws:
        same = repeated(payments, rows.stop - rows.start)
        return IndexedClaims(same, same)

    return block


@dataclass(frozen=True, eq=False, kw_only=True)
class Obligations(Plotted):
    """One value per draw."""

    lifetime: FloatArray
    """All that is still to pay, undiscounted."""
    discounted_ultimate: FloatArray
    year_end: FloatArray
    """Next year's payments, with interest to the year's end, plus the best estimate then."""
    next_year: FloatArray
    year_discount: float
    warnings: tuple[str, ...] = ()

    @property
    def one_year_losses(self) -> FloatArray:
        """Today's value of the year-end obligation's excess over its mean."""
        return self.year_discount * (self.year_end - self.year_end.mean())

    @property
    def lifetime_losses(self) -> FloatArray:
        """The discounted ultimate obligation's excess over its mean."""
        return self.discounted_ultimate - self.discounted_ultimate.mean()

    @property
    def scr(self) -> float:
        """The 99.5% quantile of `one_year_losses`."""
        return quantile(self.one_year_losses)


def simulate_obligations(
    claims: ClaimModel,
    economies: Sequence[Economy],
    *,
    draws: int,
    seed: int,
    markets: Markets | None = None,
) -> list[Obligations]:
    """Value the same draws of claims in each economy. One seed gives one set of market shocks.

    Calls that share `markets` draw those shocks once.
    """
    values = np.empty((len(economies), 4, draws))
    periods, valuations = len(economies[0].growth), list(map(_Valuation, economies))

    def fill(rows: slice, random: np.random.Generator) -> None:
        block = claims(rows, random)
        shocks = Shocks(seed, rows.start, rows.stop, periods)
        if markets is not None:
            shocks = markets.setdefault(shocks, shocks)
        for position, value in enumerate(valuations):
            values[position, :, rows] = value(block, shocks)

    run_in_blocks(fill, draws=draws, seed=seed, block_draws=_BLOCK_DRAWS)
    if not np.isfinite(values).all():
        raise RunoffError(
            phrase("Some draws overflow: the triangle is too irregular for this model.")
        )
    return [
        Obligations(
            lifetime=lifetime,
            discounted_ultimate=discounted,
            year_end=year_end,
            next_year=next_year,
            year_discount=economy.year_discount,
        )
        for (lifetime, discounted, year_end, next_year), economy in zip(
            values, economies, strict=True
        )
    ]


class _Valuation:
    """What a unit of each period adds to each obligation, in one economy."""

    def __init__(self, economy: Economy) -> None:
        growth, year, volatility = economy.growth, economy.year_periods, economy.price_volatility
        self._year, self._interest = year, economy.interest
        self._maturities = economy.payment_years[year:] - 1
        # The product of two geometric Brownian motions is one, so one walk draws it exactly.
        self._step = volatility * math.sqrt(economy.period_months / 12)
        medians = growth * np.exp(-(volatility**2) / 2 * economy.years)
        to_real_world = np.exp(economy.real_world_premium * economy.years)
        to_year_end = economy.discounts / economy.year_discount
        soon = to_real_world * (np.arange(len(growth)) < year)
        weights = np.array([to_real_world, economy.discounts, soon * to_year_end, soon])
        self._of_payments, self._of_missed = weights * medians, weights * growth
        self._of_closing = (to_year_end * growth / growth[year - 1])[None, year:]
        self._medians, self._expected = (medians * soon)[:year, None], (growth * soon)[:year]

    def __call__(self, claims: ClaimDraws, shocks: Shocks) -> FloatArray:
        """The four obligations, by draws."""
        index, payments = self._medians, claims.payments
        if self._step:
            moves = self._step * shocks.walks
            index = index * np.exp(moves, out=moves)[: self._year]
            payments = np.multiply(moves, payments, out=moves)
        values = combined(self._of_payments, payments)
        if claims.missed is not None:
            values += combined(self._of_missed, claims.missed)
        closing = claims.closing(index, self._expected)
        if self._interest is not None:
            closing *= shocks.price_ratios(self._interest, self._maturities)
        values[2] += combined(self._of_closing, closing)[0]
        return values
