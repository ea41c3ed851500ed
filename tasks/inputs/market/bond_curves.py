"""A curve fitted to the bond quotes of one day."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import polars as pl

from runoff.errors import RunoffError
from runoff.inflation.bond_pricing import Quote
from runoff.inflation.bonds import Bond, index_ratio, reference_index
from runoff.inflation.curve import Curve
from runoff.inflation.index import PriceIndex
from runoff.inflation.svensson_fit import CurveFit, fit_curve
from runoff.months import Month
from runoff.phrases import phrase
from schemas.settings.curves import CurveSettings
from schemas.tables.market import BOND_ERRORS, CURVE_FITS
from tasks.inputs.market.known import Known

# Revisions of the index move a recomputed base by about half of this.
_BASE_TOLERANCE = 0.01
_SHORT_END_YEARS = 2.0
# A backtest comes back to the same quotes for as long as there are no newer ones.
_remembered_fit = lru_cache(maxsize=8)(fit_curve)


def fitted_curve(
    known: Known,
    role: str,
    options: CurveSettings,
    index: PriceIndex | None,
    seed: int,
) -> Curve:
    rows = _one_quote_each(known)
    quotes, outlier_bp = quotes_in(rows), options.outlier_bp
    fit = known.cache.remembered(
        known.cache.key(("curve", quotes, outlier_bp, seed)),
        lambda: _remembered_fit(quotes, outlier_bp=outlier_bp, seed=seed),
    )
    errors = rows.select("bond", "maturity", "coupon", "clean_price").with_columns(
        maturity_years=fit.years,
        fitted_price=fit.fitted_prices,
        quoted_yield=fit.yields,
        fitted_yield=fit.fitted_yields,
        error_bp=fit.errors_bp,
        outlier=fit.outliers,
        used=fit.used,
    )
    if index is not None:
        with known.output.attempt(phrase("Index ratios")):
            ratios = [_index_ratio(row, index) for row in rows.to_dicts()]
            errors = errors.with_columns(index_ratio=pl.Series(ratios, dtype=pl.Float64))
    known.output.add(BOND_ERRORS, errors, curve=role)
    _publish_fit(known, role, fit, rows)
    for bond in errors.filter("outlier").to_dicts():
        known.output.note("warning", _outlier_message(known.setting, bond))
    _note_reach(known, fit)
    return fit.curve(known.setting)


def quotes_in(rows: pl.DataFrame) -> tuple[Quote, ...]:
    return tuple(
        Quote(Bond(row["bond"], row["maturity"], row["coupon"]), row["clean_price"], row["settles"])
        for row in rows.to_dicts()
    )


def _one_quote_each(known: Known) -> pl.DataFrame:
    distinct = known.rows.unique(pl.exclude("source"), keep="first").sort(
        "maturity", "bond", "source"
    )
    repeated = distinct.filter(pl.col("bond").is_duplicated()).sort("bond", "source")
    if repeated.height:
        raise known.disagreement(repeated["source"][0], repeated["source"][1])
    return distinct


def _index_ratio(bond: Mapping[str, Any], index: PriceIndex) -> float | None:
    base, base_date = bond["base_index"], bond["base_date"]
    if base is None:
        return None
    can_check = base_date and Month.of(base_date).plus(-3) >= index.first
    other_base = can_check and abs(reference_index(index, base_date) / base - 1) > _BASE_TOLERANCE
    if other_base or index.step_months != 1:
        raise RunoffError(
            phrase(
                "{name} must be a monthly index on the same base as the base index of {bond}, "
                "{base}.",
                name=index.name,
                bond=bond["bond"],
                base=base,
            )
        )
    return index_ratio(index, bond["settles"], base)


def _publish_fit(known: Known, role: str, fit: CurveFit, rows: pl.DataFrame) -> None:
    parameters = asdict(fit.parameters)
    del parameters["continuous"]
    known.output.add(
        CURVE_FITS,
        [parameters],
        curve=role,
        dated=rows["dated"][0],
        model=fit.model,
        bonds=int(fit.used.sum()),
        outliers=int(fit.outliers.sum()),
        rms_error_bp=fit.rms_error_bp,
    )


def _outlier_message(setting: str, bond: Mapping[str, Any]) -> str:
    return phrase(
        "`[{setting}]`: {bond} is quoted at {clean_price:.2f} against {fitted_price:.2f} on the "
        "curve, {error_bp:+.0f} basis points of yield. {outcome} Check its price and terms.",
        setting=setting,
        outcome=phrase("It stays in the fit.")
        if bond["used"]
        else phrase("It is left out of the fit."),
        **bond,
    )


def _note_reach(known: Known, fit: CurveFit) -> None:
    years = fit.years[fit.used]
    known.output.note(
        "warning" if years.min() > _SHORT_END_YEARS else "info",
        phrase(
            "`[{setting}]` rests on bonds of {shortest:.1f} to {longest:.1f} years. Shorter rates "
            "come from the formula alone; longer ones keep the last forward rate.",
            setting=known.setting,
            shortest=years.min(),
            longest=years.max(),
        ),
    )
