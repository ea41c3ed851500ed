"""What each row of a claims ledger must meet, alone and beside the others."""

import polars as pl

from schemas.rows.contract import Contract, Rule

MONEY = pl.Decimal(18, 6)
TEXTS = ("line", "claim_id", "movement_id", "event_id")
DATES = ("occurred", "reported", "booked")
OTHER_MOVES = ("recovered", "case_reserve", "case_change")
AMOUNTS = ("paid", *OTHER_MOVES, "sum_insured")

_TYPES = (
    dict.fromkeys(TEXTS, pl.String) | dict.fromkeys(DATES, pl.Date) | dict.fromkeys(AMOUNTS, MONEY)
)
# Systems write 1 January 1900 for a date that they do not have.
_EARLIEST = pl.date(1901, 1, 1)
_ROUNDED_BY_EXCEL = r"^[0-9][.,][0-9]+E\+[0-9]+$"
_SUBTOTAL = r"(?i)^(?:(?:sous|sub|grand).?total|total )"

CLAIM_ROW = Contract(
    types=_TYPES,
    required=("line", "claim_id", "occurred", "booked", "paid"),
    rules=(
        Rule(
            pl.col("occurred") >= _EARLIEST,
            pl.format("the accident date {} stands for an unknown date", "occurred"),
        ),
        Rule(
            pl.col("booked") >= pl.col("occurred"),
            pl.format("it is booked on {}, before its accident on {}", "booked", "occurred"),
        ),
        Rule(
            pl.col("reported") >= pl.col("occurred"),
            pl.format("it is reported on {}, before its accident on {}", "reported", "occurred"),
        ),
        Rule(
            pl.col("booked") >= pl.col("reported"),
            pl.format("it is booked on {}, before it is reported on {}", "booked", "reported"),
        ),
        Rule(
            ~pl.col("claim_id").str.contains(_ROUNDED_BY_EXCEL),
            pl.format("a spreadsheet has rounded the claim number to {}", "claim_id"),
        ),
        Rule(
            ~pl.col("claim_id").str.contains(_SUBTOTAL),
            pl.format("'{}' is a total of other rows, not a claim", "claim_id"),
        ),
    ),
)

CLAIM_AMONG_OTHERS = Contract(
    types=_TYPES,
    rules=(
        Rule(
            pl.col("same_movement").is_null(),
            pl.format("movement '{}' is already at {}", "movement_id", "same_movement"),
        ),
        Rule(
            pl.col("same_snapshot").is_null(),
            pl.format(
                "claim '{}' already has a snapshot on {}, at {}",
                "claim_id",
                "booked",
                "same_snapshot",
            ),
        ),
        Rule(
            pl.col("same_row").is_null(),
            pl.format("the deliveries overlap: the same row is at {}", "same_row"),
        ),
        Rule(
            pl.col("occurred") == pl.col("claim_occurred"),
            pl.format(
                "claim '{}' has its accident on {} here, but on {} at {}",
                "claim_id",
                "occurred",
                "claim_occurred",
                "dated_at",
            ),
        ),
        Rule(
            pl.col("paid_earlier").is_null(),
            pl.format(
                "the total paid is blank, but claim '{}' had payments at {}",
                "claim_id",
                "paid_earlier",
            ),
        ),
    ),
)
"""For rows that carry, in further columns, the place of the row that they clash with."""
