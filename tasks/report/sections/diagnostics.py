"""The verdicts on the assumptions behind the reserve, and the evidence for each."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.diagnostics import DIAGNOSTICS, LAW_FITS, LINK_STATISTICS
from tasks.close_content import CloseContent
from tasks.report.blocks import Block, DataTable, Field, Paragraph, Section
from tasks.report.formats import AMOUNT, COUNT, FACTOR, PERCENT, PLAIN, coded, decimals
from tasks.report.labels import label
from tasks.report.outline import Rank, line_section
from tasks.report.sections import diagnostics_charts as charts

_NAMES = {
    "link_ratios": phrase("Steady link ratios", "Stabilité des facteurs"),
    "proportionality": phrase("Proportional cumulatives", "Proportionnalité des cumuls"),
    "payment_pattern": phrase("Payment pattern", "Cadence de règlement"),
    "reporting_delay": phrase("Reporting delay", "Délai de déclaration"),
    "calendar_effects": phrase("Calendar effects", "Effets calendaires"),
    "factor_correlation": phrase("Correlated factors", "Corrélation des facteurs"),
    "residuals_by_age": phrase("Residuals by age", "Résidus par âge"),
    "residuals_by_origin": phrase("Residuals by origin", "Résidus par exercice"),
    "residuals_by_calendar": phrase("Residuals by diagonal", "Résidus par diagonale"),
    "residuals_by_fitted": phrase("Residuals by size", "Résidus par taille"),
    "law_of_increments": phrase("Law of the increments", "Loi des incréments"),
}
_STATUSES = {
    "doubtful": phrase("Doubtful", "Douteux"),
    "described": phrase("For information", "Pour information"),
    "untested": phrase("Not tested", "Non testé"),
}
_P_VALUE = phrase("p\u2011value", "p\u2011valeur")
VERDICT_FIELDS = (
    Field("diagnostic", coded(_NAMES), phrase("Diagnostic", "Diagnostic")),
    Field("status", coded(_STATUSES)),
    Field("verdict"),
    Field("p_value", decimals(3), _P_VALUE),
)


@line_section(Rank.DIAGNOSTICS, label("diagnostics"))
def diagnostics(close: CloseContent, line: str) -> Iterator[Block]:
    findings = close.rows(DIAGNOSTICS, line)
    if findings.is_empty():
        return
    yield _tally(findings["status"].to_list())
    tones = {"doubtful": "warning", "untested": "muted"}
    toned = findings.with_columns(tone=pl.col("status").replace_strict(tones, default="plain"))
    yield DataTable("", toned, VERDICT_FIELDS, tone="tone")
    yield charts.patterns(close, line)
    yield charts.residuals_by_diagonal(close, line)
    evidence: list[tuple[str, list[Block]]] = [
        (
            phrase("Link ratios", "Facteurs individuels"),
            [*charts.cumulatives(close, line), _links(close, line)],
        ),
        (
            phrase("Mack’s two tests", "Les deux tests de Mack"),
            [charts.calendar_counts(close, line), charts.correlations(close, line)],
        ),
        (
            phrase("Residuals and law of the increments", "Résidus et loi des incréments"),
            [*charts.residuals(close, line), charts.quantiles(close, line), _laws(close, line)],
        ),
    ]
    yield from (Section(title, blocks, folded=True) for title, blocks in evidence)


def _tally(statuses: list[str]) -> Paragraph:
    doubts = statuses.count("doubtful")
    return Paragraph(
        phrase(
            "Checks of the paid triangle that raise a doubt: {doubts} of {tested}. Each test is "
            "at 5%, so a single doubt may be chance.",
            "Contrôles du triangle des règlements qui soulèvent un doute\u00a0: {doubts} sur "
            "{tested}. Chaque test est au seuil de 5\u202f%\u00a0; un doute isolé peut donc être "
            "fortuit.",
            doubts=doubts,
            tested=doubts + statuses.count("passed"),
        )
    )


def _links(close: CloseContent, line: str) -> DataTable:
    return DataTable(
        phrase("Observed ratios of each link", "Facteurs observés à chaque âge"),
        charts.while_moving(close.rows(LINK_STATISTICS, line), pl.col("mean") != 1),
        [
            Field("age_months", PLAIN, phrase("From age, in months", "Âge de départ, en mois")),
            Field("ratios", COUNT, phrase("Ratios", "Facteurs")),
            Field("mean", FACTOR),
            Field("sd", FACTOR),
            Field("cv", PERCENT),
            Field("slope", FACTOR, phrase("Slope", "Pente")),
            Field("intercept", AMOUNT, phrase("Intercept", "Ordonnée à l’origine")),
            Field("intercept_p_value", decimals(3), _P_VALUE),
        ],
        note=phrase(
            "Excluded ratios count here. Slope and intercept are those of each cumulative in the "
            "one before; the chain ladder takes the intercept to be zero.",
            "Les facteurs exclus comptent ici. La pente et l’ordonnée sont celles de chaque cumul "
            "en fonction du précédent\u00a0; le chain ladder suppose l’ordonnée nulle.",
        ),
    )


def _laws(close: CloseContent, line: str) -> DataTable:
    return DataTable(
        phrase("Kolmogorov-Smirnov distance by law", "Distance de Kolmogorov-Smirnov par loi"),
        close.rows(LAW_FITS, line),
        [
            Field("law", coded(charts.LAWS), phrase("Law", "Loi")),
            Field("cells", COUNT, phrase("Cells", "Cellules")),
            Field("distance", FACTOR, phrase("Distance", "Distance")),
            Field("p_value", decimals(3), _P_VALUE),
        ],
        note=phrase(
            "The laws were fitted to these same cells, so the p-values err on the high side.",
            "Les lois étant ajustées sur ces mêmes cellules, les p-valeurs sont surestimées.",
        ),
    )
