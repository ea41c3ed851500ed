"""Alerts: recorded in the warehouse, and sent once to each of the user's channels."""
