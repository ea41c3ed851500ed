"""The interest-rate curves of a close, and how well they price the bonds."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.market import BOND_ERRORS, BREAK_EVENS, CURVE_FITS, CURVES
from tasks.close_content import CloseContent
from tasks.report.blocks import (
    Axis,
    Block,
    Chart,
    Curve,
    DataTable,
    Field,
    Layer,
    Marker,
    Points,
    Section,
)
from tasks.report.formats import FLAG, NUMBER, PLAIN, coded, decimals, percent
from tasks.report.outline import Rank, close_section

_YEARS_SHOWN = 30
_YEARS_TABULATED = (1, 2, 5, 10, 20)
_ROLES = {
    "discount": phrase("Discount", "Actualisation"),
    "nominal": phrase("Nominal", "Nominale"),
    "real": phrase("Real", "Réelle"),
}
_MODELS = {"svensson": "Svensson", "nelson_siegel": "Nelson-Siegel"}
CURVE_FIELD = Field("curve", coded(_ROLES))
_MATURITY = Axis(phrase("Maturity", "Maturité"), decimals(0), phrase("years", "années"), zero=True)
_BASIS_POINTS = phrase("basis points", "points de base")
_OUTLIER = phrase("Outlier", "Aberrant")


@close_section(Rank.MARKET + 1, phrase("Interest rates", "Taux d’intérêt"))
def interest_rates(close: CloseContent) -> Iterator[Block]:
    curves = close.rows(CURVES).filter(pl.col("maturity_years") <= _YEARS_SHOWN)
    if curves.is_empty():
        return
    yield _spot_table(curves)
    yield Chart(
        phrase("Spot rates", "Taux zéro-coupon"),
        phrase(
            "The yearly rate at which a single payment of that maturity is discounted.",
            "Le taux annuel auquel s’actualise un paiement unique à cette maturité.",
        ),
        _MATURITY,
        Axis(phrase("Rate", "Taux"), percent(1), zero=True),
        [
            Curve(own["maturity_years"], own["spot_rate"], _ROLES[own["curve"][0]])
            for own in curves.partition_by("curve")
        ],
    )
    yield _break_even_chart(close.rows(BREAK_EVENS))
    if (bonds := close.rows(BOND_ERRORS)).height:
        yield _error_chart(bonds)
        yield _fit_table(close.rows(CURVE_FITS))
        yield Section(phrase("Bond by bond", "Titre par titre"), [_bond_table(bonds)], folded=True)


def _spot_table(curves: pl.DataFrame) -> DataTable:
    rows = curves.group_by("curve", "dated", "source", maintain_order=True).agg(
        pl.col("spot_rate").filter(pl.col("maturity_years") == years).first().alias(f"at_{years}")
        for years in _YEARS_TABULATED
    )
    rates = [
        Field(
            f"at_{years}",
            percent(2),
            phrase("{n} year{s}", "{n} an{s}", n=years, s="s" * (years > 1)),
        )
        for years in _YEARS_TABULATED
    ]
    return DataTable(
        phrase("Spot rates by maturity", "Taux zéro-coupon par maturité"),
        rows,
        [
            CURVE_FIELD,
            *rates,
            Field("dated", heading=phrase("Date", "Date")),
            Field("source"),
        ],
    )


def _break_even_chart(rows: pl.DataFrame) -> Chart:
    years = rows["maturity_years"]
    return Chart(
        phrase("Break-even inflation", "Point mort d’inflation"),
        phrase(
            "The inflation at which nominal and inflation-linked bonds pay the same.",
            "L’inflation pour laquelle obligations nominales et indexées rapportent autant.",
        ),
        _MATURITY,
        Axis(phrase("Inflation", "Inflation"), percent(1), zero=True),
        [
            Curve(years, rows["spot_rate"], phrase("Spot", "Zéro-coupon")),
            Curve(
                years,
                rows["forward_rate"],
                phrase("One-year forward", "À terme, un an"),
                dashed=True,
            ),
        ],
    )


def _error_chart(bonds: pl.DataFrame) -> Chart:
    layers: list[Layer] = [
        Points(own["maturity_years"], own["error_bp"], _ROLES[own["curve"][0]])
        for own in bonds.filter(~pl.col("outlier")).partition_by("curve")
    ]
    if (flagged := bonds.filter("outlier")).height:
        layers.append(
            Points(flagged["maturity_years"], flagged["error_bp"], _OUTLIER, stressed=True)
        )
    return Chart(
        phrase("Bonds against the fitted curves", "Écart des obligations aux courbes ajustées"),
        phrase(
            "Quoted less fitted yield: a bond above zero is cheaper than the curve says.",
            "Taux coté moins taux ajusté : au-dessus de zéro, le titre est moins cher que ne "
            "l’indique la courbe.",
        ),
        _MATURITY,
        Axis(phrase("Error", "Écart"), decimals(0), _BASIS_POINTS),
        [*layers, Marker(y=0.0)],
    )


def _fit_table(fits: pl.DataFrame) -> DataTable:
    return DataTable(
        phrase("Fits", "Ajustements"),
        fits,
        [
            CURVE_FIELD,
            Field("model", coded(_MODELS), phrase("Model", "Modèle")),
            Field("bonds", PLAIN, phrase("Bonds used", "Titres retenus")),
            Field("outliers", PLAIN, phrase("Outliers", "Titres aberrants")),
            Field("rms_error_bp", decimals(1), phrase("RMS error, bp", "Écart quadratique, pb")),
            *(Field(f"b{n}", percent(4), f"β{n}") for n in range(4)),
            *(Field(f"tau{n}", decimals(4), f"τ{n}") for n in (1, 2)),
        ],
        transposed=True,
    )


def _bond_table(bonds: pl.DataFrame) -> DataTable:
    return DataTable(
        phrase("Prices per 100, without accrued interest", "Prix pour 100, pied de coupon"),
        bonds,
        [
            CURVE_FIELD,
            Field("bond", heading=phrase("Bond", "Titre")),
            Field("maturity", heading=phrase("Maturity", "Échéance")),
            Field("coupon", percent(2), phrase("Coupon", "Coupon")),
            Field("clean_price", NUMBER, phrase("Quoted", "Coté")),
            Field("fitted_price", NUMBER, phrase("Fitted", "Ajusté")),
            Field("error_bp", decimals(1, signed=True), phrase("Error, bp", "Écart, pb")),
            Field("outlier", FLAG, _OUTLIER),
            Field("index_ratio", decimals(5), phrase("Index ratio", "Coefficient d’indexation")),
        ],
        highlight="outlier",
    )
