"""The first screen of the report, and the key figures of each line."""
