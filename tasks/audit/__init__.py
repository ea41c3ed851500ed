"""Listing, comparing, signing off and verifying published closes."""
