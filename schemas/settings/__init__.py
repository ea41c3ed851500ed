"""The sections of `runoff.toml`, one module per family."""
