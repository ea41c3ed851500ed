"""Prefect flows and the `runoff` command. Internal: wiring only."""
