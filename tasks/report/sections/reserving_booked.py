"""The booked reserve beside the model's, its payments and Mack's errors."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.reserving import BOOKED, CASH_FLOWS, MACK_INTERVALS, STD_ERRORS
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Bars, Block, Chart, DataTable, Field, Paragraph, Section
from tasks.report.formats import AMOUNT, CHANGE, CODE, PERCENT, TEXT, coded, percent
from tasks.report.labels import label
from tasks.report.outline import Rank, line_section
from tasks.report.overview.lines import BOOKED_RESERVE, total
from tasks.report.overview.wording import money

_DISTRIBUTIONS = {
    "lognormal": phrase("Lognormal", "Log-normale"),
    "normal": phrase("Normal", "Normale"),
}


@line_section(
    Rank.METHODS, phrase("Model and booked reserve", "Provision du modèle et comptabilisée")
)
def booked(close: CloseContent, line: str) -> Iterator[Block]:
    rows = close.rows(BOOKED, line)
    if rows.is_empty():
        return
    yield Paragraph(_verdict(close, rows))
    yield _by_origin(rows)
    yield _payments(close.rows(CASH_FLOWS, line).filter(method="booked"))
    amounts = (Field(name, AMOUNT, total=True) for name in ("ultimate", "best_estimate"))
    yield DataTable(
        phrase("By origin", "Par exercice"),
        rows,
        [
            Field("origin"),
            Field("method", CODE),
            Field("paid", AMOUNT, total=True),
            Field("model_reserve", AMOUNT, total=True),
            Field("reserve", AMOUNT, BOOKED_RESERVE, total=True),
            *amounts,
            Field("author"),
        ],
        highlight="overridden",
    )
    yield DataTable(
        phrase("Overrides", "Ajustements manuels"),
        rows.filter("overridden").with_columns(
            difference=pl.col("reserve") - pl.col("model_reserve")
        ),
        [
            Field("origin"),
            Field("difference", CHANGE, total=True),
            Field("author"),
            Field("reason"),
        ],
        whole=True,
    )
    title = phrase("Mack and Merz-Wüthrich errors", "Erreurs de Mack et de Merz-Wüthrich")
    yield Section(title, list(_mack(close, line)), folded=True)


def _verdict(close: CloseContent, rows: pl.DataFrame) -> str:
    reserve, model = total(rows["reserve"]), total(rows["model_reserve"])
    if not rows["overridden"].any():
        return phrase(
            "The model’s reserve, {reserve}, is booked without override.",
            "La provision du modèle, {reserve}, est comptabilisée sans ajustement.",
            reserve=money(close, reserve),
        )
    return phrase(
        "The model gives {model}; with the overrides, {reserve} is booked.",
        "Le modèle donne {model}\u00a0; avec les ajustements, la provision est de {reserve}.",
        model=money(close, model),
        reserve=money(close, reserve),
    )


def _by_origin(rows: pl.DataFrame) -> Chart:
    return Chart(
        phrase("Ultimate by origin", "Charge ultime par exercice"),
        phrase(
            "Each bar is an origin’s cost: what is paid, then what is reserved.",
            "Chaque barre est le coût d’un exercice\u00a0: le réglé, puis le provisionné.",
        ),
        Axis(label("origin"), TEXT),
        Axis(label("ultimate")),
        [
            Bars(rows["origin"], rows["paid"], label("paid"), stacked=True, muted=True),
            Bars(rows["origin"], rows["reserve"], BOOKED_RESERVE, stacked=True),
        ],
    )


def _payments(flows: pl.DataFrame) -> Chart:
    return Chart(
        phrase("Expected payments", "Règlements attendus"),
        phrase(
            "When the booked reserve should be paid, undiscounted.",
            "Le calendrier attendu des règlements de la provision, sans actualisation.",
        ),
        Axis(label("period_end"), TEXT),
        Axis(label("amount")),
        [Bars(flows["period_end"], flows["amount"])],
    )


def _mack(close: CloseContent, line: str) -> Iterator[Block]:
    errors = close.rows(STD_ERRORS, line).filter(method="mack")
    errors = errors.with_columns(
        cv=pl.when(pl.col("reserve") > 0).then(pl.col("std_error") / pl.col("reserve"))
    )
    is_total = pl.col("origin") == "total"
    for overall in errors.filter(is_total).iter_rows(named=True):
        names = ("reserve", "std_error", "process_error", "parameter_error", "one_year_std_error")
        fields = [Field(name, AMOUNT, total=overall[name]) for name in names]
        yield DataTable(
            "",
            errors.filter(~is_total),
            [Field("origin"), *fields, Field("cv", PERCENT, total=overall["cv"])],
            note=phrase(
                "Of the chain ladder on paid with the selected factors, whatever is booked. "
                "Errors do not add up: origins partly offset each other.",
                "Celles du chain ladder sur les règlements avec les facteurs retenus, quelle que "
                "soit la provision comptabilisée. Les erreurs ne s’additionnent pas\u00a0: les "
                "exercices se compensent en partie.",
            ),
        )
    yield DataTable(
        phrase("Ranges of the total", "Intervalles du total"),
        close.rows(MACK_INTERVALS, line),
        [
            Field("distribution", coded(_DISTRIBUTIONS), phrase("Distribution", "Loi")),
            Field("level", percent(0)),
            Field("lower", AMOUNT, phrase("From", "De")),
            Field("upper", AMOUNT, phrase("To", "À")),
        ],
    )
