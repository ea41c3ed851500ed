"""What the checks on the deliveries found."""

from schemas.settings.quality import CHECK_NAMES
from schemas.table import Table, number, sentence, text

CHECKS = Table(
    "checks",
    "Every failed check and, per check and line, the passed value that was highest.",
    {
        "check": text("Name of the check, as in `[checks]`.", one_of=CHECK_NAMES),
        "line": text("Line of business; null for the whole delivery.", nullable=True),
        "status": text(
            "`skipped` when there was nothing to compare. A published close has no `block`.",
            one_of=("passed", "warning", "block", "waived", "skipped"),
        ),
        "value": number("What was measured; null if skipped.", nullable=True),
        "limit": number("Highest value that passes."),
        "message": sentence("What, where and how much.", nullable=True),
        "reason": text("The waiver's reason.", nullable=True),
        "author": text("The waiver's author.", nullable=True),
    },
)

CONTROL_TOTALS = Table(
    "control_totals",
    "The ledger beside the accounts, for the periods since the previous close.",
    {
        "line": text("Line of business; null for all the ledger's lines.", nullable=True),
        "month": text("Last month of the period."),
        "measure": text("What is tied.", one_of=("paid", "recovered", "case_reserve")),
        "ledger": number("Total of the ledger, to the cent."),
        "accounts": number("Total given by the accounts, to the cent."),
        "difference": number("Ledger less accounts."),
    },
)
