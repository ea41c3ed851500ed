"""One line of a backtest, date by date."""

from collections.abc import Iterator

import polars as pl

from runoff.grid import GRAIN_MONTHS
from runoff.months import Month
from runoff.phrases import phrase
from tasks.backtest.content import Backtest
from tasks.backtest.report.scores import SIGNED
from tasks.backtest.report.wording import DATE, NEXT_YEAR, ONE_YEAR, PREDICTED, TO_DATE, about
from tasks.report.blocks import (
    Axis,
    Band,
    Block,
    Chart,
    Curve,
    DataTable,
    Field,
    HeatMap,
    Marker,
    Points,
    Section,
)
from tasks.report.formats import AMOUNT, CHANGE, CODE, PERCENT, TEXT
from tasks.report.labels import label

_MOST_COLUMNS = 12


def history_charts(backtest: Backtest, line: str) -> Iterator[Block]:
    results = backtest.results(line)
    booked, bootstrap = (results.filter(method=name) for name in ("booked", "odp_bootstrap"))
    dates, interval = _dates(booked), phrase("90% range", "intervalle à 90\u202f%")
    yield Chart(
        NEXT_YEAR,
        phrase(
            "About nine actual amounts in ten should fall within the range.",
            "Environ neuf montants réels sur dix devraient tomber dans l’intervalle.",
        ),
        Axis(DATE, TEXT),
        Axis(label("paid")),
        [
            Band(
                _dates(bootstrap),
                bootstrap["low"],
                bootstrap["high"],
                about("odp_bootstrap", interval),
            ),
            Curve(dates, booked["predicted"], about("booked", phrase("predicted", "prévu"))),
            Points(dates, booked["actual"], label("actual")),
        ],
    )
    yield Chart(
        phrase("Run-off of the booked reserve", "Liquidation de la provision comptabilisée"),
        phrase(
            "Above zero the reserve proved more than enough; below, it fell short.",
            "Au-dessus de zéro, la provision a dégagé un boni\u00a0; au-dessous, un mali.",
        ),
        Axis(DATE, TEXT),
        Axis(phrase("Result", "Boni-mali"), zero=True),
        [
            Curve(dates, booked["development_result"], ONE_YEAR),
            Curve(dates, booked["run_off_result"], TO_DATE, dashed=True),
            Marker(y=0),
        ],
    )


def booked_table(backtest: Backtest, line: str) -> Block:
    results = backtest.results(line)
    rows = results.filter(method="booked")
    table = DataTable(
        phrase("The booked reserve at each date", "La provision comptabilisée à chaque arrêté"),
        rows,
        [
            Field("as_of", heading=DATE),
            Field("reserve", AMOUNT),
            Field("predicted", AMOUNT, PREDICTED),
            Field("actual", AMOUNT),
            Field("closing_reserve", AMOUNT, phrase("Reserve a year on", "Provision un an après")),
            Field("development_result", CHANGE, ONE_YEAR),
            Field("paid_since", AMOUNT, phrase("Paid since", "Payé depuis")),
            Field("remaining_reserve", AMOUNT, phrase("Still reserved", "Provision restante")),
            Field("run_off_result", CHANGE, TO_DATE),
        ],
        whole=True,
        note=phrase(
            "Predicted and actual are the payments of the next twelve months. Each result is the "
            "reserve, less what was paid, less what was still reserved for the same accidents.",
            "Le prévu et le réel sont les règlements des douze mois suivants. Chaque boni-mali "
            "est la provision, moins les règlements, moins la provision restante des mêmes "
            "survenances.",
        ),
    )
    if rows.height <= _MOST_COLUMNS:
        return table
    return Section(phrase("Figures by date", "Chiffres par arrêté"), [table], folded=True)


def every_method(backtest: Backtest, line: str) -> Section:
    results = backtest.results(line).drop_nulls("actual")
    dates = results["as_of"].unique().sort()
    step = 1 if len(dates) <= _MOST_COLUMNS else 12 // GRAIN_MONTHS[backtest.manifest.every]
    cells = results.filter(pl.col("as_of").is_in(dates.reverse().gather_every(step).to_list()))
    cells = cells.with_columns(
        miss=_share(pl.col("predicted") - pl.col("actual"), "actual"),
        one_year=_share(pl.col("development_result"), "reserve"),
        to_date=_share(pl.col("run_off_result"), "reserve"),
    )
    shortfall = phrase(
        "As a share of the method’s own reserve; a negative figure is a shortfall.",
        "En part de la provision de la méthode\u00a0; un chiffre négatif est un mali.",
    )
    maps = [
        _map(
            phrase("Predicted less actual payments", "Règlements prévus moins réels"),
            phrase(
                "As a share of the actual; a row of one colour is a method that errs one way.",
                "En part du réel\u00a0; une ligne d’une seule couleur est une méthode biaisée.",
            ),
            cells,
            Field("miss", SIGNED),
        ),
        _map(
            phrase("Percentile of next year’s payments", "Centile des règlements à un an"),
            phrase(
                "Near 100%, payments were above almost every draw; near 0%, below.",
                "Près de 100\u202f%, le réel a dépassé presque tous les tirages\u00a0; près de "
                "0\u202f%, il est resté en dessous.",
            ),
            cells,
            Field("percentile", PERCENT),
        ),
        _map(ONE_YEAR, shortfall, cells, Field("one_year", SIGNED)),
        _map(TO_DATE, shortfall, cells, Field("to_date", SIGNED)),
    ]
    title = phrase("Every method, date by date", "Chaque méthode, arrêté par arrêté")
    if step > 1:
        title = phrase("Every method, one date a year", "Chaque méthode, un arrêté par an")
    return Section(title, maps, folded=True)


def _map(title: str, reading: str, cells: pl.DataFrame, value: Field) -> HeatMap:
    return HeatMap(
        title,
        reading,
        cells.drop_nulls(value.name),
        Field("method", CODE),
        Field("as_of", heading=DATE),
        value,
        shading="sign" if value.format.signed else "size",
    )


def _share(amount: pl.Expr, whole: str) -> pl.Expr:
    return pl.when(pl.col(whole).round(2) != 0).then(amount / pl.col(whole).abs())


def _dates(rows: pl.DataFrame) -> list[object]:
    return [Month.parse(date).last_day for date in rows["as_of"]]
