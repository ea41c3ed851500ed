"""Maintainers' scripts, run as `python -m tools.<name>`. They are not in the wheel."""
