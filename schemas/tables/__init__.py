"""The tables of a published close, one module per family."""
