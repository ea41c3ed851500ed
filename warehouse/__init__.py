"""The only code that opens DuckDB: loads, as-of queries and published closes. Internal."""
