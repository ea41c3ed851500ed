"""Backtests: past dates valued with what was known then, and scored on what followed."""
