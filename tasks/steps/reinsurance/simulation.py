"""The simulated years on which a line's treaties are priced and compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from runoff.errors import RunoffError
from runoff.phrases import phrase
from runoff.reinsurance.index_clause import index_factor
from runoff.reinsurance.losses import Losses
from runoff.reinsurance.pricing import Loading
from runoff.reinsurance.treaties import Layer, Surplus, Treaty
from runoff.severity import as_if
from tasks.common.output import Output
from tasks.steps.context import LineContext
from tasks.steps.large_claims.model import FittedModel
from tasks.steps.large_claims.restating import project
from tasks.steps.large_claims.tail import require_listed

_MOST_CLAIMS = 10_000_000  # About a gigabyte, once the treaties have been applied.


@dataclass(frozen=True, eq=False)
class Basis:
    """What pricing and the optimiser share."""

    context: LineContext
    fitted: FittedModel
    treaties: Sequence[Treaty]
    indexation: Mapping[str, float]
    years: int
    _next_year: dict[float, Losses] = field(default_factory=dict, init=False, repr=False)
    """Under the amount above which its claims are listed."""

    @property
    def premium(self) -> float:
        return self.fitted.experience.next_premium or 0.0

    @property
    def expenses(self) -> float:
        return self.premium * (self.context.settings.pricing.expense_ratio or 0.0)

    @property
    def loading(self) -> Loading:
        pricing = self.context.settings.pricing
        return Loading(pricing.loading_on, pricing.loading, pricing.expense_rate)

    def simulate(self, stream: str, layers: Sequence[Layer]) -> Losses:
        losses = self.fitted.model.simulate(
            years=self.years, seed=self.context.seed(stream), listed_above=self._floor(layers)
        )
        return replace(losses, indexation=self.indexation)

    def next_year(self, layers: Sequence[Layer]) -> Losses:
        """Drawn again only for layers that see smaller claims than were listed."""
        if not self._next_year or self._floor(layers) < min(self._next_year):
            self._next_year.clear()
            self._next_year[self._floor(layers)] = self.simulate("next year", layers)
        return self._next_year[min(self._next_year)]

    def _floor(self, layers: Sequence[Layer]) -> float:
        """Only the claims that one of these layers, or a surplus, could see need be listed."""
        if any(isinstance(treaty, Surplus) for treaty in self.treaties):
            return 0.0
        lowest = min((layer.priority for layer in layers), default=np.inf)
        return lowest * min([1.0, *self.indexation.values()])


def basis_of(
    context: LineContext, fitted: FittedModel, treaties: Sequence[Treaty], output: Output[Any]
) -> Basis:
    model, draws = fitted.model, context.settings.close.draws
    layers = [treaty for treaty in treaties if isinstance(treaty, Layer)]
    for layer in layers:
        subject = phrase("The layer {name}", name=layer.name)
        require_listed(fitted.restatement.claims, layer.priority, subject)
        if layer.per == "event" and not model.catastrophes:
            output.note("warning", _no_catastrophes(layer.name))
    if fitted.experience.next_premium is None:
        _require_no_premium_terms(context, treaties)
    if model.tail_index >= 1:
        raise RunoffError(
            phrase(
                "Next year's claims have an infinite mean. Set `large_claims.policy_limit`, or "
                "the catastrophe's `maximum`."
            )
        )
    per_year = model.count.mean + sum(peril.count.mean for peril in model.catastrophes)
    years = min(draws, max(int(_MOST_CLAIMS / per_year) // 1000 * 1000, 1000))
    if years < draws:
        output.note("info", _fewer_years(years, per_year))
    indexation = {
        layer.index_key: _expected_index_factor(context, fitted, layer)
        for layer in layers
        if layer.index_key
    }
    return Basis(context, fitted, treaties, indexation, years)


def _require_no_premium_terms(context: LineContext, treaties: Sequence[Treaty]) -> None:
    names = [t.name for t in treaties if not isinstance(t, Layer) or t.premium_rate]
    names += ["`optimiser.quota_shares`"] * any(context.settings.optimiser.quota_shares)
    names += ["`optimiser.capital`"] * bool(context.settings.optimiser.capital)
    if names:
        raise RunoffError(
            phrase(
                "{name} needs the line's premium: add `[premium]`, or set `pricing.premium`.",
                name=names[0],
            )
        )


def _expected_index_factor(context: LineContext, fitted: FittedModel, layer: Layer) -> float:
    """For a claim of next year that is paid like the large claims of the past."""
    claims, grid = fitted.restatement.claims, fitted.restatement.grid
    history, name = claims.history, str(layer.index_clause)
    index = project(context, context.market.index(name, "treaties.index_clause"), grid).index
    since = grid.first.plus(12 * grid.size)
    rises = as_if.cell_levels(index, grid, since)[-1] / as_if.origin_levels(index, grid, since)[-1]
    paid = claims.by_cell(history.listed.paid, fitted.is_large) * claims.factors
    ages_seen = np.maximum(history.observed.sum(axis=0), 1)
    pattern = paid.sum(axis=0, where=history.observed) / ages_seen
    return float(index_factor(pattern, layer.indexed(rises)))


def _no_catastrophes(name: str) -> str:
    return phrase(
        "The per-event layer {name} is simulated on single large claims only. Add "
        "`[[catastrophes]]` if many claims can come from one event, or it is priced too low.",
        name=name,
    )


def _fewer_years(years: int, per_year: float) -> str:
    return phrase(
        "With {per_year:,.0f} claims a year drawn one by one, {years:,} years are simulated.",
        per_year=per_year,
        years=years,
    )
