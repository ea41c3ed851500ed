"""A fault in `runoff.toml`."""

from runoff.errors import RunoffError


class SettingsError(RunoffError):
    """Stops a close, where other refusals only cost the method that raised them."""
