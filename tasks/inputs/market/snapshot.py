"""The market data of a valuation date: only what was known then."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from runoff.errors import RunoffError
from runoff.months import Month
from runoff.streams import derive_seed
from schemas.manifest import Load
from schemas.settings.root import Settings
from tasks.common.cache import NO_CACHE, Cache
from tasks.common.output import Output
from tasks.inputs.market.curves import curve_at, publish_break_evens
from tasks.inputs.market.data import MarketData
from tasks.inputs.market.indices import basket_at, index_at
from tasks.inputs.market.known import Known, earlier_replies, stored_rows
from tasks.inputs.market.outlook import projections_at, short_rates_at
from warehouse.workspace import Workspace


def market_at(
    workspace: Workspace,
    settings: Settings,
    loads: Sequence[Load],
    valuation: Month,
    *,
    first_releases: bool = False,
) -> Output[MarketData]:
    """What cannot be had at that date is left out, with a note that says why.

    With `first_releases`, later revisions and rebasings of the indices are left out too.
    """
    if first_releases:
        loads = [*earlier_replies(workspace, loads), *loads]
    output: Output[MarketData] = Output("market")
    found: dict[str, Any] = {}
    indices: dict[str, Any] = {}
    refusals: dict[str, str] = {}
    stored = stored_rows(workspace, loads, valuation)
    # A backtest's many dates would push the lines out of it.
    cache = NO_CACHE if first_releases else Cache.of(workspace)

    def take(setting: str, work: Callable[..., Any], *arguments: object) -> Any:
        try:
            return work(
                Known(setting, valuation, stored, output, first_releases, cache), *arguments
            )
        except RunoffError as error:
            refusals[setting] = error.message
            output.note("refused", error.message)
            return None

    # Baskets come last, since they are made of the others.
    for name in sorted(settings.indices, key=lambda n: (bool(settings.indices[n].basket), n)):
        options = settings.indices[name]
        so_far = MarketData(indices, refusals=refusals)
        work = partial(basket_at, market=so_far) if options.basket else index_at
        if (index := take(f"indices.{name}", work, name, options)) is not None:
            indices[name] = index
    for role, curve in settings.curves:
        if curve is not None:
            seed = derive_seed(settings.close.seed, "curve", role)
            found[role] = take(f"curves.{role}", curve_at, role, curve, indices, seed)
    if settings.projections:
        found["projections"] = take("projections", projections_at, settings.projections)
    if settings.short_rates:
        found["short_rates"] = take("short_rates", short_rates_at, settings.short_rates)

    market = output.result = MarketData(indices, refusals=refusals, **found)
    if market.nominal and market.real:
        publish_break_evens(output, market.nominal, market.real)
    return output
