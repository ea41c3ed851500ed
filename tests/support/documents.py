"""Reads back what the report and the Excel pack show."""

import html
import re
from dataclasses import replace

import openpyxl

from tasks.report.pack.workbook import HEADER_ROW

AWKWARD_NAMES = ("=1+1", "<b>x</b>", "a/b", "W" * 60)


def texts(markup):
    """Every run of text between two tags."""
    found = (html.unescape(text).strip(" \n") for text in re.findall(r">([^<]+)<", markup))
    return [text for text in found if text]


def table_rows(markup):
    return [
        [html.unescape(cell) for cell in re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.S)]
        for row in re.findall(r"<tr\b.*?</tr>", markup, re.S)
    ]


def as_number(text, language="en"):
    separator, point = (",", ".") if language == "en" else ("\u202f", ",")
    return float(text.replace(separator, "").replace(point, ".").replace("−", "-"))


def pack_rows(path):
    """Each sheet's rows, by heading."""
    sheets = {}
    for sheet in openpyxl.load_workbook(path):
        head, *rows = sheet.iter_rows(min_row=HEADER_ROW + 1, values_only=True)
        sheets[sheet.title] = [dict(zip(head, row, strict=True)) for row in rows]
    return sheets


def with_close_settings(close, **keys):
    changed = close.settings.close.model_copy(update=keys)
    return replace(close, settings=close.settings.model_copy(update={"close": changed}))


def with_tables(close, **tables):
    return replace(close, tables={**close.tables, **tables})
