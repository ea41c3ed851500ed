"""Assumptions that carry no date, and so reach a past valuation unchanged."""

from runoff.phrases import phrase
from tasks.case import Case
from tasks.inflation.outlooks import PRICE_PARAMETERS

_FORECASTS = ("target", "extras", *PRICE_PARAMETERS)


def hindsight(case: Case) -> list[str]:
    """Warnings for a backtest, about what may have been chosen after the date that it values."""
    chosen = case.settings.inflation.model_dump(exclude_unset=True, exclude_none=True)
    names = [f"[{section}]" for section in case.market.undated if section != "curves.discount"]
    names += [f"inflation.{name}" for name in _FORECASTS if name in chosen]
    if not names:
        return []
    return [
        phrase(
            "These assumptions have no date, so today’s values serve at every past date: {names}. "
            "The treatments of inflation that use them may score better or worse than they would "
            "have done then.",
            "Ces hypothèses ne sont pas datées, et leurs valeurs actuelles servent donc à chaque "
            "date passée\u00a0: {names}. Les traitements de l’inflation qui les utilisent peuvent "
            "être mieux ou moins bien notés qu’ils ne l’auraient été alors.",
            names=", ".join(names),
        )
    ]
