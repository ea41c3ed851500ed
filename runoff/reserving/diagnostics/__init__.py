"""Checks of the assumptions behind the reserving methods, each with a verdict."""
