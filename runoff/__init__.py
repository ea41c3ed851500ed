"""The mathematics of a non-life close: arrays in, frozen results out.

The names in `__all__` are the public library. The modules behind them are internal.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from runoff.errors import RunoffError
from runoff.version import __version__

if _TYPE_CHECKING:
    from runoff.reserving.bootstrap import bootstrap
    from runoff.reserving.bootstrap.gamma import gamma_bootstrap
    from runoff.reserving.bornhuetter_ferguson import benktander, bornhuetter_ferguson, cape_cod
    from runoff.reserving.chain_ladder import chain_ladder
    from runoff.reserving.diagnostics.diagnose import diagnose
    from runoff.reserving.factors import develop
    from runoff.reserving.glm.fit import glm
    from runoff.reserving.incurred import incurred_chain_ladder
    from runoff.reserving.london import london_chain, london_pivot
    from runoff.reserving.loss_ratios import additive, expected_loss_ratio, trended_loss_ratio
    from runoff.reserving.mack import mack
    from runoff.reserving.munich import munich
    from runoff.reserving.statutory import moroccan_statutory
    from runoff.triangle import Triangle

__all__ = [
    "RunoffError",
    "Triangle",
    "__version__",
    "additive",
    "benktander",
    "bootstrap",
    "bornhuetter_ferguson",
    "cape_cod",
    "chain_ladder",
    "develop",
    "diagnose",
    "expected_loss_ratio",
    "gamma_bootstrap",
    "glm",
    "incurred_chain_ladder",
    "london_chain",
    "london_pivot",
    "mack",
    "moroccan_statutory",
    "munich",
    "trended_loss_ratio",
]

# Imported on first use: numba and scipy would add a second to every command.
_MODULES = {
    "Triangle": "triangle",
    "additive": "reserving.loss_ratios",
    "benktander": "reserving.bornhuetter_ferguson",
    "bootstrap": "reserving.bootstrap",
    "bornhuetter_ferguson": "reserving.bornhuetter_ferguson",
    "cape_cod": "reserving.bornhuetter_ferguson",
    "chain_ladder": "reserving.chain_ladder",
    "develop": "reserving.factors",
    "diagnose": "reserving.diagnostics.diagnose",
    "expected_loss_ratio": "reserving.loss_ratios",
    "gamma_bootstrap": "reserving.bootstrap.gamma",
    "glm": "reserving.glm.fit",
    "incurred_chain_ladder": "reserving.incurred",
    "london_chain": "reserving.london",
    "london_pivot": "reserving.london",
    "mack": "reserving.mack",
    "moroccan_statutory": "reserving.statutory",
    "munich": "reserving.munich",
    "trended_loss_ratio": "reserving.loss_ratios",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'runoff' has no attribute {name!r}")
    return getattr(_import_module(f"runoff.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
