"""Underwriting risk, aggregation and margins."""
