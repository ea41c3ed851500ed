"""A chart as compact SVG, for a page or as a file of its own."""

import re
from pathlib import Path
from xml.etree import ElementTree

from runoff.errors import RunoffError
from runoff.phrases import Language
from tasks.report.blocks import Chart
from tasks.report.charts.canvas import drawable
from tasks.report.charts.specification import specification
from tasks.report.style import Style

_LONG_DECIMALS = re.compile(r"-?\d+\.\d{2,}(?:e-\d+)?")
_UNUSED = ("class", "role", "aria-", "pointer-events", "version", "stroke-miterlimit")
_INHERITED = ("fill", "stroke", "font-", "text-anchor")


def chart_svg(chart: Chart, style: Style, *, captioned: bool = False) -> str:
    """Empty for a chart without points."""
    import vl_convert

    vega = specification(chart, style, captioned=captioned)
    if vega is None:
        return ""
    drawn = vl_convert.vega_to_svg(vega, allowed_base_urls=[])
    root = ElementTree.fromstring(drawn)
    _compact(root)
    root.attrib |= {"role": "img", "aria-label": drawable(style.say(chart.title))}
    if captioned:
        root.set("xmlns", "http://www.w3.org/2000/svg")
    return ElementTree.tostring(root, encoding="unicode").replace(" />", "/>")


def write_svg(chart: Chart, path: Path, *, language: Language = "en", currency: str = "") -> None:
    """Write the chart, with its title and its reading, as a file that stands alone."""
    svg = chart_svg(chart, Style(language, currency), captioned=True)
    if not svg:
        raise RunoffError(f"The chart {chart.title!r} has no point to draw.")
    path.write_text(svg, encoding="utf-8", newline="\n")


def _compact(element: ElementTree.Element) -> None:
    """Drop what draws nothing, round to a tenth of a pixel and state shared attributes once."""
    element.tag = element.tag.rpartition("}")[2]
    element[:] = [c for c in element if c.get("class") not in ("background", "foreground")]
    element.attrib = {
        name: _LONG_DECIMALS.sub(_rounded, value) if _is_geometry(name) else value
        for name, value in element.items()
        if not name.startswith(_UNUSED)
    }
    for child in element:
        _compact(child)
    if element.tag == "g" and len(element):
        for name, value in element[0].items():
            if name.startswith(_INHERITED) and all(c.get(name) == value for c in element):
                element.set(name, value)
                for child in element:
                    del child.attrib[name]


def _is_geometry(attribute: str) -> bool:
    return attribute in ("d", "transform", "x2", "y2")


def _rounded(number: re.Match[str]) -> str:
    return f"{round(float(number[0]), 1):g}"
