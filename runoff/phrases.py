"""Sentences that a user reads, in English or French.

The English stands in the code, and the French in `locale/fr.po`.
"""

import json
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from numbers import Real
from string import Formatter
from typing import Any, Literal

from runoff.disclosure import WITHHELD, is_shown
from runoff.errors import RunoffError

Language = Literal["en", "fr"]

FRENCH_MARKS = str.maketrans({",": "\u202f", ".": ",", "%": "\u202f%"})
_ENTRY = re.compile(
    r"^(?:msgctxt (.*)\n)?msgid (.*)\n(?:msgid_plural .*\n)?((?:msgstr.*\n?)+)", re.M
)
_EMPTY = '""'


class Phrase(str):
    """An English sentence that carries its French version.

    `+`, `listed` and `phrase` keep the French. An f-string and `str.join` lose it.
    """

    _translate: Callable[[], str]
    _withhold: Callable[[bool], "Phrase"]
    """Gives the discreet version, knowing whether plain text may be shown in this place."""

    @cached_property
    def french(self) -> str:
        return self._translate()

    def __add__(self, other: str) -> "Phrase":
        return listed((self, other), "")

    def __radd__(self, other: str) -> "Phrase":
        return listed((other, self), "")

    def __reduce__(self) -> tuple[Any, ...]:
        versions = (self, self._withhold(False), self._withhold(True))
        return _unpickled, tuple((str(version), version.french) for version in versions)


def phrase(english: str, sense: str = "", /, **values: object) -> Phrase:
    """Fill a template and its French, each with its language's number format.

    Users' text goes in `values`, never in the template. `sense` tells apart two uses of one
    English template that French words differently.

    >>> phrase("Amounts in {unit}", unit="EUR").french
    'Montants en EUR'
    """
    return _filled(english, values, lambda shown: _french(english, sense, 0, shown))


def counted(count: int, singular: str, plural: str, /, **values: object) -> Phrase:
    """A phrase that agrees with `{count}`. Zero is plural in English and singular in French.

    >>> counted(0, "{count:,} line", "{count:,} lines").french
    '0 branche'
    """
    values["count"] = count
    english = singular if count == 1 else plural
    return _filled(english, values, lambda shown: _french(singular, "", int(count > 1), shown))


def listed(items: Iterable[object], separator: str = ", ", *, most: int | None = None) -> Phrase:
    """The items in a row. Beyond `most`: the first ones, the last and their number.

    >>> listed(range(2015, 2024), most=3)
    '2015, 2016 … 2023 (9)'
    """
    texts = [item if isinstance(item, str) else str(item) for item in items]
    if most is not None and len(texts) > most:
        return listed(
            [listed(texts[: most - 1], separator), "…", texts[-1], f"({len(texts)})"], " "
        )
    return _both(
        separator.join(texts),
        lambda: in_language(separator, "fr").join(in_language(text, "fr") for text in texts),
        lambda shown: listed((_discreet_text(text, shown) for text in texts), separator),
    )


def stored(english: str, french: str, discreetly: Phrase | None = None) -> Phrase:
    """A sentence that is already written in both languages, such as one read from a table."""

    def withhold(shown: bool) -> Phrase:
        return discreetly or (stored(english, french) if shown else stored(WITHHELD, WITHHELD))

    return _both(english, lambda: french, withhold)


def discreet(text: str) -> Phrase:
    """The sentence as it may leave the console: without the values that could be personal data.

    >>> discreet(phrase("{file}: {value!r} is no date", file="may.csv", value="Dupont"))
    'may.csv: … is no date'
    """
    return _discreet_text(text, True)


def private(text: str) -> Phrase:
    """Text that stays on the console, whichever placeholder it fills."""
    return stored(str(text), in_language(text, "fr"), stored(WITHHELD, WITHHELD))


def in_language(text: str, language: Language) -> str:
    return text.french if language == "fr" and isinstance(text, Phrase) else str(text)


class _FrenchFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Real):
            return format(value, format_spec).translate(FRENCH_MARKS)
        if isinstance(value, RunoffError):
            value = value.message
        return format(value.french if isinstance(value, Phrase) else value, format_spec)


class _Withheld:
    """Fills a placeholder, whatever its format."""

    def __format__(self, format_spec: str) -> str:
        return WITHHELD

    def __repr__(self) -> str:
        return WITHHELD


def _both(english: str, translate: Callable[[], str], withhold: Callable[[bool], Phrase]) -> Phrase:
    both = Phrase(english)
    both._translate, both._withhold = translate, withhold
    return both


def _filled(
    english: str, values: dict[str, object], translate: Callable[[dict[str, object]], str]
) -> Phrase:
    def withhold(_: bool) -> Phrase:
        shown = {name: _discreet_value(name, value) for name, value in values.items()}
        return _filled(english, shown, translate)

    return _both(english.format(**values), lambda: translate(values), withhold)


def _discreet_value(name: str, value: object) -> object:
    if isinstance(value, RunoffError):
        return discreet(value.message)
    if isinstance(value, Phrase):
        return value._withhold(is_shown(name, value))
    return value if is_shown(name, value) else _Withheld()


def _discreet_text(text: str, shown: bool) -> Phrase:
    if isinstance(text, Phrase):
        return text._withhold(shown)
    is_punctuation = not any(character.isalnum() for character in text)
    return stored(text, text)._withhold(shown or is_punctuation)


def _unpickled(*versions: tuple[str, str]) -> Phrase:
    (english, french), *withheld = versions
    return _both(english, lambda: french, lambda shown: stored(*withheld[shown]))


def _french(english: str, sense: str, form: int, values: dict[str, object]) -> str:
    forms = _catalogue().get((sense, english))
    return _FrenchFormatter().format(forms[form] if forms else english, **values)


@cache
def _catalogue() -> dict[tuple[str, str], tuple[str, ...]]:
    """By sense and English template: the French, or its singular and plural."""
    from importlib.resources import files

    # Babel takes a fifth of a second over it, in every process. Its strings are written as JSON's.
    text = (files("runoff") / "locale" / "fr.po").read_text(encoding="utf-8").replace('"\n"', "")
    entries = {}
    for sense, english, french in _ENTRY.findall(text):
        forms = [line[line.index('"') :] for line in french.splitlines()]
        sense, english, *forms = json.loads(f"[{','.join([sense or _EMPTY, english, *forms])}]")
        if english and all(forms):
            entries[sense, english] = tuple(forms)
    return entries
