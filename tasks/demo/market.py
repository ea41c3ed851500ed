"""The synthetic economy as the files that its publishers would issue."""

import datetime as dt
from collections.abc import Callable, Sequence

import polars as pl

from runoff.inflation.bonds import Bond
from runoff.inflation.curve import Curve
from runoff.months import Month
from runoff.streams import generator
from runoff.synthetic.book import SyntheticBook
from runoff.synthetic.economy import SERIES_SPREADS, TARGET_INFLATION, Economy

_BOND_TERMS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)
_QUOTE_NOISE = 0.0001
# Forecasters expect this year's surprise to fade; they do not foresee the shock.
_SURPRISE_LEFT = (1.0, 0.28, 0.04, -0.04)


def market_files(book: SyntheticBook, months: Sequence[Month]) -> dict[str, pl.DataFrame]:
    """By file name. Curves, quotes and projections are dated at each of `months`."""
    economy = book.economy
    days, rates = economy.short_rates(dt.date(book.first_year, 1, 1), book.last_month.last_day)
    return {
        "indices.csv": _indices(book),
        "discount_curves.csv": pl.concat(_discount_curve(economy, month) for month in months),
        "nominal_bonds.csv": _quotes(economy, "NOMINAL", economy.nominal_curve, months),
        "linked_bonds.csv": _quotes(economy, "LINKED", economy.real_curve, months),
        "projections.csv": _projections(economy, months),
        "short_rates.csv": pl.DataFrame({"date": days, "rate": rates.round(6)}),
    }


def _indices(book: SyntheticBook) -> pl.DataFrame:
    first, last = Month(book.first_year - 2, 1), book.last_month
    levels = {name: book.economy.index(name, first, last).values for name in SERIES_SPREADS}
    months = [str(first.plus(step)) for step in range(last.since(first) + 1)]
    return pl.DataFrame({"month": months} | {name: v.round(2) for name, v in levels.items()})


def _discount_curve(economy: Economy, month: Month) -> pl.DataFrame:
    curve = economy.nominal_curve(month)
    return pl.DataFrame(
        {
            "date": month.last_day,
            "maturity": curve.maturities.astype(int),
            "rate": curve.rates.round(5),
        }
    )


def _quotes(
    economy: Economy, kind: str, curve_at: Callable[[Month], Curve], months: Sequence[Month]
) -> pl.DataFrame:
    rows = []
    for month in months:
        curve, rng = curve_at(month), generator(economy.seed, "quotes", kind, str(month))
        for term in _BOND_TERMS:
            year = month.year + term
            coupon = (0.001 if kind == "LINKED" else 0.005) * (1 + year % 7)
            bond = Bond(f"SYNTHETIC-{kind}-{year}", dt.date(year, 10, 25), round(coupon, 4))
            traded = curve.shifted(rng.normal(0.0, _QUOTE_NOISE))
            rows.append(
                {
                    "date": month.last_day,
                    "isin": bond.name,
                    "maturity": bond.maturity,
                    "coupon": bond.coupon,
                    "clean_price": round(bond.clean_price(traded, month.last_day), 4),
                }
            )
    return pl.DataFrame(rows)


def _projections(economy: Economy, months: Sequence[Month]) -> pl.DataFrame:
    rows = []
    for month in months:
        surprise = economy.expected_inflation(month.year) - TARGET_INFLATION
        for ahead, left in enumerate(_SURPRISE_LEFT):
            rate = round(TARGET_INFLATION + left * surprise, 4)
            rows.append({"round": str(month), "year": month.year + ahead, "rate": rate})
    return pl.DataFrame(rows)
