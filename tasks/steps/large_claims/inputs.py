"""The claims that the large-claim study and the treaties need, read once for all lines."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from runoff.arrays import FloatArray, IntArray
from runoff.grid import Grid
from runoff.months import Month
from runoff.severity.history import ClaimHistory, ListedClaims, UnlistedClaims
from schemas.manifest import Load
from schemas.settings.root import Settings
from tasks.common.by_line import by_line
from tasks.steps.triangles.from_ledger import ledger_history
from warehouse.large_claims import claim_totals_and_list
from warehouse.workspace import Workspace


@dataclass(frozen=True, eq=False)
class ClaimData:
    """One line's rows of `claim_totals_and_list`."""

    valuation: Month
    totals: pl.DataFrame
    listed: pl.DataFrame
    moves: pl.DataFrame
    unlisted: pl.DataFrame
    kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)
    """What was derived from these rows, for a review that books the line again and again."""

    def since(self, first: Month) -> "ClaimData":
        """Without the accidents before this month, which starts a year."""
        return ClaimData(
            self.valuation,
            self.totals.filter(pl.col("origin_month") >= first.ordinal),
            self.listed.filter(pl.col("occurred") >= first.first_day),
            self.moves,
            self.unlisted.filter(pl.col("origin_month") >= first.ordinal),
        )

    def history(self, settings: Settings) -> ClaimHistory:
        key = (
            "history",
            settings.close.fiscal_year_end,
            settings.basis.recoveries,
            repr(settings.claims),
        )
        if key not in self.kept:
            self.kept[key] = self._history(settings)
        history: ClaimHistory = self.kept[key]
        return history

    def _history(self, settings: Settings) -> ClaimHistory:
        first = Month.from_ordinal(self.totals["origin_month"].to_numpy().min())
        year_end = settings.close.fiscal_year_end
        grid = Grid.covering(first, self.valuation, width=12, fiscal_year_end=year_end)
        recovered = pl.col("recovered") * (settings.basis.recoveries == "net")
        paid = pl.col("paid") - recovered
        totals = self.totals.with_columns(paid=paid)
        moves = self.moves.with_columns(paid=paid, recovered=recovered)
        rows = grid.row(totals["origin_month"].to_numpy())
        ages = np.maximum(grid.size - 1 - rows - totals["years_back"].to_numpy(), 0)

        def cells(amount: pl.Expr) -> FloatArray:
            amounts = totals.select(amount).to_series().to_numpy()
            return _summed(amounts, rows, ages, (grid.size, grid.size))

        unlisted = np.zeros(grid.size)
        np.maximum.at(unlisted, rows, totals["unlisted_up_to"].to_numpy())
        incurred, seen = pl.col("paid") + pl.col("case_change"), ledger_history(grid, settings)
        has_total = seen.has_cumulative.any(axis=1, keepdims=True)
        return ClaimHistory(
            grid=grid,
            first_occurred=first,
            first_booked=Month.of(min(totals["booked"])),
            observed=seen.has_increment,
            counted=seen.has_increment | (has_total & (grid.cell_ends <= self.valuation.ordinal)),
            paid=cells(pl.col("paid")),
            incurred=cells(incurred),
            incurred_new=cells(incurred * pl.col("is_new")),
            incurred_open=cells(incurred * pl.col("is_open")),
            new_claims=cells(pl.col("claims") * pl.col("is_new")),
            new_nil_claims=cells(pl.col("nil_claims") * pl.col("is_new")),
            listed=_listed_claims(self.listed, moves, grid),
            unlisted=_unlisted_claims(self.unlisted.with_columns(paid=paid)),
            unlisted_up_to=unlisted,
        )


def read_claims(
    workspace: Workspace, settings: Settings, loads: Collection[Load], valuation: Month
) -> dict[str, ClaimData]:
    """By line. Nothing is read where neither an index nor a treaty could use it."""
    if not settings.indices and not settings.treaties:
        return {}
    rows = claim_totals_and_list(
        workspace, loads, valuation, fiscal_year_end=settings.close.fiscal_year_end
    )
    totals, listed, moves, unlisted = map(by_line, rows)
    return {
        line: ClaimData(valuation, totals[line], listed[line], moves[line], unlisted[line])
        for line in sorted(totals)
    }


def _summed(
    amounts: FloatArray, rows: IntArray, ages: IntArray, shape: tuple[int, int]
) -> FloatArray:
    cells = np.ravel_multi_index((rows, ages), shape)
    return np.bincount(cells, amounts, shape[0] * shape[1]).astype(np.float64).reshape(shape)


def _unlisted_claims(rows: pl.DataFrame) -> UnlistedClaims:
    return UnlistedClaims(
        month=rows["origin_month"].to_numpy(),
        report_month=rows["report_month"].to_numpy(),
        paid=rows["paid"].to_numpy(),
        case_reserve=rows["case_reserve"].to_numpy(),
    )


def _listed_claims(listed: pl.DataFrame, moves: pl.DataFrame, grid: Grid) -> ListedClaims:
    key, claims = ("origin_year", "item"), listed.with_row_index("position")
    dates = claims["occurred"].dt
    months = (dates.year().cast(pl.Int64) * 12 + dates.month() - 1).to_numpy()
    origin = grid.row(months)
    rows = moves.join(claims.select(*key, "position"), on=key, maintain_order="left")
    positions = rows["position"].to_numpy()
    ages = np.maximum(grid.size - 1 - origin[positions] - rows["years_back"].to_numpy(), 0)
    first_age = np.full(claims.height, grid.size)
    np.minimum.at(first_age, positions, ages)

    def by_age(column: str) -> FloatArray:
        return _summed(rows[column].to_numpy(), positions, ages, (claims.height, grid.size))

    first_of_event = pl.min("position").over("origin_year", "event")
    event = pl.when(pl.col("event").is_null()).then("position").otherwise(first_of_event)
    return ListedClaims(
        claim_id=claims["claim_id"].to_list(),
        origin=origin,
        time=(months - grid.starts[origin] + (dates.day().to_numpy() - 0.5) / 31) / 12,
        month=months,
        report_month=claims["report_month"].to_numpy(),
        first_age=first_age,
        paid=by_age("paid"),
        case_change=by_age("case_change"),
        recovered=by_age("recovered").sum(axis=1),
        sum_insured=claims["sum_insured"].to_numpy(),
        event=claims.select(event.cast(pl.Int64)).to_series().to_numpy(),
        is_pool=claims["item"].to_numpy() < 0,
        is_sampled=claims["is_sampled"].to_numpy(),
    )
