"""Pieces of sentences: amounts, lists, counts and quotations."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from runoff.phrases import in_language, phrase, stored
from tasks.close_content import CloseContent
from tasks.report.formats import AMOUNT, Format, written
from tasks.report.outline import line_names

_MOST_NAMES = 3
_LONGEST = 170


def money(close: CloseContent, amount: float | None, format: Format = AMOUNT) -> str:
    template = "{amount}\u00a0{unit}" if close.settings.close.currency else "{amount}"
    unit = close.settings.close.currency
    return phrase(template, template, amount=written(amount, format), unit=unit)


def listed(texts: Sequence[str], separator: str = ", ") -> str:
    """The texts in a row, each keeping its French version."""
    return stored(separator.join(texts), separator.join(in_language(x, "fr") for x in texts))


def some_of(names: Sequence[str], separator: str = ", ") -> str:
    if len(names) <= _MOST_NAMES:
        return listed(names, separator)
    return phrase(
        "{first} and {rest} others",
        "{first} et {rest} autres",
        first=listed(names[: _MOST_NAMES - 1], separator),
        rest=len(names) - _MOST_NAMES + 1,
    )


def counted(count: int, english: str, french: str, space: str = " ") -> str:
    """A count and its noun, given as `singular|plural`.

    >>> counted(0, "check|checks", "contrôle|contrôles").french
    '0 contrôle'
    """
    nouns = english.split("|")[count != 1], french.split("|")[count > 1]
    return phrase(f"{{count:,}}{space}{nouns[0]}", f"{{count:,}}{space}{nouns[1]}", count=count)


def quoted(close: CloseContent, row: Mapping[str, Any]) -> str:
    """The start of a stored message, after its line if the close has several."""
    text = stored(_start(row["message"]), _start(row["message_fr"]))
    if not row["line"] or row["line"] in text or len(line_names(close)) == 1:
        return text
    return phrase("{line}: {text}", "{line}\u00a0: {text}", line=row["line"], text=text)


def _start(message: str) -> str:
    if len(message) <= _LONGEST:
        return message
    for stop, ending in ((". ", "."), (", ", "…")):
        if whole := message[:_LONGEST].rpartition(stop)[0]:
            return whole + ending
    return textwrap.shorten(message, _LONGEST, placeholder="…")
