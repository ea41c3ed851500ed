"""A frame cut once into its lines, which is quicker than filtering it for each."""

from collections import defaultdict

import polars as pl


def by_line(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """A line that it lacks has no rows."""
    parts = rows.partition_by("line", as_dict=True)
    return defaultdict(rows.clear, {line: part for (line,), part in parts.items()})
