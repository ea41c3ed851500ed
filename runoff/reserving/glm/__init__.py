"""Generalised linear models of the increments, with an effect per origin and per age."""
