"""The checks that the data passed, those that it failed, and the tie to the accounts."""

from collections.abc import Iterator

import polars as pl

from runoff.phrases import phrase
from schemas.tables.quality import CHECKS, CONTROL_TOTALS
from tasks.close_content import CloseContent
from tasks.quality.catalogue import CATALOGUE, MEASURE_NAMES
from tasks.report.blocks import Block, DataTable, Field, Paragraph, Section
from tasks.report.formats import NUMBER, coded, decimals
from tasks.report.outline import Rank, close_section

_STATUSES = {
    "passed": phrase("Passed", "Satisfait"),
    "warning": phrase("Warning", "Avertissement"),
    "block": phrase("Block", "Blocage"),
    "waived": phrase("Waived", "Dérogation"),
}
_TONES = {"passed": "plain", "warning": "warning", "block": "bad", "waived": "muted"}
_CHECK = Field(
    "check",
    coded({check: wording.title for check, wording in CATALOGUE.items()}),
    phrase("Check", "Contrôle"),
)
_FINDING = Field("message", heading=phrase("Finding", "Constat"))


@close_section(Rank.CHECKS, phrase("Data checks", "Contrôles des données"))
def data_checks(close: CloseContent) -> Iterator[Block]:
    checks = close.rows(CHECKS)
    if checks.is_empty():
        return
    yield _summary(checks)
    failed = checks.filter(~pl.col("status").is_in(["passed", "skipped"]))
    yield DataTable(
        phrase("Checks that failed", "Contrôles en échec"),
        failed.with_columns(tone=pl.col("status").replace_strict(_TONES)),
        [
            _CHECK,
            Field("line"),
            Field("status", coded(_STATUSES), phrase("Outcome", "Résultat")),
            _FINDING,
            *(Field(name) for name in ("reason", "author") if failed[name].count()),
        ],
        tone="tone",
    )
    yield from _ties(close.rows(CONTROL_TOTALS))
    passed = DataTable(
        phrase("Highest value of each check", "Valeur la plus haute de chaque contrôle"),
        checks.filter(status="passed"),
        [
            _CHECK,
            Field("line"),
            Field("value", NUMBER, phrase("Value", "Valeur")),
            Field("limit", NUMBER, phrase("Limit", "Seuil")),
            _FINDING,
        ],
    )
    yield Section(phrase("Checks that passed", "Contrôles satisfaits"), [passed], folded=True)
    if skipped := checks.filter(status="skipped")["check"].to_list():
        titles = [CATALOGUE[check].title for check in skipped]
        slots = ", ".join(f"{{title{position}}}" for position in range(len(titles)))
        not_run = phrase(
            f"Not run, for want of history or of an input: {slots}.",
            f"Non exécutés, faute d’historique ou de données\u00a0: {slots}.",
            **{f"title{position}": title for position, title in enumerate(titles)},
        )
        yield Paragraph(not_run, "muted")


def _summary(checks: pl.DataFrame) -> Paragraph:
    def count(status: str) -> int:
        return checks.filter(status=status).height

    text = phrase(
        "Checks run: {run} of {known}. Warnings: {warnings}. Failures waived: {waived}.",
        "Contrôles exécutés\u00a0: {run} sur {known}. Avertissements\u00a0: {warnings}. "
        "Dérogations\u00a0: {waived}.",
        run=checks["check"].n_unique() - count("skipped"),
        known=checks["check"].n_unique(),
        warnings=count("warning"),
        waived=count("waived"),
    )
    return Paragraph(text, "warning" if count("warning") or count("waived") else "good")


def _ties(ties: pl.DataFrame) -> Iterator[Block]:
    if ties.is_empty():
        return
    yield DataTable(
        CATALOGUE["control_total"].title,
        ties.filter((pl.col("month") == pl.max("month")) | (pl.col("difference") != 0)),
        [
            Field("line"),
            Field("month", heading=phrase("Month", "Mois")),
            Field("measure", coded(MEASURE_NAMES)),
            Field("ledger", NUMBER, phrase("Claims ledger", "Gestion des sinistres")),
            Field("accounts", NUMBER, phrase("Accounts", "Comptabilité")),
            Field("difference", decimals(2, signed=True), phrase("Difference", "Écart")),
        ],
        note=phrase(
            "The latest month, and any difference, among the {count} totals compared.",
            "Le dernier mois, et tout écart, parmi les {count} totaux comparés.",
            count=ties.height,
        ),
    )
