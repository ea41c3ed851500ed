"""Vega marks on a chart's two scales, whichever way round they lie."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tasks.report.charts.scales import Scale
from tasks.report.style import Style

INK, GREY, FAINT = "#1c2733", "#5b6876", "#e2e7ec"
MUTED = "#a9b4bf"
# Told apart by readers with any common colour blindness.
COLOURS = ("#1f5f9e", "#d9730d", "#14907f", "#a8438f", "#56a8dc", "#8a6d1b", "#c0392b", "#4b5563")
WIDTH = 460
FONT_SIZE = 12
LINE_HEIGHT = 15

_TURNED = {"x": "y", "x2": "y2", "y": "x", "y2": "x2"}
Row = Mapping[str, Any]


@dataclass(eq=False)
class Canvas:
    x: Scale
    y: Scale
    style: Style
    sideways: bool
    """The chart's x runs down the page."""
    data: list[Row] = field(default_factory=list)
    marks: list[Row] = field(default_factory=list)

    def plot(self, kind: str, rows: Sequence[Row], **fixed: Any) -> None:
        """One mark per row, whose `x`, `x2`, `y` and `y2` are positions on the scales."""
        encoding = {}
        for name in rows[0] if rows else ():
            channel = _TURNED.get(name, name) if self.sideways else name
            encoding[channel] = {"field": name} | ({"scale": name[0]} if name in _TURNED else {})
        self._add(kind, rows, encoding, fixed)

    def draw(self, kind: str, rows: Sequence[Row], **fixed: Any) -> None:
        """One mark per row, in pixels from the top left corner of the plot."""
        self._add(kind, rows, {name: {"field": name} for name in (rows[0] if rows else ())}, fixed)

    def write(self, rows: Sequence[Row], **fixed: Any) -> None:
        font = {"font": "Arial, Helvetica, sans-serif", "fontSize": FONT_SIZE, "fill": GREY}
        rows = [{**row, "text": drawable(row["text"])} for row in rows]
        self.draw("text", rows, **font | {"baseline": "middle"} | fixed)

    def _add(self, kind: str, rows: Sequence[Row], encoding: Row, fixed: Row) -> None:
        if rows:
            name = f"rows{len(self.data)}"
            self.data.append({"name": name, "values": list(rows)})
            enter = {**encoding, **{channel: {"value": value} for channel, value in fixed.items()}}
            self.marks.append({"type": kind, "from": {"data": name}, "encode": {"enter": enter}})


def drawable(text: str) -> str:
    """Without control characters: XML cannot hold them, and vl-convert aborts the process."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", "?", text)


def text_width(text: str) -> float:
    """An estimate in pixels, on the generous side, for Arial and its look-alikes."""
    narrow = sum(character in "iljtfr.,:;'’()- \u00a0\u202f" for character in text)
    wide = sum(character.isupper() or character in "mw%" for character in text)
    return FONT_SIZE * (0.56 * len(text) - 0.26 * narrow + 0.22 * wide)
