"""Tables shown with a run in Prefect's UI."""

import re

import polars as pl
from prefect.artifacts import create_table_artifact


def as_text(text: str | None) -> str:
    """The UI renders cells as Markdown, in which users' text must not become a link or a tag."""
    return re.sub(r"[\\`*_\[\]<>&|!#]", lambda mark: f"&#{ord(mark[0])};", text or "")


def show_table(key: str, description: str, rows: pl.DataFrame) -> None:
    cells = [
        {name: _cell(value) for name, value in row.items()} for row in rows.iter_rows(named=True)
    ]
    create_table_artifact(cells, key=key, description=description)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return as_text(value) if isinstance(value, str) or value is None else value
