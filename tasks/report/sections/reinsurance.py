"""The treaties in force: their prices, their effect on next year, and the reserves they take."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from runoff.summary import SOLVENCY_LEVEL
from schemas.tables import reinsurance as tables
from tasks.close_content import CloseContent
from tasks.report.blocks import Axis, Block, Chart, Curve, DataTable, Field, Section
from tasks.report.formats import AMOUNT, COUNT, FACTOR, PERCENT, coded, percent
from tasks.report.outline import Rank, line_section

PRIORITY = phrase("Priority", "Priorité")
LIMIT = phrase("Limit", "Portée")
UPFRONT = phrase("Upfront premium", "Prime initiale")
RUIN = Field("ruin", percent(2), phrase("Chance of ruin", "Probabilité de ruine"))

_TREATY = Field("treaty", heading=phrase("Treaty", "Traité"))
_SIDES = {"gross": phrase("Gross", "Brut"), "net": phrase("Net", "Net")}
_QUANTITIES = {"claims": phrase("Claims", "Sinistres"), "result": phrase("Result", "Résultat")}
_MEASURED = [
    Field("quantity", coded(_QUANTITIES), phrase("Quantity", "Grandeur")),
    Field("basis", coded(_SIDES), phrase("Basis", "Base")),
]
_TAIL = [Field("var", AMOUNT, "VaR"), Field("tvar", AMOUNT, "TVaR")]
_CEDED = phrase("Ceded reserve", "Provision cédée")
_PRICES = [
    _TREATY,
    Field("priority", AMOUNT, PRIORITY),
    Field("limit", AMOUNT, LIMIT),
    Field("index_factor", FACTOR, phrase("Index clause", "Clause de stabilité")),
    Field("burning_cost", AMOUNT, phrase("Burning cost", "Burning cost")),
    Field(
        "formula", AMOUNT, phrase("Formula, before annual terms", "Formule, hors clauses annuelles")
    ),
    Field("before_annual_terms", AMOUNT, phrase("Simulation, likewise", "Simulation, de même")),
    Field("mean", AMOUNT, phrase("Simulation, with all terms", "Simulation, toutes clauses")),
    Field("std_error", AMOUNT),
    Field("technical_premium", AMOUNT, phrase("Technical premium", "Prime technique")),
    Field("commercial_premium", AMOUNT, phrase("Commercial premium", "Prime commerciale")),
    Field("upfront_premium", AMOUNT, UPFRONT),
    Field("quoted_premium", AMOUNT, phrase("Quote", "Cotation")),
    Field("rate_on_line", percent(2), phrase("Rate on line", "Rate on line")),
    Field("burning_rate", percent(2), phrase("Burning cost rate", "Taux de burning cost")),
    Field("rate_on_premium", percent(2), phrase("Rate on premium", "Taux de prime")),
    Field("attachment", percent(2), phrase("Chance of attachment", "Probabilité d’atteinte")),
    Field("exhaustion", percent(2), phrase("Chance of exhaustion", "Probabilité d’épuisement")),
]


@line_section(Rank.LAYERS, phrase("Reinsurance in force", "Réassurance en vigueur"))
def treaties(close: CloseContent, line: str) -> Iterator[Block]:
    results = close.rows(tables.TREATY_RESULTS, line)
    yield DataTable(
        phrase("Price of each layer, for 100%", "Prix de chaque tranche, à 100\u00a0%"),
        close.rows(tables.LAYER_PRICES, line),
        _PRICES,
        transposed=True,
        note=phrase(
            "The burning cost sees only the claims that happened; the model also prices larger "
            "ones. The upfront premium leaves out the expected reinstatements.",
            "Le burning cost ne voit que les sinistres survenus\u00a0; le modèle en tarife aussi "
            "de plus grands. La prime initiale exclut les reconstitutions attendues.",
        ),
    )
    yield _treaty_results(results)
    if not results.is_empty():
        yield from _gross_and_net(close.rows(tables.GROSS_AND_NET, line))
    title = phrase("Ceded and net reserves", "Provisions cédées et nettes")
    yield Section(title, list(_reserves(close, line)), folded=True)


def _treaty_results(results: pl.DataFrame) -> DataTable:
    headings = {
        "premium": phrase("Premium", "Prime"),
        "reinstatement_premium": phrase("Reinstatements", "Reconstitutions"),
        "recoveries": phrase("Recoveries", "Récupérations"),
        "commissions": phrase("Commissions", "Commissions"),
        "net_cost": phrase("Net cost", "Coût net"),
        "past_recoveries": phrase("Past recoveries, as-if", "Récupérations passées, as-if"),
    }
    return DataTable(
        phrase("Expected next year, for the share placed", "Attendu l’an prochain, part placée"),
        results,
        [_TREATY, *(Field(name, AMOUNT, text, total=True) for name, text in headings.items())],
    )


def _gross_and_net(rows: pl.DataFrame) -> Iterator[Block]:
    claims = rows.filter(quantity="claims").with_columns(years=1 / (1 - pl.col("level")))
    yield Chart(
        phrase("A bad year, gross and net", "Une mauvaise année, en brut et en net"),
        phrase(
            "The gap between the curves is what the programme takes off a year of that rarity.",
            "L’écart entre les courbes est ce que le programme retire d’une année de cette rareté.",
        ),
        Axis(phrase("Return period", "Période de retour"), COUNT, phrase("years", "ans"), log=True),
        Axis(_QUANTITIES["claims"]),
        [
            Curve(claims.filter(basis=side)["years"], claims.filter(basis=side)["var"], name)
            for side, name in _SIDES.items()
        ],
    )
    yield DataTable(
        phrase("Gross against net", "Brut et net"),
        rows.filter(level=SOLVENCY_LEVEL),
        [
            *_MEASURED,
            Field("mean", AMOUNT),
            Field("sd", AMOUNT),
            Field("cv", PERCENT),
            *_TAIL,
            RUIN,
        ],
        note=phrase(
            "VaR and TVaR at 99.5%. Those of the result are losses: a negative one is a profit.",
            "VaR et TVaR à 99,5\u00a0%. Celles du résultat sont des pertes\u00a0: négatives, ce "
            "sont des gains.",
        ),
    )
    title = phrase("VaR and TVaR by level", "VaR et TVaR par niveau")
    fields = [*_MEASURED, Field("level", PERCENT, phrase("Level", "Niveau")), *_TAIL]
    yield Section(title, [DataTable("", rows.filter(pl.col("level") >= 0.95), fields)], folded=True)


def _reserves(close: CloseContent, line: str) -> Iterator[Block]:
    yield DataTable(
        phrase("Case reserves of known claims", "Provisions dossier des sinistres connus"),
        close.rows(tables.NET_RESERVES, line),
        [
            Field("origin"),
            Field("case_reserve", AMOUNT, _SIDES["gross"], total=True),
            Field("ceded_reserve", AMOUNT, _CEDED, total=True),
            Field("net_reserve", AMOUNT, _SIDES["net"], total=True),
        ],
    )
    yield DataTable(
        phrase("By treaty", "Par traité"),
        close.rows(tables.CEDED_RESERVES, line).filter(pl.col("ceded_incurred") != 0),
        [
            Field("origin"),
            _TREATY,
            Field("ceded_paid", AMOUNT, phrase("Ceded paid", "Règlements cédés"), total=True),
            Field("ceded_incurred", AMOUNT, phrase("Ceded incurred", "Charge cédée"), total=True),
            Field("ceded_reserve", AMOUNT, _CEDED, total=True),
        ],
    )
