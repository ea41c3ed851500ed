"""The charts of the section on diagnostics."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.diagnostics import (
    CALENDAR_COUNTS,
    FACTOR_CORRELATIONS,
    LAW_QUANTILES,
    LINK_POINTS,
    PATTERNS,
    RESIDUALS,
)
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Bars, Chart, Curve, Points
from tasks.report.formats import COUNT, NUMBER, PERCENT, PLAIN, TEXT
from tasks.report.labels import label

LAWS = {
    "poisson": phrase("Over-dispersed Poisson", "Poisson surdispersée"),
    "gamma": phrase("Gamma", "Gamma"),
    "lognormal": phrase("Lognormal", "Log-normale"),
}
_LINKS_DRAWN = 2
_DEVIATIONS = phrase("standard deviations", "écarts types")
_AGE = Axis(label("age_months"), PLAIN)
_DIAGONAL = Axis(phrase("Diagonal ending in", "Diagonale finissant en"), TEXT)
_RESIDUAL = Axis(phrase("Residual", "Résidu"), NUMBER, _DEVIATIONS)


def while_moving(rows: pl.DataFrame, moving: pl.Expr) -> pl.DataFrame:
    """Up to the first age after which nothing moves: a short-tailed line has many of those."""
    ages = rows["age_months"]
    settled = ages.filter(ages > (rows.filter(moving)["age_months"].max() or 0))
    return rows.filter(ages <= settled.min()) if len(settled) else rows


def patterns(close: CloseContent, line: str) -> Chart:
    shares = while_moving(close.rows(PATTERNS, line), pl.col("share") != 1)
    by_measure = shares.partition_by("measure")
    return Chart(
        phrase("Payment and reporting patterns", "Cadences de règlement et de déclaration"),
        phrase(
            "The later a curve nears 100%, the more of the cost is an estimate.",
            "Plus une courbe tarde à approcher 100\u202f%, plus la charge relève de l’estimation.",
        ),
        _AGE,
        Axis(phrase("Share of the ultimate", "Part de l’ultime"), PERCENT, zero=True),
        [Curve(own["age_months"], own["share"], label(own["measure"][0])) for own in by_measure],
    )


def cumulatives(close: CloseContent, line: str) -> Iterator[Chart]:
    for points in close.rows(LINK_POINTS, line).partition_by("age_months")[:_LINKS_DRAWN]:
        age, starts, ends = points["age_months"][0], points["start"], points["end"]
        if points.height < 2 or not starts.sum():
            continue
        reach = pl.Series([0.0, *starts]).sort()[[0, -1]]
        yield Chart(
            phrase("The link from {age} months", "Le passage depuis {age} mois", age=age),
            phrase(
                "One point per origin. The chain ladder holds if they lie along its line, which "
                "passes through zero.",
                "Un point par exercice. Le chain ladder convient s’ils s’alignent sur sa droite, "
                "qui passe par zéro.",
            ),
            Axis(phrase("Paid at {age} months", "Cumul à {age} mois", age=age)),
            Axis(phrase("Paid at the next age", "Cumul à l’âge suivant")),
            [Curve(reach, reach * ends.sum() / starts.sum(), muted=True), Points(starts, ends)],
        )


def calendar_counts(close: CloseContent, line: str) -> Chart:
    counts = close.rows(CALENDAR_COUNTS, line)
    above = phrase("Above the median", "Au-dessus de la médiane")
    below = phrase("Below the median", "Au-dessous de la médiane")
    return Chart(
        phrase("High and low ratios by diagonal", "Facteurs hauts et bas par diagonale"),
        phrase(
            "Without a calendar effect, each diagonal reaches about as far up as down.",
            "Sans effet calendaire, chaque diagonale s’étend à peu près autant des deux côtés.",
        ),
        _DIAGONAL,
        Axis(phrase("Link ratios", "Facteurs individuels"), COUNT, phrase("count", "nombre")),
        [
            Bars(counts["diagonal"], counts["large"], above, stacked=True),
            Bars(counts["diagonal"], -counts["small"], below, stacked=True),
        ],
    )


def correlations(close: CloseContent, line: str) -> Chart:
    pairs = close.rows(FACTOR_CORRELATIONS, line)
    return Chart(
        phrase("Correlation of successive ratios", "Corrélation des facteurs successifs"),
        phrase(
            "Bars mostly on one side mean that a ratio foretells the next. Late ages rest on few "
            "origins, and weigh little.",
            "Des barres surtout d’un même côté signifient qu’un facteur annonce le suivant. Les "
            "derniers âges reposent sur peu d’exercices et pèsent peu.",
        ),
        _AGE,
        Axis(phrase("Rank correlation", "Corrélation des rangs"), NUMBER, label("no_unit")),
        [Bars(pairs["age_months"], pairs["correlation"])],
    )


def residuals_by_diagonal(close: CloseContent, line: str) -> Chart:
    rows = close.rows(RESIDUALS, line).sort("diagonal", maintain_order=True)
    means = rows.group_by("diagonal", maintain_order=True).agg(pl.col("residual").mean())
    return Chart(
        phrase("Residuals by diagonal", "Résidus par diagonale"),
        phrase(
            "The mean should wander about zero. A drift or a step points to inflation or to a "
            "change in claims handling.",
            "La moyenne doit osciller autour de zéro. Une dérive ou une marche signale de "
            "l’inflation ou un changement de gestion.",
        ),
        _DIAGONAL,
        _RESIDUAL,
        [
            Points(rows["diagonal"], rows["residual"], muted=True),
            Curve(means["diagonal"], means["residual"], label("mean")),
        ],
    )


def residuals(close: CloseContent, line: str) -> Iterator[Chart]:
    rows = close.rows(RESIDUALS, line)
    reading = phrase(
        "One point per cell. The cloud should be equally wide from left to right.",
        "Un point par cellule. Le nuage doit garder la même largeur de gauche à droite.",
    )
    size = Axis(phrase("Fitted increment", "Incrément ajusté"), log=True)
    for title, axis, values in (
        (phrase("Residuals by age", "Résidus par âge"), _AGE, rows["age_months"]),
        (
            phrase("Residuals by origin", "Résidus par exercice"),
            Axis(label("origin"), TEXT),
            rows["origin"],
        ),
        (phrase("Residuals by size", "Résidus par taille"), size, rows["fitted"].abs()),
    ):
        yield Chart(title, reading, axis, _RESIDUAL, [Points(values, rows["residual"])])


def quantiles(close: CloseContent, line: str) -> Chart:
    by_law = close.rows(LAW_QUANTILES, line).partition_by("law")
    diagonal = [Curve(own["expected"], own["expected"], muted=True) for own in by_law[:1]]
    return Chart(
        phrase("Q-Q plot of the increments", "Diagramme Q-Q des incréments"),
        phrase(
            "The closer a law’s points lie to the diagonal, the better it fits.",
            "Plus les points d’une loi sont proches de la diagonale, mieux elle s’ajuste.",
        ),
        Axis(label("expected"), NUMBER, _DEVIATIONS),
        Axis(phrase("Observed", "Observé"), NUMBER, _DEVIATIONS),
        [*diagonal, *(Points(x["expected"], x["observed"], LAWS[x["law"][0]]) for x in by_law)],
    )
