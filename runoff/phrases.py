"""Sentences that reach the report, which is read in English or French."""

from numbers import Real
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "fr"]

FRENCH_MARKS = str.maketrans({",": "\u202f", ".": ",", "%": "\u202f%"})


class Phrase(str):
    """An English sentence that carries its French version."""

    french: str


class _FrenchFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            return format(value, format_spec).translate(FRENCH_MARKS)
        return format(value.french if isinstance(value, Phrase) else value, format_spec)


def phrase(english: str, french: str, /, **values: object) -> Phrase:
    """Fill both templates, each with its language's number format.

    Users' text goes in `values`, never in a template.

    >>> phrase("{paid:,.1f} paid", "{paid:,.1f} payés", paid=12.5).french
    '12,5 payés'
    """
    return stored(english.format(**values), _FrenchFormatter().format(french, **values))


def stored(english: str, french: str) -> Phrase:
    """A sentence that is already written in both languages, such as one read from a table."""
    both = Phrase(english)
    both.french = french
    return both


def in_language(text: str, language: Language) -> str:
    return text.french if language == "fr" and isinstance(text, Phrase) else str(text)
