"""The calibrated distribution of a line's reserve."""
