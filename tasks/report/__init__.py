"""The HTML report and the Excel pack."""
