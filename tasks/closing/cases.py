"""Turns what the warehouse held at a date into one `Case` per line."""

from collections.abc import Mapping

import polars as pl

from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.case import Case
from tasks.lines.sources import LineSources, Portfolio
from tasks.lines.step import build_triangles
from tasks.market.data import MarketData
from tasks.output import Output
from tasks.steps import Steps


def build_case(
    sources: LineSources,
    settings: Settings,
    market: MarketData,
    previous: Mapping[str, pl.DataFrame],
    steps: Steps,
) -> Case | None:
    """None where the line's triangles are refused; `steps` then holds the reason."""
    own_settings = settings.for_line(sources.name)
    line = steps.run("triangles", build_triangles, sources, own_settings)
    if line is None:
        return None
    own_rows = {
        name: rows.filter(pl.col("line") == sources.name)
        for name, rows in previous.items()
        if "line" in rows.columns
    }
    return Case(line, own_settings, market, own_rows)


def unmatched_volumes(portfolio: Portfolio) -> Output[None]:
    output: Output[None] = Output("triangles")
    output.warn(
        phrase(
            "Premium or exposure is given for {line!r}, which is not among the lines of the "
            "claims ({lines}), so it is not used.",
            "Une prime ou une exposition est donnée pour {line!r}, qui n’est pas une branche des "
            "sinistres ({lines}) : elle n’est pas utilisée.",
            line=line,
            lines=", ".join(portfolio.names),
        )
        for line in portfolio.lines_with_volumes_only()
    )
    return output
