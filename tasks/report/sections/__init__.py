"""The sections of the report, found by `tasks.report.outline`."""
