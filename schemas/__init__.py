"""Contracts: settings, table schemas and quality suites. Internal."""
