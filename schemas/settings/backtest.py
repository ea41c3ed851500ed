"""Settings of backtests."""

from pydantic import Field

from schemas.settings.section import Section


class BacktestSettings(Section):
    """How `runoff backtest` values past dates. None of this changes a close."""

    changes_figures = False

    draws: int = Field(default=10_000, ge=1_000, le=5_000_000)
    """Draws of each simulation at each date, in place of `close.draws`."""
    use_undated: bool = False
    """Whether a curve or a projection without a date serves at past dates, which is hindsight."""


class BacktestKeys(Section):
    backtest: BacktestSettings = BacktestSettings()
