"""The steps of the flows: fetch inputs, call the mathematics, return tables. Internal."""
