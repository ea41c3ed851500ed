"""The charts from which an actuary judges a threshold."""

from collections.abc import Callable

import polars as pl

from runoff.phrases import phrase
from runoff.severity.gpd import NORMAL_95
from schemas.table import Table
from schemas.tables.large_claims import (
    TAIL_QUANTILES,
    THRESHOLD_CURVES,
    THRESHOLD_RULES,
    THRESHOLDS,
)
from tasks.report.blocks import Axis, Band, Chart, Curve, Layer, Marker, Points
from tasks.report.formats import COUNT, NUMBER, decimals

Rows = Callable[[Table], pl.DataFrame]

THRESHOLD = phrase("Threshold", "Seuil")
_BAND = phrase("95% band", "Bande à 95\u00a0%")
_STRAIGHT = phrase("Straight from here", "Linéaire à partir d’ici")
_PURE = phrase("no unit", "sans unité")
_LOSS = phrase("Observed loss", "Sinistre observé")
_CLAIMS_ABOVE = Axis(
    phrase("Above the threshold", "Au-dessus du seuil"),
    COUNT,
    phrase("claims", "sinistres"),
    log=True,
)
_GUMBEL = Axis(phrase("Gumbel quantile", "Quantile de Gumbel"), NUMBER, _PURE)


def tail_charts(rows: Rows) -> dict[str, Chart]:
    """By file name; the first four are the ones to look at first."""
    chosen, curves = rows(THRESHOLDS).row(0, named=True), rows(THRESHOLD_CURVES)
    quantiles = rows(TAIL_QUANTILES)
    by_count = Marker(THRESHOLD, x=chosen["exceedances"])
    straight = rows(THRESHOLD_RULES).filter(rule="mean_excess")["threshold"]
    linear = curves.filter(pl.col("threshold").is_in(straight.to_list()))
    # Hill's estimate soars on the smallest claims of a list, which would flatten its plateau.
    ceiling = 3 * curves["hill"].to_numpy()[len(curves) // 2 :].max()
    plateau, searched = curves.filter(pl.col("hill") <= ceiling), curves.drop_nulls("amse")
    return {
        "mean_excess": Chart(
            phrase("Mean excess", "Excès moyen"),
            phrase(
                "Where a GPD holds the curve is straight; it rises if the tail is heavy.",
                "Là où une GPD convient, la courbe est droite\u00a0; elle monte si la queue est "
                "lourde.",
            ),
            Axis(THRESHOLD),
            Axis(phrase("Mean excess", "Excès moyen"), zero=True),
            [
                *_with_band(curves, "threshold", "mean_excess"),
                Points(linear["threshold"], linear["mean_excess"], _STRAIGHT, stressed=True),
                Marker(THRESHOLD, x=chosen["threshold"]),
            ],
        ),
        "hill": Chart(
            phrase("Hill plot", "Graphique de Hill"),
            phrase(
                "The estimate is noisy on few claims and biased on many: look for a plateau.",
                "L’estimation est bruitée sur peu de sinistres et biaisée sur beaucoup\u00a0: "
                "cherchez un palier.",
            ),
            _CLAIMS_ABOVE,
            Axis(phrase("Tail index", "Indice de queue"), NUMBER, _PURE),
            [*_with_band(plateau, "exceedances", "hill"), by_count],
        ),
        "stability": Chart(
            phrase("Stability of the GPD shape", "Stabilité de la forme de la GPD"),
            phrase(
                "Left of a sound threshold, the fitted shape stays within the band.",
                "À gauche d’un bon seuil, la forme ajustée reste dans la bande.",
            ),
            _CLAIMS_ABOVE,
            Axis(phrase("Shape", "Forme"), NUMBER, _PURE),
            [
                *_with_band(curves, "exceedances", "shape"),
                by_count,
                Marker(phrase("Fitted", "Ajustée"), y=chosen["shape"]),
            ],
        ),
        "quantiles": _quantile_plot(quantiles),
        "amse": Chart(
            phrase("Error of Hill’s estimate", "Erreur de l’estimateur de Hill"),
            phrase(
                "Variance plus squared bias; a flat bottom means that several thresholds will do.",
                "Variance plus carré du biais\u00a0; un fond plat laisse le choix du seuil.",
            ),
            _CLAIMS_ABOVE,
            Axis(phrase("Root of the AMSE", "Racine de l’AMSE"), decimals(3), _PURE, zero=True),
            [Curve(searched["exceedances"], searched["amse"].sqrt()), by_count],
        ),
        "residuals": _residual_plot(quantiles),
        "frechet": _domain_plot(quantiles, "Fréchet", chosen["frechet_r_squared"], log=True),
        "gumbel": _domain_plot(quantiles, "Gumbel", chosen["gumbel_r_squared"], log=False),
    }


def _with_band(curves: pl.DataFrame, x: str, y: str) -> list[Layer]:
    curves = curves.sort(x)
    margin = NORMAL_95 * curves[f"{y}_error"]
    return [
        Band(curves[x], curves[y] - margin, curves[y] + margin, _BAND),
        Curve(curves[x], curves[y], phrase("Estimate", "Estimation")),
    ]


def _quantile_plot(quantiles: pl.DataFrame) -> Chart:
    fitted = quantiles["fitted"]
    return Chart(
        phrase("Q-Q plot of the GPD", "Diagramme Q-Q de la GPD"),
        phrase(
            "Claims should follow the line within the band; above it, the fit understates them.",
            "Les sinistres doivent suivre la droite dans la bande\u00a0; au-dessus, l’ajustement "
            "les sous-estime.",
        ),
        Axis(phrase("Fitted quantile", "Quantile ajusté"), log=True),
        Axis(_LOSS, log=True),
        [
            Band(fitted, quantiles["lower"], quantiles["upper"], _BAND),
            Curve(fitted, fitted, muted=True),
            Points(fitted, quantiles["amount"], phrase("Claims", "Sinistres")),
        ],
    )


def _residual_plot(quantiles: pl.DataFrame) -> Chart:
    expected = quantiles["exponential_quantile"]
    return Chart(
        phrase("Residuals of the GPD", "Résidus de la GPD"),
        phrase(
            "If the fit is right the residuals are exponential, and follow the line.",
            "Si l’ajustement est bon, les résidus sont exponentiels et suivent la droite.",
        ),
        Axis(phrase("Exponential quantile", "Quantile exponentiel"), NUMBER, _PURE),
        Axis(phrase("Residual", "Résidu"), NUMBER, _PURE),
        [Curve(expected, expected, muted=True), Points(expected, quantiles["residual"])],
    )


def _domain_plot(quantiles: pl.DataFrame, name: str, r_squared: float, *, log: bool) -> Chart:
    return Chart(
        phrase("{name} quantile plot", "Diagramme quantile de {name}", name=name),
        phrase(
            "Points on a straight line suggest the {name} domain; here R² is {r:.3f}.",
            "Des points alignés suggèrent le domaine de {name}\u00a0; ici R² vaut {r:.3f}.",
            name=name,
            r=r_squared,
        ),
        _GUMBEL,
        Axis(_LOSS, log=log),
        [Points(quantiles["gumbel_quantile"], quantiles["amount"])],
    )
