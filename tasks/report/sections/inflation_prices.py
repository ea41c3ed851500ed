"""Past, implied and expected inflation, within the section on inflation."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.inflation import INFLATION_PARAMETERS, INFLATION_RATES, SEPARATION_EFFECTS
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Block, Chart, Curve, DataTable, Field, Layer, Marker, Points
from tasks.report.formats import AMOUNT, CODE, FACTOR, PERCENT, PLAIN, percent
from tasks.report.labels import label
from tasks.report.overview.wording import listed

_SERIES = {
    "specific": phrase("Specific index", "Indice spécifique"),
    "general": phrase("General index", "Indice général"),
    "cost_per_claim": phrase("Cost per claim", "Coût par sinistre"),
    "implied": phrase("Implied by the chain ladder", "Implicite du chain ladder"),
    "extra": phrase("Superimposed extra", "Surinflation"),
}
_CHARTED = ("specific", "general", "implied", "as_if_actuarial", "as_if_market")
_CHARTED_YEARS = 10
_YEAR = phrase("Years from the valuation", "Années depuis l’arrêté")
_PARAMETERS = {
    "general_volatility": (percent(2), phrase("General volatility", "Volatilité générale")),
    "relative_drift": (percent(2), phrase("Relative drift", "Dérive relative")),
    "relative_volatility": (percent(2), phrase("Relative volatility", "Volatilité relative")),
    "correlation": (FACTOR, phrase("Correlation", "Corrélation")),
    "interest_volatility": (percent(2), phrase("Interest volatility", "Volatilité du taux")),
    "interest_speed": (FACTOR, phrase("Real-world speed", "Vitesse en monde réel")),
    "interest_risk_neutral_speed": (FACTOR, phrase("Risk-neutral speed", "Vitesse risque-neutre")),
}


def rates_chart(close: CloseContent, line: str) -> Chart:
    rates = close.rows(INFLATION_RATES, line).filter(pl.col("year").abs() <= _CHARTED_YEARS)
    series = {name: rates.filter(series=name) for name in _CHARTED}
    curves: list[Layer] = [
        Curve(
            rows["year"],
            rows["rate"],
            _name(name),
            dashed=name == "implied",
            muted=name == "general",
        )
        if rows.height > 1
        else Points(rows["year"], rows["rate"], _name(name))
        for name, rows in series.items()
        if not rows.is_empty()
    ]
    return Chart(
        phrase("Past, implied and expected inflation", "Inflation passée, implicite et attendue"),
        phrase(
            "Where the implied rate lies below the outlooks, the chain ladder carries less "
            "inflation than is expected.",
            "Là où le taux implicite passe sous les prévisions, le chain ladder reconduit moins "
            "d’inflation qu’il n’en est attendu.",
        ),
        Axis(_YEAR, PLAIN),
        Axis(phrase("Yearly inflation", "Inflation annuelle"), PERCENT, zero=True),
        [*curves, Marker(x=0.5)] if curves else [],
    )


def price_detail(close: CloseContent, line: str) -> Iterator[Block]:
    rates = close.rows(INFLATION_RATES, line)
    for title, rows in (
        (phrase("Past inflation", "Inflation passée"), rates.filter(pl.col("year") <= 0)),
        (phrase("Future inflation", "Inflation future"), rates.filter(pl.col("year") > 0)),
    ):
        names = rows["series"].unique(maintain_order=True)
        yield DataTable(
            title,
            rows.pivot("series", index="year", values="rate").sort("year"),
            [
                Field("year", PLAIN, _YEAR),
                *(Field(name, percent(2), _name(name)) for name in names),
            ],
        )
    parameters = close.rows(INFLATION_PARAMETERS, line)
    chosen = parameters.filter("chosen")["parameter"].unique(maintain_order=True)
    yield DataTable(
        phrase("Parameters of the models", "Paramètres des modèles"),
        [
            {"treatment": treatment} | dict(rows.select("parameter", "value").iter_rows())
            for (treatment,), rows in parameters.group_by("treatment", maintain_order=True)
        ],
        [Field("treatment", CODE), *(Field(name, *shown) for name, shown in _PARAMETERS.items())],
        note=phrase(
            "Set by hand: {names}.",
            "Fixés par l’utilisateur\u00a0: {names}.",
            names=listed(
                [_PARAMETERS[name][1] if name in _PARAMETERS else name for name in chosen]
            ),
        )
        if len(chosen)
        else "",
        transposed=True,
    )


def separation_detail(close: CloseContent, line: str) -> Iterator[Block]:
    effects = close.rows(SEPARATION_EFFECTS, line)
    yield DataTable(
        phrase("Separation: cost per claim", "Séparation\u00a0: coût par sinistre"),
        effects.filter(effect="cost_per_claim"),
        [
            Field("label", heading=label("period_end")),
            Field("value", AMOUNT, phrase("Cost per claim (λ)", "Coût par sinistre (λ)")),
        ],
    )
    yield DataTable(
        phrase("Separation: payment pattern", "Séparation\u00a0: cadence de règlement"),
        effects.filter(effect="age_share"),
        [
            Field("label", heading=phrase("Age, months", "Âge, mois")),
            Field("value", percent(2), phrase("Share paid", "Part réglée")),
        ],
    )


def _name(series: str) -> str:
    return _SERIES.get(series) or label(series)
