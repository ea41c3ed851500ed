"""The mathematics of a non-life close: arrays in, frozen results out.

The names in `__all__` are the public library. The modules behind them are internal.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from runoff.errors import RunoffError
from runoff.version import __version__

if _TYPE_CHECKING:
    from runoff.reserving.bootstrap import bootstrap
    from runoff.reserving.chain_ladder import chain_ladder
    from runoff.reserving.mack import mack
    from runoff.triangle import Triangle

__all__ = ["RunoffError", "Triangle", "__version__", "bootstrap", "chain_ladder", "mack"]

# Imported on first use: numba and scipy would add a second to every command.
_MODULES = {
    "Triangle": "triangle",
    "bootstrap": "reserving.bootstrap",
    "chain_ladder": "reserving.chain_ladder",
    "mack": "reserving.mack",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'runoff' has no attribute {name!r}")
    return getattr(_import_module(f"runoff.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
