"""The first `runoff.toml` of a workspace."""
