"""Workspaces made from the synthetic book, for the demo, tests and benchmarks."""
