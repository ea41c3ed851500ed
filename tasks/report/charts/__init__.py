"""Charts: from a `Chart` block to a Vega specification, then to SVG."""
