"""The report of a close: the first screen, each line, then what concerns the whole close."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from markupsafe import Markup

from runoff.phrases import phrase
from tasks.common.helpers import current_helpers
from tasks.render.blocks import Block, Chart, HeatMap, Paragraph, Section
from tasks.render.markup import macros, render
from tasks.render.page import page_html
from tasks.render.style import Style
from tasks.report.content import CloseContent
from tasks.report.failures import SectionWarning, failure, guarded_blocks
from tasks.report.heading import style_of, subtitle, title
from tasks.report.outline import anchor_of, entries, largest_first, line_anchor, line_names
from tasks.report.overview.first_screen import first_screen
from tasks.report.overview.line_answer import line_answer

__all__ = ["SectionWarning", "write_report"]

MOST_BYTES = 4_700_000
_LIKELY_ROOM = 4_000_000

_ABRIDGED = phrase(
    "To keep the report under 5 MB, this line is shown without charts, heat maps or folded "
    "detail. Its figures are all in the Excel pack and the close’s tables."
)
_HEADLINES_ONLY = phrase(
    "To keep the report under 5 MB, only this line’s key figures are shown. "
    "The others are in the Excel pack and the close’s tables."
)


_Forms = dict[tuple[str, str], Markup]
"""Chapters by line and by the name of their form."""


def write_report(close: CloseContent, path: Path, lent: slice = slice(0)) -> None:
    """A helper, if there is one, draws the `lent` part of the lines, the largest being first."""
    lines, drafts = largest_first(close), _Drafts(close)
    theirs = current_helpers().beside(_drawn_ahead, close, lines[lent]) if lines[lent] else None
    style = style_of(close)
    first = _rendered(guarded_blocks(first_screen, close), style, 2)
    summary = Section(phrase("Summary"), [], anchor="top")
    closing = {
        section: macros().section(section, body, 2, style)
        for section in _sections(close, None)
        if (body := _rendered(section.blocks, style, 3))
    }
    room = MOST_BYTES - _size([first, *closing.values()])
    if theirs:
        drafts.draw_ahead([line for line in lines if line not in lines[lent]])
        drafts.forms |= theirs()
    chapters = drafts.fitted(lines, room)
    names = sorted(chapters)
    contents = [Section(name, [], anchor=line_anchor(close, name)) for name in names]
    rest = Markup().join([*(chapters[name] for name in names), *closing.values()])
    html = page_html(
        title(close),
        subtitle(close),
        _without_dead_links(first, rest) + rest,
        [summary, *contents, *closing],
        style,
        synthetic=close.settings.close.synthetic,
        folds=bool(names),
    )
    path.write_text(html, encoding="utf-8", newline="\n")


def _without_dead_links(first: Markup, rest: Markup) -> Markup:
    """An answer may point to a section that had nothing to show, or was cut for size."""
    targets = set(re.findall(r' id="([\w-]+)"', rest))
    link = r'<a href="#([\w-]+)">([^<]*)</a>'
    return Markup(re.sub(link, lambda a: a[0] if a[1] in targets else a[2], first))


class _Drafts:
    def __init__(self, close: CloseContent) -> None:
        self._chapters = {line: _Chapter(close, line) for line in line_names(close)}
        self.forms: _Forms = {}

    def fitted(self, lines: list[str], room: float) -> dict[str, Markup]:
        """Every line gets its answer, then its tables, then all the rest, while room lasts.

        Each round takes the lines in the order given and stops at the first that does not fit. It
        draws only what the round before left out.
        """
        chapters = {line: self._drawn(line, _Chapter.headlines) for line in lines}
        room -= _size(chapters.values())
        for fuller in (_Chapter.abridged, _Chapter.whole):
            for line in lines:
                chapter = self._drawn(line, fuller)
                growth = _size([chapter]) - _size([chapters[line]])
                if growth > room:
                    break
                chapters[line], room = chapter, room - growth
        return chapters

    def draw_ahead(self, lines: list[str]) -> None:
        """The forms that these lines are likely to take."""
        self.fitted(lines, _LIKELY_ROOM * len(lines) / len(self._chapters))

    def _drawn(self, line: str, form: Callable[["_Chapter"], Markup]) -> Markup:
        if (line, form.__name__) not in self.forms:
            self.forms[line, form.__name__] = form(self._chapters[line])
        return self.forms[line, form.__name__]


def _drawn_ahead(close: CloseContent, lines: list[str]) -> _Forms:
    drafts = _Drafts(close)
    drafts.draw_ahead(lines)
    return drafts.forms


@dataclass(eq=False)
class _Chapter:
    close: CloseContent
    line: str
    drawn: dict[Block, Markup] = field(default_factory=dict)

    @cached_property
    def answer(self) -> list[Block]:
        return guarded_blocks(line_answer, self.close, self.line)

    @cached_property
    def sections(self) -> list[Section]:
        return _sections(self.close, self.line)

    def headlines(self) -> Markup:
        return self._html([*_light(self.answer), Paragraph(_HEADLINES_ONLY, "muted")], [])

    def abridged(self) -> Markup:
        sections = [replace(each, blocks=list(_light(each.blocks))) for each in self.sections]
        return self._html([*_light(self.answer), Paragraph(_ABRIDGED, "muted")], sections)

    def whole(self) -> Markup:
        return self._html(self.answer, self.sections)

    def _html(self, answer: list[Block], sections: list[Section]) -> Markup:
        style = style_of(self.close)
        # An unfolded chapter is many screens long, so each of its headings says whose it is.
        whose = self.line if len(line_names(self.close)) > 1 else ""
        parts = [_rendered(answer, style, 3, self.drawn)]
        for section in sections:
            gist, rest = _gist(section.blocks)
            body = _rendered(rest, style, 4, self.drawn)
            if gist or body:
                parts.append(macros().fold(section, gist, body, style, whose))
        heading = Section(self.line, [], anchor=line_anchor(self.close, self.line))
        return macros().section(heading, Markup().join(parts), 2, style)


def _gist(blocks: Iterable[Block]) -> tuple[list[Paragraph], list[Block]]:
    """What shows while a section is folded, its first sentence and its warnings; and the rest."""
    gist, rest = [], []
    for place, block in enumerate(blocks):
        if isinstance(block, Paragraph) and (place == 0 or block.tone in ("warning", "bad")):
            gist += [block] if block.text else []
        else:
            rest.append(block)
    return gist, rest


def _sections(close: CloseContent, line: str | None) -> list[Section]:
    arguments = (close,) if line is None else (close, line)
    return [
        Section(e.title, guarded_blocks(e.build, *arguments), anchor=anchor_of(close, e, line))
        for e in entries()
        if e.per_line == (line is not None)
    ]


def _light(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Section):
            yield from [] if block.folded else [replace(block, blocks=list(_light(block.blocks)))]
        elif not isinstance(block, Chart | HeatMap):
            yield block


def _rendered(
    blocks: Iterable[Block], style: Style, level: int, drawn: dict[Block, Markup] | None = None
) -> Markup:
    try:
        return render(blocks, style, level, drawn)
    except Exception as error:
        return render([failure(error)], style)


def _size(parts: Iterable[str]) -> int:
    return sum(len(part.encode()) for part in parts)
