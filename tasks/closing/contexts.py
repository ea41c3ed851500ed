"""Turns what the warehouse held at a date into one `LineContext` per line."""

from collections.abc import Mapping

import polars as pl

from runoff.phrases import phrase
from schemas.settings.root import Settings
from tasks.common.output import Output
from tasks.common.step_runner import Steps
from tasks.inputs.market.data import MarketData
from tasks.steps.context import RECALLED, LineContext
from tasks.steps.triangles.sources import LineSources, Portfolio
from tasks.steps.triangles.step import build_triangles


def build_context(
    sources: LineSources,
    settings: Settings,
    market: MarketData,
    previous: Mapping[str, pl.DataFrame],
    steps: Steps,
) -> LineContext | None:
    """None where the line's triangles are refused; `steps` then holds the reason."""
    own_settings = settings.for_line(sources.name)
    line = steps.run("triangles", build_triangles, sources, own_settings)
    if line is None:
        return None
    own_rows = {
        table.name: previous[table.name].filter(line=sources.name)
        for table in RECALLED
        if table.name in previous
    }
    return LineContext(line, own_settings, market, own_rows)


def unmatched_volumes(portfolio: Portfolio) -> Output[None]:
    output: Output[None] = Output("triangles")
    output.warn(
        phrase(
            "Premium or exposure is given for {line!r}, which is not among the lines of the "
            "claims ({lines}), so it is not used.",
            line=line,
            lines=", ".join(portfolio.names),
        )
        for line in portfolio.lines_with_volumes_only()
    )
    return output
