"""A chart as a Vega specification. Users' text only ever goes in as data."""

from collections.abc import Sequence
from typing import Any

from tasks.report.blocks import Chart, Curve, Layer, Marker, Waterfall
from tasks.report.charts.canvas import INK, WIDTH, Canvas
from tasks.report.charts.frame import Frame
from tasks.report.charts.layers import plot_layers, reach, with_lists
from tasks.report.charts.scales import Scale, fit_scale
from tasks.report.style import Style

_SHORT_NAME = 8


def specification(chart: Chart, style: Style, *, captioned: bool) -> dict[str, Any] | None:
    """None for a chart without points. `captioned` draws the title and the reading too."""
    layers = [with_lists(layer) for layer in chart.layers]
    xs, ys = reach(layers)
    x, y = fit_scale(chart.x, xs, style), fit_scale(chart.y, ys, style)
    if x is None or y is None:
        return None
    # Like amounts on both axes, as in a Q-Q plot, are easier to compare in one unit.
    are_alike = x.high < 10 * y.high and y.high < 10 * x.high
    multiple = max(x.multiple, y.multiple) if are_alike else 1
    markers = [layer for layer in layers if isinstance(layer, Marker)]
    x = fit_scale(chart.x, xs + [marker.x for marker in markers], style, multiple)
    y = fit_scale(chart.y, ys + [marker.y for marker in markers], style, multiple)
    assert x and y
    canvas = Canvas(x, y, style, sideways=_lies_sideways(x, layers))
    frame = Frame(canvas, layers)
    frame.draw_grid()
    plot_layers(canvas, layers)
    frame.draw_markers()
    frame.draw_axes()
    frame.draw_legend()
    if captioned:
        frame.above += 8
        frame.write_above(style.say(chart.reading))
        frame.above += 4
        frame.write_above(
            style.say(chart.title), characters=58, fontSize=14, fontWeight=700, fill=INK
        )
    across, up = [0, frame.width], [frame.height, 0]
    ranges = (up[::-1], across) if canvas.sideways else (across, up)
    right = WIDTH - frame.left - frame.width
    sides = {"left": frame.left, "right": right, "top": frame.above + 2, "bottom": frame.below + 6}
    return {
        "width": frame.width,
        "height": frame.height,
        "padding": {side: size + (12 if captioned else 0) for side, size in sides.items()},
        "autosize": "none",
        "background": "white",
        "scales": [_scale("x", x, ranges[0]), _scale("y", y, ranges[1])],
        "data": canvas.data,
        "marks": canvas.marks,
    }


def _lies_sideways(x: Scale, layers: Sequence[Layer]) -> bool:
    if any(isinstance(layer, Waterfall) for layer in layers):
        return True
    has_long_names = bool(x.categories) and max(map(len, x.ticks.values())) > _SHORT_NAME
    return has_long_names and not any(isinstance(layer, Curve) for layer in layers)


def _scale(name: str, scale: Scale, pixels: list[int]) -> dict[str, Any]:
    kind = "log" if scale.log else "linear"
    domain = [scale.low, scale.high]
    return {"name": name, "type": kind, "domain": domain, "range": pixels, "zero": False}
