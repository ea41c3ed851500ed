"""Prefect itself: its server, its task options and where tasks run."""
