"""Bootstraps of the reserve, over its lifetime and over one year."""

from runoff.reserving.bootstrap.odp import bootstrap
from runoff.reserving.bootstrap.result import Bootstrap

__all__ = ["Bootstrap", "bootstrap"]
