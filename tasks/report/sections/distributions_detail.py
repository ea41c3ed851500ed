"""The detail of the bootstrap, within the section on distributions."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.reserving import CASH_FLOWS
from schemas.tables.uncertainty import BOOTSTRAP_CASH_FLOWS, BOOTSTRAP_FITS, DISTRIBUTIONS
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Band, Bars, Block, Chart, Curve, DataTable, Field
from tasks.report.formats import AMOUNT, CODE, COUNT, PERCENT, TEXT, coded, decimals
from tasks.report.labels import label

ODP = "odp_bootstrap"
VIEWS = {"lifetime": phrase("To ultimate", "À l’ultime"), "one_year": phrase("One year", "À un an")}
VIEW = Field("view", coded(VIEWS), phrase("View", "Vision"))


def by_origin(close: CloseContent, line: str) -> Iterator[Block]:
    rows = close.rows(DISTRIBUTIONS, line).filter(method=ODP, error="both")
    one_year = rows.filter(view="one_year").select("origin", one_year_sd="sd")
    both = rows.filter(view="lifetime").join(one_year, on="origin", maintain_order="left")
    origins = both.filter(pl.col("origin") != "total", pl.any_horizontal(pl.col("mean", "sd") != 0))
    if origins.is_empty():
        return
    whole = both.row(by_predicate=pl.col("origin") == "total", named=True)
    yield DataTable(
        phrase("ODP bootstrap by origin", "Bootstrap ODP par exercice"),
        origins,
        [
            Field("origin"),
            *(Field(name, AMOUNT, total=whole[name]) for name in ("reserve", "mean", "sd")),
            Field("cv", PERCENT, total=whole["cv"]),
            Field("quantile", AMOUNT, total=whole["quantile"]),
            Field(
                "one_year_sd",
                AMOUNT,
                phrase("One-year standard deviation", "Écart type à un an"),
                total=whole["one_year_sd"],
            ),
        ],
        note=phrase(
            "Standard deviations and quantiles do not add up. Origins with nothing left to pay "
            "are left out.",
            "Les écarts types et les quantiles ne s’additionnent pas. Les exercices sans reste à "
            "payer sont omis.",
        ),
    )
    yield Chart(
        phrase("Uncertainty by origin", "Incertitude par exercice"),
        phrase(
            "The gap between the two bars is the risk that will only show after next year.",
            "L’écart entre les deux barres est le risque qui n’apparaîtra qu’après un an.",
        ),
        Axis(label("origin"), TEXT),
        Axis(label("sd")),
        [
            Bars(origins["origin"], origins["sd"], VIEWS["lifetime"]),
            Bars(origins["origin"], origins["one_year_sd"], VIEWS["one_year"]),
        ],
    )


def by_period(close: CloseContent, line: str) -> Chart:
    ends = close.rows(CASH_FLOWS, line).filter(method="booked").select("period", "period_end")
    flows = close.rows(BOOTSTRAP_CASH_FLOWS, line).join(ends, on="period", maintain_order="left")
    flows = flows.filter((pl.col("mean") != 0).cum_sum(reverse=True) > 0)
    months = flows["period_end"].str.to_date("%Y-%m")
    return Chart(
        phrase("Simulated payments by period", "Règlements simulés par période"),
        phrase(
            "Nine draws in ten of each period lie within the band.",
            "Pour chaque période, neuf tirages sur dix se situent dans la bande.",
        ),
        Axis(label("period_end"), TEXT),
        Axis(label("paid"), zero=True),
        [Band(months, flows["lower"], flows["upper"]), Curve(months, flows["mean"], label("mean"))],
    )


def sources_of_error(close: CloseContent, line: str) -> DataTable:
    totals = close.rows(DISTRIBUTIONS, line).filter(method=ODP, origin="total")
    return DataTable(
        phrase("ODP bootstrap: standard deviation", "Bootstrap ODP\u00a0: écart type"),
        totals.pivot("error", index="view", values="sd"),
        [
            VIEW,
            Field("estimation", AMOUNT, label("parameter_error")),
            Field("process", AMOUNT, label("process_error")),
            Field("both", AMOUNT, phrase("Together", "Ensemble")),
        ],
        note=phrase(
            "Estimation error comes from the factors, process error from the chance in future "
            "payments. Their squares add up, roughly. Over one year, process error includes the "
            "revision that next year’s payments cause, so it can exceed that to ultimate.",
            "L’erreur d’estimation tient aux facteurs, l’erreur de processus à l’aléa des "
            "règlements futurs. Leurs carrés s’additionnent, à peu près. À un an, l’erreur de "
            "processus inclut la révision que causent les règlements de l’année\u00a0: elle peut "
            "donc être plus grande qu’à l’ultime.",
        ),
    )


def how_run(close: CloseContent, line: str) -> DataTable:
    return DataTable(
        phrase("How the bootstraps were run", "Paramètres des bootstraps"),
        close.rows(BOOTSTRAP_FITS, line),
        [
            Field("method", CODE),
            Field("draws", COUNT),
            Field("unstable_draws", COUNT, phrase("Unstable draws", "Tirages instables")),
            Field("capped_origins", COUNT, phrase("Capped origins", "Exercices plafonnés")),
            Field("dispersion", decimals(3), phrase("Dispersion", "Dispersion")),
            Field(
                "variance_groups",
                heading=phrase("Variance groups from (months)", "Groupes de variance dès (mois)"),
            ),
        ],
        transposed=True,
        note=phrase(
            "In an unstable draw, a simulated sum was held at a quarter of its mean. A capped "
            "origin is under a year old, and has its estimation error limited to that at a year.",
            "Dans un tirage instable, une somme simulée est ramenée au quart de sa moyenne. Un "
            "exercice plafonné a moins d’un an\u00a0; son erreur d’estimation est limitée à celle "
            "d’un an.",
        ),
    )
