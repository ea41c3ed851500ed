"""The first screen's answer on the data."""

import polars as pl

from runoff.phrases import phrase
from schemas.tables.quality import CHECKS, CONTROL_TOTALS
from tasks.close_content import CloseContent
from tasks.report.blocks import Answer
from tasks.report.outline import Rank, first_anchor
from tasks.report.overview.wording import counted, listed, money, quoted


def can_the_data_be_trusted(close: CloseContent) -> Answer:
    question = phrase("Can the data be trusted?", "Les données sont-elles fiables\u00a0?")
    checks, anchor = close.rows(CHECKS), first_anchor(close, Rank.CHECKS)
    run = checks.filter(pl.col("status") != "skipped")
    if run.is_empty():
        nothing = phrase("No check could run", "Aucun contrôle possible")
        return Answer(question, nothing, [_tie(close)], tone="muted", anchor=anchor)
    failed = run.filter(pl.col("status") != "passed").sort("status", maintain_order=True)
    count, failures = run["check"].n_unique(), failed["check"].n_unique()
    if not failures:
        headline = counted(
            count, "check passed|checks passed", "contrôle satisfait|contrôles satisfaits"
        )
        details = [phrase("None failed.", "Aucun échec."), _tie(close)]
        return Answer(question, headline, [listed(details, " ")], tone="good", anchor=anchor)
    headline = phrase(
        "{failures} of {count}",
        "{failures} sur {count}",
        failures=counted(
            failures, "check failed|checks failed", "contrôle en échec|contrôles en échec"
        ),
        count=count,
    )
    details = [quoted(close, row) for row in failed.drop_nulls("message").head(1).to_dicts()]
    if waived := failed.filter(status="waived")["check"].n_unique():
        waivers = counted(waived, "is waived.|are waived.", "a une dérogation.|ont une dérogation.")
        details = [listed([*details, waivers], " ")]
    return Answer(question, headline, [*details, _tie(close)], tone="warning", anchor=anchor)


def _tie(close: CloseContent) -> str:
    differences = close.rows(CONTROL_TOTALS)["difference"]
    if differences.is_empty():
        return phrase(
            "The claims are not tied to the accounts: no control totals cover this close.",
            "Pas de rapprochement comptable\u00a0: aucun total de contrôle ne couvre cet arrêté.",
        )
    largest = max(map(abs, differences))
    if largest == 0:
        return phrase(
            "The control totals tie to the accounts to the cent.",
            "Les totaux de contrôle concordent avec la comptabilité au centime.",
        )
    return phrase(
        "The largest gap to the accounts is {amount}.",
        "Le plus grand écart avec la comptabilité est de {amount}.",
        amount=money(close, largest),
    )
