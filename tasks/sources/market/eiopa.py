"""EIOPA's workbook of risk-free term structures."""

import datetime as dt
import re
from itertools import pairwise

import polars as pl

from runoff.errors import RunoffError
from schemas.settings.curves import CurveSettings
from tasks.sources.market.document import Document
from tasks.sources.tabular.words import fold, listed

# The shock sheets hold formulas whose stored values are not to be trusted, and are never read.
WITHOUT_VA, WITH_VA = "RFR_spot_no_VA", "RFR_spot_with_VA"
_CURVE_ID = r"^[A-Z]+_(\d\d?)_(\d\d?)_(\d{4})_"
_HEADING_ROWS = 4


def is_eiopa_workbook(document: Document) -> bool:
    return WITHOUT_VA in document.sheets or WITH_VA in document.sheets


def eiopa_curve(document: Document, options: CurveSettings) -> pl.DataFrame:
    """The rates of one area. Their date is in the curve's identifier, under the area's name."""
    sheet = options.sheet or (WITH_VA if options.preset == "eiopa_va" else WITHOUT_VA)
    if fold(sheet) not in (fold(WITHOUT_VA), fold(WITH_VA)):
        raise RunoffError(
            f"{document.name}: only the sheets {WITHOUT_VA} and {WITH_VA} are read, not {sheet!r}."
        )
    grid = document.grid(sheet)
    curves = {}
    for column in grid.headings:
        cells = grid.text(column).head(_HEADING_ROWS).drop_nulls().to_list()
        for area, identifier in pairwise(cells):
            if dated := re.match(_CURVE_ID, identifier):
                curves[area] = column, dt.date(*map(int, dated.groups()[::-1]))
    area = next((area for area in curves if fold(area) == fold(options.area)), None)
    if area is None:
        raise RunoffError(
            f"{grid.name} has no curve for {options.area!r}. Set `{document.setting}.area` to "
            f"one of: {listed(curves, most=60) or 'none was found'}."
        )
    first = min(grid.headings.index(column) for column, _ in curves.values())
    maturities, (column, day) = grid.headings[first - 1], curves[area]
    body = grid.filter(grid.text(maturities).str.contains(r"^\d+(\.0+)?$").fill_null(False))
    rows = {"maturity_years": body.numbers(maturities), "rate": body.numbers(column)}
    return pl.DataFrame(rows).with_columns(dated=day)
