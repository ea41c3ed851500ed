"""The record of every method, for one line or for all."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from runoff.validation.scores import pp_points
from tasks.backtest.content import Backtest
from tasks.backtest.report.wording import BIAS, ERROR, ONE_YEAR, TO_DATE, VERDICT
from tasks.report.blocks import Axis, Block, Chart, Curve, DataTable, Field, Points
from tasks.report.formats import CODE, COUNT, FACTOR, PERCENT, PLAIN, percent
from tasks.report.labels import label

SIGNED = percent(1, signed=True)

_RANK = Field("rank", PLAIN, phrase("Rank", "Rang"))
_VERDICT = Field("verdict", VERDICT, phrase("Against the best", "Face à la meilleure"))
_POINTS = Field("points", COUNT, phrase("Points", "Points"))


def methods_table(backtest: Backtest, line: str | None) -> DataTable:
    return DataTable(
        phrase("Methods, from the least error", "Méthodes, par erreur croissante"),
        _standings(backtest, line, "error"),
        [
            Field("method", CODE),
            Field("error", PERCENT, ERROR),
            Field("bias", SIGNED, BIAS),
            _RANK,
            _VERDICT,
            Field("development_result", SIGNED, ONE_YEAR),
            Field("run_off_result", SIGNED, TO_DATE),
            _POINTS,
        ],
        highlight="is_booked",
        whole=True,
        note=phrase(
            "Error and bias are on next year’s payments, as a share of what was paid; a positive "
            "bias predicted too much. Results are a share of the reserve; a negative one is a "
            "shortfall, and a method that never revises its ultimates shows none. An incomplete "
            "method lacks some dates or lines, and is not ranked.",
            "L’erreur et le biais portent sur les règlements de l’année suivante, en part du "
            "réel\u00a0; un biais positif est une surestimation. Les boni-mali sont en part de la "
            "provision, négatifs pour un mali\u00a0; une méthode qui ne révise pas ses charges "
            "ultimes n’en dégage aucun. Une méthode incomplète, à laquelle il manque des arrêtés "
            "ou des branches, n’est pas classée.",
        ),
    )


def distributions_table(backtest: Backtest, line: str | None) -> DataTable:
    return DataTable(
        phrase("Distributions, from the least CRPS", "Distributions, par CRPS croissant"),
        _standings(backtest, line, "crps"),
        [
            Field("method", CODE),
            Field("crps", PERCENT, "CRPS"),
            Field(
                "coverage", percent(0), phrase("In the 90% range", "Dans l’intervalle à 90\u202f%")
            ),
            Field("above_quantile", PERCENT, phrase("Above 99.5%", "Au-delà de 99,5\u202f%")),
            Field("ks", FACTOR, "KS"),
            Field("ks_critical", FACTOR, phrase("KS limit", "Seuil KS")),
            Field(
                "development_coverage",
                percent(0),
                phrase("One-year result in its range", "Boni-mali dans son intervalle"),
            ),
            _RANK,
            _VERDICT,
            _POINTS,
        ],
        note=phrase(
            "CRPS, as a share of what was paid, rewards a distribution that is both narrow and "
            "right. A KS distance above its limit rejects the distribution at the 5% level.",
            "Le CRPS, en part des règlements réels, récompense une distribution à la fois étroite "
            "et juste. Une distance KS au-dessus de son seuil rejette la distribution au risque "
            "de 5\u202f%.",
        ),
    )


def pp_plots(backtest: Backtest, line: str | None) -> Iterator[Block]:
    results = backtest.results(line)
    yield _pp_plot(
        phrase("P-P plot of next year’s payments", "Graphique P-P des règlements à un an"),
        results.rename({"percentile": "level"}),
    )
    yield _pp_plot(
        phrase("P-P plot of the cost after one year", "Graphique P-P de la charge à un an"),
        results.rename({"development_percentile": "level"}),
    )


def _standings(backtest: Backtest, line: str | None, score: str) -> pl.DataFrame:
    """That there are too few points is said once, above the tables."""
    return backtest.standings(line, score).with_columns(
        pl.col("verdict").replace("too_few_points", None), is_booked=pl.col("method") == "booked"
    )


def _pp_plot(title: str, results: pl.DataFrame) -> Chart:
    levels = {
        name: results.filter(method=name)["level"].drop_nulls()
        for name in ("odp_bootstrap", "calibrated")
    }
    points = [Points(*pp_points(own), label(name)) for name, own in levels.items() if len(own)]
    diagonal = [Curve([0, 1], [0, 1], muted=True, dashed=True)] if points else []
    return Chart(
        title,
        phrase(
            "Sound ranges follow the diagonal: points above it mean forecasts that were too low, "
            "and points that hug the bottom and then the top, ranges that were too narrow.",
            "Des intervalles justes suivent la diagonale\u00a0: des points au-dessus signalent des "
            "prévisions trop basses, des points collés en bas puis en haut des intervalles trop "
            "étroits.",
        ),
        Axis(phrase("Expected percentile", "Centile attendu"), percent(0)),
        Axis(phrase("Percentile of the outcome", "Centile de la réalisation"), percent(0)),
        [*diagonal, *points],
    )
