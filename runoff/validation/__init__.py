"""Scores of forecasts against outcomes."""
