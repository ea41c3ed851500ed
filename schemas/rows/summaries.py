"""What premium, exposure and ready-made triangles must meet, across all their files."""

import polars as pl

from schemas.rows.contract import Contract, Rule

_SERIES = ("line", "measure", "valued")

VOLUME_ROW = Contract(
    types={"line": pl.String, "starts": pl.Date, "ends": pl.Date, "amount": pl.Float64},
    required=("line", "starts", "ends", "amount"),
    rules=(
        Rule(
            pl.col("starts") > pl.col("earlier_ends"),
            pl.format(
                "the {} of line '{}' from {} is already given at {}",
                "measure",
                "line",
                "starts",
                "earlier_place",
            ),
        ),
        Rule(
            pl.col("entry") == pl.col("entry").first().over("line", "measure"),
            pl.format("the {} of line '{}' also comes from another section", "measure", "line"),
        ),
    ),
)

TRIANGLE_CELL = Contract(
    types={"line": pl.String, "origin_starts": pl.Date, "valued": pl.Date, "amount": pl.Float64},
    required=("line", "origin_starts", "valued", "amount"),
    rules=(
        Rule(
            pl.col("entry") == pl.col("entry").first().over("line", "measure"),
            pl.format("line '{}' already has a `{}` triangle", "line", "measure"),
        ),
        Rule(
            pl.all_horizontal(
                pl.col(width) == pl.col(width).first().over("line")
                for width in ("origin_months", "period_months")
            ),
            pl.format("the triangles of line '{}' have periods of different lengths", "line"),
        ),
    ),
)


def beside_earlier_period(volumes: pl.DataFrame) -> pl.DataFrame:
    """In order of time, each row with the end and `place` of the one before it."""
    return volumes.sort("starts", maintain_order=True).with_columns(
        earlier_ends=pl.col("ends").shift().over(_SERIES),
        earlier_place=pl.col("place").shift().over(_SERIES),
    )
