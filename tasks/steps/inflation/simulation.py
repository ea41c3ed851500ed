"""The simulation of a line's columns on shared draws."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from runoff.inflation.claim_models import SimulatedClaims
from runoff.inflation.economy import Economy
from runoff.inflation.obligations import (
    ClaimModel,
    Obligations,
    certain_claims,
    simulate_obligations,
)
from runoff.inflation.shocks import Markets
from runoff.phrases import phrase
from schemas.settings.inflation import Treatment
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.inflation.claims import simulate_claims
from tasks.steps.inflation.origins import by_origin
from tasks.steps.prices.notes import about, named
from tasks.steps.prices.treatments import Column

# Enough to know a standard deviation to about 1%, at a tenth of the cost of the default run.
_SOURCE_DRAWS = 8192


def simulate_columns(
    context: LineContext,
    columns: Iterable[Column],
    draws: int,
    output: Output[Any],
    *,
    published: SimulatedClaims | None = None,
    bootstrap_warnings: bool = False,
    headline: Column | None = None,
) -> dict[Treatment, Obligations]:
    """The obligations of each column whose simulation is not refused.

    `published` is the bootstrap at historical cost, if it has been run. `bootstrap_warnings` adds
    its warnings, which a close has from its uncertainty step. Those of `headline` are `ByOrigin`.
    """
    simulated: dict[Treatment, Obligations] = {}
    known: set[str] = set()
    markets: Markets = {}
    for family in _families(columns):
        treatments = [column.treatment for column in family]
        subject = phrase("Simulation of {what}", what=named(treatments))
        with output.attempt(subject):
            at_historical_cost = family[0].pricing is None
            claims = published if at_historical_cost else None
            is_split = headline in family
            claims = claims or simulate_claims(
                context, family[0].projection, draws, by_origin=is_split
            )
            economies = [column.economy for column in family]
            results = _obligations(context, claims.model, economies, draws, markets)
            simulated.update(zip(treatments, results, strict=True))
            if headline is not None and is_split:
                name, future = headline.treatment, headline.projection.future
                simulated[name] = by_origin(simulated[name], claims, future, headline.economy)
            if at_historical_cost:
                output.warn(claims.warnings if bootstrap_warnings else ())
                known = set(map(_without_figures, claims.warnings))
            new = [text for text in claims.warnings if _without_figures(text) not in known]
            output.warn(about(treatments, text) for text in new)
            del claims  # Its draws are large: free them before the next family's are made.
    return simulated


def simulate_sources(
    context: LineContext,
    columns: Iterable[Column],
    draws: int,
    published: SimulatedClaims | None = None,
) -> Iterator[tuple[Treatment, str, Obligations]]:
    """Each column with one source of risk alone, for each source that it has."""
    draws = min(draws, _SOURCE_DRAWS)
    for family in _families(columns):
        projection = family[0].projection
        calm = [replace(column.economy, price_volatility=0.0, interest=None) for column in family]
        drawn = published.alone if published and family[0].pricing is None else {}
        for error in ("estimation", "process"):
            claims = drawn.get(error) or simulate_claims(context, projection, draws, error).model
            for column, result in zip(
                family, _obligations(context, claims, calm, draws), strict=True
            ):
                yield column.treatment, error, result
        certain = certain_claims(projection.cash_flows)
        alone = {
            (column.treatment, source): economy
            for column in family
            for source, economy in _market_sources(column).items()
        }
        results = _obligations(context, certain, list(alone.values()), draws) if alone else []
        for (treatment, source), result in zip(alone, results, strict=True):
            yield treatment, source, result


def _without_figures(warning: str) -> str:
    return re.sub(r"[\d,.]", "", warning)


def _market_sources(column: Column) -> dict[str, Economy]:
    sources = {}
    if column.pricing is not None:
        sources["inflation"] = replace(column.economy, interest=None)
    if column.economy.interest is not None:
        sources["interest"] = replace(column.economy, price_volatility=0.0)
    return sources


def _families(columns: Iterable[Column]) -> list[list[Column]]:
    """Columns that inflate the same projection, and so share their simulated claims."""
    families: dict[object, list[Column]] = {}
    for column in columns:
        families.setdefault(column.projection, []).append(column)
    return list(families.values())


def _obligations(
    context: LineContext,
    claims: ClaimModel,
    economies: Sequence[Economy],
    draws: int,
    markets: Markets | None = None,
) -> list[Obligations]:
    seed = context.seed("inflation")
    return simulate_obligations(claims, economies, draws=draws, seed=seed, markets=markets)
