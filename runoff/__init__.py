"""The mathematics of a non-life close: arrays in, frozen results out."""

from runoff.errors import RunoffError
from runoff.triangle import Triangle
from runoff.version import __version__

__all__ = ["RunoffError", "Triangle", "__version__"]
